"""Private. From derivations to Markdown with TeX mathematics."""
