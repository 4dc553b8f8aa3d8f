"""Kin, bereavement and orphans in every country, from the kinship engine."""
