"""Compose a solved case into one document tree, with its sentences, formulas and figures."""
