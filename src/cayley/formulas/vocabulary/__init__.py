"""What may be typed in a formula."""
