"""This private package does the exact mathematics. It knows nothing of case files, wording or pages."""
