"""Linear algebra and polynomials with 150 digits. A number below 1e-60 counts as zero."""

from functools import cache, lru_cache, reduce
from itertools import combinations

import mpmath
import numpy
import sympy as sp
from flint import acb, acb_mat, acb_poly, arb

BITS = 500
TINY = arb("1e-60")
X = acb_poly([0, 1])
POINTS = (acb(arb(37) / 64, arb(53) / 64), acb(arb(-101) / 64, arb(19) / 64))


class UndefinedError(Exception):
    pass


_FUNCTIONS = {
    sp.exp: acb.exp,
    sp.sin: acb.sin,
    sp.cos: acb.cos,
    sp.log: acb.log,
    sp.tan: acb.tan,
    sp.atan: acb.atan,
    sp.asin: acb.asin,
    sp.acos: acb.acos,
    sp.tanh: acb.tanh,
    sp.sinh: acb.sinh,
    sp.cosh: acb.cosh,
}


def number(e, at):
    """Evaluate a SymPy expression with the values in `at`, which also caches the subexpressions."""
    if e not in at:
        at[e] = _number(e, at)
    return at[e]


def _symbols(at):
    return {name: value for name, value in at.items() if isinstance(name, str)}


def _number(e, at):
    if e.is_Rational:
        return acb(e.p) / e.q
    if e.is_Float:
        return acb(arb(str(e)))
    if e.is_Symbol:
        return at[e.name]
    if e in (sp.I, sp.pi, sp.E):
        return acb(0, 1) if e == sp.I else acb.pi() if e == sp.pi else acb(1).exp()
    if isinstance(e, sp.CRootOf):
        near = complex(e.eval_approx(15))
        return min(
            roots(acb_poly([int(c) for c in e.poly.all_coeffs()[::-1]])), key=lambda root: abs(complex(root) - near)
        )
    if isinstance(e, sp.RootSum):
        p, (x,) = acb_poly([number(c, at) for c in e.poly.all_coeffs()[::-1]]), e.fun.variables
        return sum((number(e.fun.expr, {**_symbols(at), x.name: root}) for root in roots(p, are_simple=False)), acb(0))
    if isinstance(e, sp.Piecewise):
        exact = {sp.Symbol(name): sp.nsimplify(complex(value)) for name, value in _symbols(at).items()}
        return number(next(part for part, where in e.args if where == sp.true or where.subs(exact).simplify()), at)
    parts = [number(part, at) for part in e.args]
    if e.is_Add:
        return _cleaned(sum(parts[1:], parts[0]), max(abs(part).mid() for part in parts))
    if e.is_Mul:
        return reduce(lambda a, b: a * b, parts).mid()
    if e.is_Pow:
        if parts[0].is_zero() and parts[1].real < 0:
            raise UndefinedError
        return acb(parts[1].is_zero()) if parts[0].is_zero() else (parts[0] ** parts[1]).mid()
    match type(e):
        case sp.Heaviside:
            return acb(not parts[0].real < 0)
        case sp.DiracDelta:
            return acb(0)
        case sp.KroneckerDelta:
            return acb(is_zero(parts[0] - parts[1]))
        case sp.atan2:
            return acb(arb.atan2(parts[0].real, parts[1].real))
    return _cleaned(_FUNCTIONS[type(e)](parts[0]), 0 if type(e) is sp.exp else 1)


def _cleaned(x, size):
    """Drop a negligible part, so that a real number stays real and does not cross the branch cut of a root."""
    return acb(*(0 if abs(part) <= TINY**2 * size else part.mid() for part in (x.real, x.imag)))


def matrix(M, at):
    M, at = sp.Matrix(M), _symbols(at)
    return acb_mat(M.rows, M.cols, [number(entry, at) for entry in M])


def floats(M):
    return numpy.array([[complex(x) for x in row] for row in M.tolist()]).reshape(shape(M))


def is_zero(x):
    return not abs(x).mid() > TINY


def shape(M):
    return M.nrows(), M.ncols()


def eye(n):
    return acb_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])


def beside(*blocks):
    rows = [[x for M in blocks for x in M.tolist()[i]] for i in range(blocks[0].nrows())]
    return acb_mat(len(rows), sum(M.ncols() for M in blocks), [x for row in rows for x in row])


def above(*blocks):
    return beside(*(M.transpose() for M in blocks)).transpose()


def part(M, rows, columns):
    return acb_mat(len(rows), len(columns), [M[i, j] for i in rows for j in columns])


def rank(M):
    rows, found = [[x.mid() for x in row] for row in M.tolist()], 0
    while rows and rows[0]:
        i, j = max(
            ((i, j) for i in range(len(rows)) for j in range(len(rows[0]))), key=lambda p: abs(rows[p[0]][p[1]]).mid()
        )
        if is_zero(pivot := rows[i][j]):
            break
        top, found = rows.pop(i), found + 1
        rows = [[(x - row[j] * y / pivot).mid() for x, y in zip(row, top, strict=True)] for row in rows]
    return found


def krylov(A, B):
    return beside(*(A**k * B for k in range(A.nrows())))


def trimmed(p):
    coefficients = [c.mid() for c in p.coeffs()]
    while coefficients and is_zero(coefficients[-1]):
        coefficients.pop()
    return acb_poly(coefficients)


def monic(p):
    p = trimmed(p)
    return acb_poly([(c / p.coeffs()[-1]).mid() for c in p.coeffs()])


def gcd(*polynomials):
    def of_two(a, b):
        while (b := monic(b)).degree() >= 0:
            a, b = b, a % b
        return a

    return monic(reduce(of_two, polynomials, acb_poly([])))


def over(p, divisor):
    return trimmed(p // divisor)


def product(polynomials):
    return reduce(lambda a, b: a * b, polynomials, acb_poly([1]))


def roots(p, are_simple=True):
    """Return the distinct roots if they `are_simple`, and otherwise the roots with their multiplicities."""
    p = monic(p)
    if p.degree() < 1:
        return []
    repeated = gcd(p, p.derivative())
    key = tuple(
        (c.real.str(140, radius=False), c.imag.str(140, radius=False)) for c in monic(over(p, repeated)).coeffs()
    )
    simple = _simple_roots(key)
    return simple + ([] if are_simple else roots(repeated, are_simple=False))


@lru_cache(maxsize=256)
def _simple_roots(ascending):
    with mpmath.workdps(140):
        found = mpmath.polyroots([mpmath.mpc(*c) for c in ascending[::-1]], maxsteps=2000, extraprec=600)
        return [_cleaned(acb(arb(str(root.real)), arb(str(root.imag))), 1) for root in map(mpmath.mpc, found)]


def pencil(E, A):
    return [[X * e - a for e, a in zip(*rows, strict=True)] for rows in zip(E.tolist(), A.tolist(), strict=True)]


def minors_of(P):
    """Return a function from rows and columns to that minor of a polynomial matrix."""

    @cache
    def minor(rows, columns):
        if not rows:
            return acb_poly([1])
        terms = (
            P[rows[0]][j] * minor(rows[1:], columns[:k] + columns[k + 1 :]) * (-1) ** k for k, j in enumerate(columns)
        )
        return sum(terms, acb_poly([]))

    return minor


def determinant(P):
    return trimmed(minors_of(P)(tuple(range(len(P))), tuple(range(len(P)))))


def invariants(P):
    """Return the invariant polynomials, computed from the determinantal divisors."""
    minor, found, before = minors_of(P), [], acb_poly([1])
    for k in range(1, min(len(P), len(P[0])) + 1):
        divisor = gcd(*(minor(r, c) for r in combinations(range(len(P)), k) for c in combinations(range(len(P[0])), k)))
        if divisor.degree() < 0:
            break
        found, before = [*found, over(divisor, before)], divisor
    return found


def margins(p, is_discrete):
    """Return for each root 1 if it is outside the stable region, 0 if on its boundary, and -1 if inside."""
    found = (abs(root) - 1 if is_discrete else root.real for root in roots(p, are_simple=False))
    return [0 if is_zero(margin) else 1 if margin > 0 else -1 for margin in found]
