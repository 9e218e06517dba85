"""Read a case file or Python objects into a `CaseFile`, and report each error with its position."""
