"""The singular values of a matrix, and the H₂ and H∞ norms of a system."""
