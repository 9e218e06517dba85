"""Matrices, and elimination on them."""
