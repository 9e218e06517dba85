"""This package provides exact matrices and Gaussian elimination."""
