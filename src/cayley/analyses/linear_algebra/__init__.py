"""Linear algebra as the answer."""
