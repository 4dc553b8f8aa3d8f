"""Input tables in, result tables out."""
