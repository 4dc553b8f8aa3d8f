"""The papers' claims against our results, and what each correction changes."""
