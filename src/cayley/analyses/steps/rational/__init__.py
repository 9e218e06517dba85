"""Worked steps on polynomial and rational matrices: transfer matrices, minors, and the Smith and McMillan forms."""
