"""Figures as lines and labels, which every output draws as vectors. They use black, grey and dashes only."""
