"""Slow and plain versions of the computations.

The tests hold kinloss to them, and the benchmark times it against them.
"""
