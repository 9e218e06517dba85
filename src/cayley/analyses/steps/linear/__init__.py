"""Worked steps for ranks, kernels, inverses and systems of linear equations."""
