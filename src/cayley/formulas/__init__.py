"""Typeset mathematics: a semantic tree, a presentation tree, a TeX parser, the writers and a check."""
