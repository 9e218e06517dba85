"""The kinds of value that an analysis reports, and how each is read from text and compared."""
