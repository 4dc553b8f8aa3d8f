"""Expected kin, living and lost, of an average person called Focal (docs/kinship.md)."""
