"""The agencies' own files, for `data=official` (docs/official-data.md)."""
