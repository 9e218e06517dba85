"""The size of a matrix, and of a system."""
