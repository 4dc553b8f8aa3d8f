"""How many children a woman loses, and when."""
