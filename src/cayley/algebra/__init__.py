"""Private. Exact mathematics; it knows nothing of cases, words or pages."""
