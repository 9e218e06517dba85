"""Exact values as arrays, to compare with libraries that work in floating point."""

import numpy as np
import sympy as sp


def floats(value, point=None):
    matrix = sp.Matrix(value if isinstance(value, sp.MatrixBase | list) else [value]).subs(point or {})
    sums = {r: sum(map(r.fun, r.poly.nroots(n=30))) for r in matrix.atoms(sp.RootSum)}
    roots = {root: root.eval_approx(30) for root in matrix.atoms(sp.CRootOf)}
    return np.array(matrix.xreplace(sums | roots).evalf(30).tolist(), dtype=complex)
