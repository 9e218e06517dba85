"""Read the top-level keys of a case file, with one module for each key or group of keys."""
