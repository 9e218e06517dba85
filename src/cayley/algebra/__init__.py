"""Do the exact mathematics, with no knowledge of case files, wording or pages."""
