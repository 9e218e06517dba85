"""Numerical checks of feedback and observer gains."""

import sympy as sp
from flint import acb, acb_mat, acb_poly

from sweep import numeric as nu
from sweep.numeric import POINTS
from sweep.plants import Plant


def _target(v):
    if "polynomial" in v.options:
        return acb_poly(v.option("polynomial").entries()[::-1])
    return nu.product(nu.X - pole for pole in v.option("poles").entries()) if "poles" in v.options else None


def _can_place(p, v):
    return _target(v) is None or nu.trimmed(_target(v) % nu.product(p.hidden)).degree() < 0


def _has_the_poles(loop, v):
    for x in POINTS if _target(v) is not None else ():
        v.near(acb_mat([[loop.charpoly()(x)]]), _target(v)(x))


def _closed(p, v):
    K = _gain(v)
    v.near("closed_loop", p.A + p.B * K)
    _has_the_poles(p.A + p.B * K, v)
    return p.changed(A=p.A + p.B * K, **({"C": p.C + p.D * K} if "C" in p.matrices else {}))


def place_poles(p, v):
    p = _extended(p, v)
    v.says(exists=_can_place(p.changed(B=p.B * v.option("direction")) if "direction" in v.options else p, v))
    return _following(_closed(p, v), v) if v["exists"] else None


def observer(p, v):
    if v.options.get("order") == "reduced":
        return _reduced(p, v)
    v.says(exists=_can_place(p.dual(), v))
    if not v["exists"]:
        return None
    L = v.matrix("L")
    _has_the_poles(p.A - L * p.C, v)
    whole = {"A": nu.above(nu.beside(p.A, 0 * p.A), nu.beside(L * p.C, p.A - L * p.C)), "C": nu.beside(p.C, 0 * p.C)}
    return p.changed(**whole, **({"B": nu.above(p.B, p.B)} if "B" in p.matrices else {}))


def cyclic_feedback(p, v):
    v.says(exists=_can_place(p, v) and nu.product(p.hidden[:-1]).degree() == 0)
    if not v["exists"]:
        return None
    closed = _closed(p, v)
    assert v["K"].has(sp.Float) or nu.invariants(closed.pencil)[-1].degree() == p.n, "the closed loop is not cyclic"
    return closed


def normalising_feedback(p, v):
    if v["K"] is None:
        assert not _can_place(p, v)
        return None
    closed = _closed(p, v)
    v.function("transfer_matrix", closed.T)
    assert v["K"].has(sp.Float) or closed.poles.degree() == closed.denominator.degree(), "the closed loop is not normal"
    return closed


def _extended(p, v):
    """Augment the plant with any integrators."""
    if v.options.get("tracking") != "integral":
        return p
    outputs = p.C.nrows()
    A = nu.above(nu.beside(p.A, acb_mat(p.n, outputs)), nu.beside(-p.C, nu.eye(outputs) * int(p.is_discrete)))
    return Plant(
        p.is_discrete, {"A": A, "B": nu.above(p.B, -p.D), "C": nu.beside(p.C, acb_mat(outputs, outputs)), "D": p.D}
    )


def _gain(v):
    return (v.matrix("K") if v.values.get("K_i") is None else nu.beside(v.matrix("K"), v.matrix("K_i"))) * v.feedback


def _following(closed, v):
    """Check that the DC gain from the reference to the output is I, and return the closed loop."""
    if "tracking" not in v.options:
        return closed
    rest, outputs = acb(int(closed.is_discrete)), closed.C.nrows()
    comes_to_rest = abs(closed.A.charpoly()(rest)) > 1e-25
    if v.options["tracking"] == "integral":
        B = nu.above(acb_mat(closed.n - outputs, outputs), nu.eye(outputs))
        closed = closed.changed(B=B, D=acb_mat(outputs, outputs))
    elif v["N"] is None:
        assert not comes_to_rest or v["K"].has(sp.Float) or nu.rank(closed.T(rest)) < outputs, (
            "there is a reference gain"
        )
        return closed
    else:
        closed = closed.changed(B=closed.B * v.matrix("N"), D=closed.D * v.matrix("N"))
    if comes_to_rest:
        v.near(closed.T(rest), nu.eye(outputs))
    return closed


def lqr(p, v):
    p = _extended(p, v)
    A, B = p.A, p.B
    Q, R = (v.option(name) if name in v.options else nu.eye(size) for name, size in (("Q", p.n), ("R", B.ncols())))
    unreached, unseen = (nu.margins(nu.product(q.hidden), p.is_discrete) for q in (p, p.changed(C=Q).dual()))
    v.says(exists=all(side < 0 for side in unreached) and all(unseen))
    if not v["exists"]:
        return None
    P, K = v.matrix("P"), _gain(v)
    loop, cost = A + B * K, Q + K.transpose() * R * K
    assert all(side < 0 for side in nu.margins(loop.charpoly(), p.is_discrete)), "the loop is not stable"
    # P is the cost of this gain, and no gain improves on that.
    v.near(
        loop.transpose() * P * loop + cost if p.is_discrete else loop.transpose() * P + cost,
        P if p.is_discrete else -P * loop,
    )
    v.near(-R * K, B.transpose() * P * loop if p.is_discrete else B.transpose() * P)
    return _following(_closed(p, v), v)


def close_loop(p, v):
    K = v.option("K") * v.feedback
    closed = p.changed(A=p.A + p.B * K, **({"C": p.C + p.D * K} if "C" in p.matrices else {}))
    if "L" in v.options:
        L = v.option("L")
        own = p.A + p.B * K - L * (p.C + p.D * K)
        v.function("controller", Plant(p.is_discrete, {"A": own, "B": L, "C": -K}).T)
        whole = nu.above(nu.beside(p.A, p.B * K), nu.beside(L * p.C, closed.A - L * p.C))
        closed = p.changed(A=whole, B=nu.above(p.B, p.B), C=nu.beside(p.C, p.D * K))
    v.near("closed_loop", closed.A)
    v.function("characteristic_polynomial", closed.A.charpoly())
    if "C" in p.matrices:
        v.function("transfer_matrix", closed.T)
    return closed


def _reduced(p, v):
    """Check a reduced-order observer. The unmeasured states are the first unit rows that complete C."""
    T, outputs = p.C, p.C.nrows()
    for row in (nu.part(nu.eye(p.n), [i], range(p.n)) for i in range(p.n)):
        T = nu.above(T, row) if nu.rank(nu.above(T, row)) > T.nrows() else T
    v.says(exists=_can_place(p.dual(), v))
    if v["exists"]:
        S = nu.beside(-v.matrix("L"), nu.eye(p.n - outputs)) * T
        lifting = nu.part(T.inv(), range(p.n), range(outputs, p.n))
        _has_the_poles(S * p.A * lifting, v)
        F, G = S * p.A * lifting, S * p.A - S * p.A * lifting * S
        rest = acb_mat(p.n, p.n - outputs)
        whole = {"A": nu.above(nu.beside(p.A, rest), nu.beside(G, F)), "C": nu.beside(p.C, p.C * rest)}
        return p.changed(**whole, **({"B": nu.above(p.B, S * p.B)} if "B" in p.matrices else {}))
    return None
