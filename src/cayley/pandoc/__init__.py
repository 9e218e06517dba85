"""Pandoc's document tree as typed nodes, and the pandoc process that reads and writes it."""
