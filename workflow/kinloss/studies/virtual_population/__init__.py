"""A virtual population of whole families, and its validation (Willekens 2024)."""
