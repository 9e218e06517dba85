"""Signals in time, their transforms, and the matrices that carry a state along."""
