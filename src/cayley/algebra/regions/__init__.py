"""This package locates the roots of polynomials, and solves inequalities in the parameters."""
