"""From statements to lines that fit the page."""
