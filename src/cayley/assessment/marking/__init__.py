"""Mark a table of answers against the issued variants, and write feedback."""
