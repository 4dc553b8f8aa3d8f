"""The benchmark: `./run benchmark`. docs/speed.md describes it."""
