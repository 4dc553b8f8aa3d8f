"""Years of life lived after the death of a parent (docs/years-without-parents.md)."""
