"""Check a formula as it is printed, by reading its boxes back and evaluating them in ball arithmetic."""
