"""The allowlist of what may be typed in a formula."""
