"""Find solutions, comments and other blocks in the Markdown source, so that hiding them depends on no parser."""
