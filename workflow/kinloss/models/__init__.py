"""The mathematics: pure functions on numpy arrays, which touch no file."""
