"""The writers that turn a finished document tree into files, with one module for each format."""
