"""Structural properties: controllability, observability, cyclicity and normality."""
