"""Break displayed statements into lines that fit the page."""
