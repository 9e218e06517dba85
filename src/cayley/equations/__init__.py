"""Define terms that both print and evaluate, and equations that are checked on creation."""
