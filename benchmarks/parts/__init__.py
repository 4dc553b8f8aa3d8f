"""The parts of the benchmark. Each has a function `lines`, which yields its figures."""
