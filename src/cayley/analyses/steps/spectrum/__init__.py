"""Worked steps that find or use the eigenvalues of a matrix."""
