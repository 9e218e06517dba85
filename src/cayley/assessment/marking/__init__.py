"""Marking the answers of a class."""
