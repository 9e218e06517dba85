"""This package handles signals in time: their delays, their transforms, and 2-D transition matrices."""
