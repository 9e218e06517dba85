"""Private. Formulas as the reader sees them: the tree, its setting in boxes, its value as printed, and the writers."""
