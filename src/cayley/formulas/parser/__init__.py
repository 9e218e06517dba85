"""Parse TeX, as authors and templates type it, into boxes."""
