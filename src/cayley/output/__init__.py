"""Private. From Markdown to files, one module for each format."""
