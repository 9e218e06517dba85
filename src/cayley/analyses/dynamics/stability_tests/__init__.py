"""Stability tests that locate the roots of a polynomial: by its factors, and by the Routh and Jury tables."""
