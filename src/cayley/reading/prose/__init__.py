"""What the author has marked in Markdown prose, found in its source so that hiding depends on no parser."""
