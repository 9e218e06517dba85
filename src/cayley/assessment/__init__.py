"""Issue personal variants of a sheet to a class, and mark the answers."""
