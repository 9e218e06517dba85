"""Files as text, YAML and Markdown, with positions."""
