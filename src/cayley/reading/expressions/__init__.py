"""Expressions and matrices, in the ways that people type and paste them."""
