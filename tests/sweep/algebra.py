"""Numerical checks of linear algebra and of transfer matrices."""

import numpy
import scipy.integrate
import scipy.optimize
import sympy as sp
from flint import acb, acb_mat

from sweep import numeric as nu
from sweep.plants import Plant, parsed


def _columns(v, name, height):
    return v.matrix(name).transpose() if v[name] else acb_mat(height, 0)


def _rank(v, name, M):
    """Return the rank of a matrix whose entries may have been rounded."""
    return numpy.linalg.matrix_rank(nu.floats(M), tol=1e-12) if sp.Matrix(v[name]).has(sp.Float) else nu.rank(M)


def eigenvalues(p, v):
    pairs = [(v.matrix(value)[0, 0], count) for value, count in v["eigenvalues"]]
    v.near(acb_mat([[nu.product((nu.X - x) ** count for x, count in pairs)(acb(3, 7))]]), p.A.charpoly()(acb(3, 7)))
    exact = nu.roots(p.A.charpoly())
    independent, V = sum(p.n - nu.rank(p.A - nu.eye(p.n) * x) for x in exact), _columns(v, "eigenvectors", p.n)
    assert len(pairs) == len(exact) and V.ncols() == independent == _rank(v, "eigenvectors", V)
    v.says(diagonalisable=independent == p.n)
    for j in range(independent):
        column = nu.part(V, range(p.n), [j])
        misses = (max(abs(x).mid() for x in (p.A * column - column * value).entries()) for value in exact)
        assert min(misses) < 1e-18 * (1 + max(abs(x).mid() for x in column.entries())), "no eigenvector"


def linear_equations(p, v):
    (height, width), rank = nu.shape(p.A), nu.rank(p.A)
    null, columns = _columns(v, "kernel", width), _columns(v, "range", height)
    v.says(rank=rank)
    assert (
        (null.ncols(), columns.ncols())
        == (width - rank, rank)
        == (_rank(v, "kernel", null), _rank(v, "range", columns))
    )
    v.near(p.A * null, acb_mat(height, width - rank))
    if "b" in v.options:
        b, x = v.option("b"), v.matrix("x")
        v.says(solvable=nu.rank(nu.beside(p.A, b)) == rank)
        v.near(p.A.transpose() * p.A * x, p.A.transpose() * b)
        v.near(null.transpose() * x, acb_mat(width - rank, 1))


def change_basis(p, v):
    if "to" not in v.options:
        M = v.option("P" if "P" in v.options else "T")
        v.says(exists=nu.rank(M) == p.n)
    else:
        second = Plant.of(v.options["to"], v.at)
        gaps = (a - b for a, b in zip(nu.invariants(p.pencil), nu.invariants(second.pencil), strict=True))
        v.says(exists=all(nu.trimmed(gap).degree() < 0 for gap in gaps))
    if not v["exists"]:
        return None
    P = v.matrix("P")
    if "to" in v.options:
        v.near("A", second.A)
    else:
        v.near("P", M if "P" in v.options else M.inv())
    new = {"A": P.inv() * p.A * P} | ({"B": P.inv() * p.B} if "B" in p.matrices else {})
    for name, M in (new := new | ({"C": p.C * P} if "C" in p.matrices else {})).items():
        v.near(name, M)
    return p.changed(**new)


def matrix_function(p, v):
    """Check f(A) against Cauchy's integral around each eigenvalue."""
    s, total = sp.Symbol("s"), 0 * p.A
    f, values = parsed(v.options["f"]), nu.roots(p.A.charpoly())
    v.says(exists=not any(nu.is_zero(nu.number(sp.denom(f), {"s": x})) for x in values))
    if not v["exists"] or ((f.has(sp.log) or (f.is_Pow and f.exp == sp.S.Half)) and any(x.real < -19 for x in values)):
        return
    for value in values:
        for k in range(8):
            offset = acb(k / 4).exp_pi_i() * acb(10) ** -12
            total += (nu.eye(p.n) * (value + offset) - p.A).inv() * (
                nu.number(f, {s.name: value + offset}) * offset / 8
            )
    v.near("matrix", total)


def markov_parameters(p, v):
    if "sequence" in v.options:
        terms = [v.matrix([list(map(parsed, row)) for row in M]) for M in v.options["sequence"]]
        if not v["hankel_rank"]:
            assert not any(map(nu.rank, terms))
            return None
        p = Plant(p.is_discrete, {name: v.matrix(name) for name in "ABC"})
        for k, term in enumerate(terms):
            v.near(p.C * p.A**k * p.B, term)
    model = p.realised() if p.fraction else p
    for k, term in enumerate(v["parameters"]):
        v.near(term, model.C * model.A**k * model.B)
    v.says(hankel_rank=p.poles.degree())
    return p


def coprime_fraction(p, v):
    for x in nu.POINTS:
        D = v.matrix("D", s=x)
        v.near(v.matrix("N", s=x), D * p.T(x) if v.options.get("side") == "left" else p.T(x) * D)
    first, second = (v.matrix("D", s=x).det() / p.poles(x) for x in nu.POINTS)
    assert abs(first / second - 1) < 1e-18, "det D is not the pole polynomial"
    v.says(degree=p.poles.degree())


def norms(p, v):
    if not p.has_transfer:
        found = [] if v["singular_values"] is None else nu.floats(v.matrix("singular_values")).ravel()
        assert not len(found) or numpy.allclose(found, numpy.linalg.svd(nu.floats(p.A))[1]), "wrong singular values"
        return
    above, below = p.transfer
    is_proper = all(nu.trimmed(q).degree() <= nu.trimmed(below).degree() for row in above for q in row)
    is_finite = is_proper and all(side < 0 for side in nu.margins(p.poles, p.is_discrete))
    v.says(finite=is_finite)
    if not is_finite:
        return

    def at(angle):
        """Evaluate the gain at a point of the half circle, which covers all frequencies."""
        x = acb(0, angle).exp() if p.is_discrete else acb(0, numpy.tan(angle / 2))
        return nu.floats(p.T(x + acb("1e-40")))

    if v["hinf"] is not None:
        grid = numpy.linspace(0, numpy.pi, 400)
        loss = [-numpy.linalg.norm(at(angle), 2) for angle in grid]
        near = grid[max(numpy.argmin(loss) - 1, 0) : numpy.argmin(loss) + 2]
        best = scipy.optimize.minimize_scalar(
            lambda angle: -numpy.linalg.norm(at(angle), 2), bounds=near[[0, -1]], options={"xatol": 1e-10}
        )
        assert numpy.isclose(complex(v.matrix("hinf")[0, 0]), -min(best.fun, *loss), rtol=1e-6), "wrong peak"
    if v["h2"] is not None:

        def density(angle):
            return numpy.linalg.norm(at(float(angle))) ** 2 / (
                1 if p.is_discrete else 1 + numpy.cos(float(angle)) + 1e-300
            )

        energy = scipy.integrate.quad(density, 0, numpy.pi, limit=200)[0] / numpy.pi
        assert numpy.isclose(complex(v.matrix("h2")[0, 0]) ** 2, energy, rtol=1e-5), "wrong energy"
    else:
        assert not p.is_discrete and abs(at(numpy.pi)).max() > 1e-9, "the energy is finite"
