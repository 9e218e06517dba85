"""Steps on polynomial and rational matrices."""
