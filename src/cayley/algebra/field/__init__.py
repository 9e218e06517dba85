"""This package implements the field of all scalars: quotients of FLINT polynomials in a few generators.

SymPy's domains cannot hold a parameter together with its square root, or exp(t) together with exp(t/2). They fall back
to general expressions, whose zero test is a heuristic. Here such relations are part of the ring.
"""
