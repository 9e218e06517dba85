"""This package computes normal forms of matrices and of matrix fractions."""
