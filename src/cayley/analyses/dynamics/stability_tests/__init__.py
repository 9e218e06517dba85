"""Locating the roots that decide stability."""
