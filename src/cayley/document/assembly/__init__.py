"""The passes that join the generated Markdown and the author's prose into one numbered document tree."""
