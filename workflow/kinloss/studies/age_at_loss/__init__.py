"""How old a mother is when she loses a child."""
