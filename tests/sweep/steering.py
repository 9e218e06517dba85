"""Numerical checks of Gramians, minimum-energy inputs and initial states."""

import sympy as sp
from flint import acb, acb_mat

from sweep import numeric as nu
from sweep.plants import parsed


def _over(p, A, B, T):
    """Return the Gramian and the transition matrix. In continuous time W comes from its differential equation."""
    if p.is_discrete:
        steps = int(T.real.unique_fmpz())
        return sum((A**k * B * (A**k * B).transpose() for k in range(steps)), 0 * A), A**steps
    n, cells = p.n, [(i, j) for i in range(p.n) for j in range(p.n)]
    weight = B * B.transpose()
    rows = [[A[i, k] * (j == l) + A[j, l] * (i == k) for k, l in cells] + [weight[i, j]] for i, j in cells]
    grown = (acb_mat([*rows, [0] * (n * n + 1)]) * T).exp()
    return acb_mat(n, n, [grown[k, n * n] for k in range(n * n)]), (A * T).exp()


def gramian(p, v):
    is_dual = v.options.get("of", "controllability" if "B" in p.matrices else "observability") == "observability"
    pair = p.dual() if is_dual else p
    A, B = pair.A, pair.B
    if "horizon" in v.options:
        W = _over(p, A, B, v.option("horizon")[0, 0])[0]
        v.near("W", W)
        v.says(positive_definite=nu.rank(W) == p.n)
        return
    reached = nu.over(A.charpoly(), nu.product(pair.hidden))
    v.says(exists=(converges := all(side < 0 for side in nu.margins(reached, p.is_discrete))))
    if converges:
        W, basis = v.matrix("W"), nu.krylov(A, B)
        v.near(A * W * A.transpose() - W if p.is_discrete else A * W + W * A.transpose(), -B * B.transpose())
        assert v["W"].has(sp.Float) or nu.rank(nu.beside(basis, W)) == nu.rank(basis), "W is out of reach"
        v.says(positive_definite=nu.rank(basis) == p.n)


def steer(p, v):
    T = v.option("time")[0, 0] if "time" in v.options else acb(p.n if p.is_discrete else 1)
    start, goal = (v.option(name) if name in v.options else acb_mat(p.n, 1) for name in ("from", "to"))
    W, E = _over(p, p.A, p.B, T)
    gap = goal - E * start
    v.says(exists=nu.rank(nu.beside(W, gap)) == nu.rank(W))
    if not v["exists"]:
        return
    eta = (W * W + nu.eye(p.n) * acb("1e-90")).solve(W * gap, algorithm="approx")
    v.near("energy", gap.transpose() * eta)
    if p.is_discrete:
        steps = int(T.real.unique_fmpz())
        v.near("u", nu.beside(*((p.A ** (steps - 1 - k) * p.B).transpose() * eta for k in range(steps))))
    else:
        v.near("u", ((p.A * (T * 5 / 8)).exp() * p.B).transpose() * eta, t=T * 3 / 8)


def _values(p, v, name, count):
    """Return the samples, or the initial derivatives, as the columns of a matrix."""
    typed, time = (
        sp.Matrix([list(map(parsed, row)) for row in v.options[name]]),
        sp.Symbol("k" if p.is_discrete else "t"),
    )
    if typed.cols > 1:
        return [v.matrix(typed[:, k]) for k in range(count)]
    return [v.matrix(typed.subs(time, k) if p.is_discrete else typed.diff(time, k).subs(time, 0)) for k in range(count)]


def initial_state(p, v):
    is_sampled = p.is_discrete and "k" not in str(v.options["y"])
    count = len(v.options["y"][0]) if is_sampled else 2 * p.n + 4
    outputs, inputs = _values(p, v, "y", count), _values(p, v, "u", count) if "u" in v.options else None
    x, free = acb_mat(p.n, 1), []
    for k, y in enumerate(outputs):
        free.append(y - p.C * x - p.D * inputs[k] if inputs else y)
        x = p.A * x + p.B * inputs[k] if inputs else x
    O, Y = nu.above(*(p.C * p.A**k for k in range(count))), nu.above(*free)
    v.says(exists=nu.rank(nu.beside(O, Y)) == nu.rank(O))
    if v["exists"]:
        v.says(unique=nu.rank(O) == p.n)
        v.near(O * v.matrix("x0"), Y)
