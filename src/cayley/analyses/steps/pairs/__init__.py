"""Steps on a pair (A, B) or its dual."""
