"""The field in which every entry lives: quotients of FLINT's polynomials in a few generators.

SymPy's domains cannot hold a parameter together with its square root, or exp(t) together with exp(t/2); they fall back
to general expressions, whose zero test is a heuristic. Here such relations are part of the ring.
"""
