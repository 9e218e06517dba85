"""Read files as text and as YAML, and keep the source position of every piece."""
