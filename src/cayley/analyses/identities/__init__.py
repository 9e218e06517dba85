"""The Cayley-Hamilton identity and its extensions."""
