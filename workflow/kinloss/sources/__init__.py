"""Downloads, and readers that turn outside formats into input tables."""
