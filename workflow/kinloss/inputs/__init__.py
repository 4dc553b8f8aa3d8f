"""The tidy input tables: their columns, and the checks that they must pass."""
