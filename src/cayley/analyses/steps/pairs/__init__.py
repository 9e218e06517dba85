"""Rank tests, companion forms and decompositions of a pair (A, B) or (A, C)."""
