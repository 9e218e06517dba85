"""Draw a variant for each student, keep what was issued, and build the sheets."""
