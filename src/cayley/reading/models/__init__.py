"""Systems that are given by equations and blocks."""
