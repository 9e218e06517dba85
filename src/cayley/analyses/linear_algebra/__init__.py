"""Analyses of a plain matrix: its eigenvalues, rank, kernel and range, and systems of linear equations."""
