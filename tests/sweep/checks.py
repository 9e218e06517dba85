"""Numerical checks of the values of each analysis. A check may return the plant that its analysis produces.

`CHECKS` decides which case an integer seed gives, so it is closed. A new analysis declares a `Sweep` in its test file.
"""

from dataclasses import dataclass
from itertools import pairwise

import sympy as sp
from flint import acb, acb_mat

from sweep import algebra, feedback, frequency, models, steering
from sweep import numeric as nu
from sweep.numeric import POINTS
from sweep.plants import Plant, parsed
from sweep.signals import check_response, check_response_2d

_WEIGHTS = {"tustin": 0.5, "euler": 0, "backward-euler": 1}


@dataclass
class Answers:
    """The values of a result, with the parameter values `at`. `feedback` is the sign of BK in the closed loop."""

    values: dict
    options: dict
    at: dict
    feedback: int = -1

    def __getitem__(self, name):
        return self.values[name]

    def matrix(self, value, **at):
        at = {**self.at, **at, **({"z": at["s"]} if "s" in at and "z" not in at else {})}
        value = self.values[value] if isinstance(value, str) else value
        return nu.matrix(value if isinstance(value, sp.MatrixBase | list) else [value], at)

    def option(self, name, **at):
        typed = self.options[name]
        rows = [row if isinstance(row, list) else [row] for row in (typed if isinstance(typed, list) else [typed])]
        return self.matrix([list(map(parsed, row)) for row in rows], **at)

    def near(self, value, expected, **at):
        found = value if isinstance(value, acb_mat) else self.matrix(value, **at)
        expected = expected if isinstance(expected, acb_mat) else acb_mat([[expected]])
        assert nu.shape(found) == nu.shape(expected), f"{value} has another size"
        size = max((abs(x).mid() for x in expected.entries()), default=0) + 1
        assert all(abs(x).mid() < size * 1e-18 for x in (found - expected).entries()), f"{str(value)[:80]} is wrong"

    def function(self, value, expected):
        for x in POINTS:
            self.near(value, expected(x), s=x)

    def says(self, **expected):
        """Assert that each value is as expected, unless the result leaves it open."""
        for name, value in expected.items():
            assert self[name] in (value, None, "depends"), f"{name} is {self[name]}, expected {value}"

    def polynomials(self, name, expected):
        assert len(self[name]) == len(expected), f"{name} has another length"
        for found, p in zip(self[name], expected, strict=True):
            self.function(found, p)


def _in_powers(v, A, name="coefficients", **at):
    weights = v.matrix(name, **at).entries()
    return sum((A**k * c for k, c in enumerate(weights)), 0 * A)


def cayley_hamilton(p, v):
    height, width = nu.shape(p.A)
    rows, columns = (
        [int(k) - 1 for k in v.options.get(name, range(1, min(height, width) + 1))] for name in ("rows", "columns")
    )
    phi = nu.part(p.A, rows, columns).charpoly()
    v.function("characteristic_polynomial", phi)
    v.near("coefficients", acb_mat([[c] for c in phi.coeffs()[:-1]]))
    assert v["residual"].is_zero_matrix


def pencil(p, v):
    v.says(commute=nu.rank(p.E * p.A - p.A * p.E) == 0)
    v.function("determinant", lambda x: nu.determinant(p.pencil)(x))


def matrix_power(p, v):
    power = v.options.get("power", "k")
    v.says(exists=power == "k" or power >= 0 or nu.rank(p.A) == p.n)
    for k in range(5) if power == "k" else [power] * v["exists"]:
        expected = p.A**k if k >= 0 else p.A.inv() ** -k
        v.near("matrix", expected, k=acb(k))
        v.near(_in_powers(v, p.A, k=acb(k)), expected)


def exponential(p, v):
    t = acb(3) / 8
    v.near("matrix", (p.A * t).exp(), t=t)
    v.near(_in_powers(v, p.A, t=t), (p.A * t).exp())


def discretise(p, v):
    T, method = v.option("period")[0, 0], v.options.get("method", "auto")
    if method in _WEIGHTS:
        weight = acb(_WEIGHTS[method])

        def sampled(z):
            return p.T((z - 1) / (T * (weight * z + 1 - weight)))

        if v["transfer_matrix"] is not None:
            v.function("transfer_matrix", sampled)
        if p.fraction:
            return Plant.of({"time": "discrete", "T": v["transfer_matrix"].tolist()}, v.at)
        R = (nu.eye(p.n) - p.A * T * weight).inv()
        new = {"A": R * (nu.eye(p.n) + p.A * T * (1 - weight)), "B": R * p.B * T}
        new |= {"C": p.C * R, "D": p.D + p.C * new["B"] * weight}
    else:
        m = p.B.ncols()
        whole = (nu.above(nu.beside(p.A, p.B), acb_mat(m, p.n + m)) * T).exp()
        new = {"A": nu.part(whole, range(p.n), range(p.n)), "B": nu.part(whole, range(p.n), range(p.n, p.n + m))}
    v.near("G", new["A"])
    v.near("H", new["B"])
    v.says(controllable=nu.rank(nu.krylov(new["A"], new["B"])) == p.n)
    found = Plant(True, p.matrices | new)
    if v["transfer_matrix"] is not None:
        v.function("transfer_matrix", found.T)
    return found


def _in_new_basis(p, v):
    P = v.matrix("P")
    assert nu.rank(P) == p.n, "P is singular"
    new = {"A": P.inv() * p.A * P}
    new |= {"B": P.inv() * p.B} if "B" in p.matrices else {}
    new |= {"C": p.C * P} if "C" in p.matrices else {}
    for name, M in new.items():
        v.near(name, M)
    return p.changed(**new)


def controllable_form(p, v, is_dual=False):
    pair = p.dual() if is_dual else p
    v.says(exists=nu.rank(nu.krylov(pair.A, pair.B)) == p.n)
    return _in_new_basis(p, v) if v["exists"] else None


def kalman(p, v):
    reached, seen = nu.krylov(p.A, p.B), nu.krylov(p.dual().A, p.dual().B).transpose()
    both, r, o = nu.rank(seen * reached), nu.rank(reached), nu.rank(seen)
    v.says(dimensions=[both, r - both, o - both, p.n - r - o + both])
    return _in_new_basis(p, v)


def jordan(p, v):
    P = v.matrix("P")
    assert nu.rank(P) == p.n, "P is singular"
    v.near(P * v.matrix("J"), p.A * P)
    if "B" in p.matrices:
        v.near(P * v.matrix("B"), p.B)
        v.near("C", p.C * P)
    blocks = [(v.matrix(value)[0, 0], size) for value, size in v["blocks"]]
    for value, size in blocks:
        N, own = p.A - nu.eye(p.n) * value, [k for other, k in blocks if abs(other - value) < 1e-18]
        if not v["J"].has(sp.Float):
            assert p.n - nu.rank(N**size) == sum(min(k, size) for k in own), "the blocks are wrong"


def smith(p, v):
    v.polynomials("invariant_polynomials", nu.invariants(p.pencil))
    for x in POINTS:
        P = acb_mat([[entry(x) for entry in row] for row in p.pencil])
        v.near(v.matrix("U", s=x) * P * v.matrix("V", s=x), v.matrix("S", s=x))
    for name in "UV":
        first, second = (v.matrix(name, s=x).det() for x in POINTS)
        assert not nu.is_zero(first) and abs(first / second - 1) < 1e-18, f"{name} is not unimodular"


def _is_regular(p, v):
    v.says(exists=p.fraction is not None or nu.determinant(p.pencil).degree() >= 0)
    return v["exists"]


def transfer_matrix(p, v):
    if not _is_regular(p, v):
        return None
    v.function("matrix", p.T)
    v.function("denominator", p.denominator)
    v.function("numerator", lambda x: p.T(x) * p.denominator(x))
    return Plant(p.is_discrete, {"T": None}, p.transfer)


def _poles_and_zeros(p, v):
    v.function("pole_polynomial", p.poles)
    v.function("zero_polynomial", nu.product(above for above, _ in p.mcmillan))


def mcmillan(p, v):
    if _is_regular(p, v):
        _poles_and_zeros(p, v)
        v.says(degree=p.poles.degree())
        v.polynomials("diagonal", [lambda x, a=a, b=b: a(x) / b(x) for a, b in p.mcmillan])


def poles_zeros(p, v):
    if _is_regular(p, v):
        _poles_and_zeros(p, v)
    if v["exists"] and not p.fraction:
        v.function("invariant_zero_polynomial", nu.product(nu.invariants(p.system_matrix)))
        v.function("hidden_polynomial", nu.monic(nu.over(nu.determinant(p.pencil), p.poles)))


def realisation(p, v):
    if not _is_regular(p, v):
        return None
    v.says(order=p.poles.degree())
    A, B, C = (v.matrix(name) for name in "ABC")
    for x in POINTS:
        proper = C * (nu.eye(v["order"]) * x - A).inv() * B if v["order"] else 0 * p.T(x)
        v.near(proper + v.matrix("D", s=x), p.T(x))
    return Plant(p.is_discrete, {"A": A, "B": B, "C": C, "D": v.matrix("D", s=acb(0))})


def _is_stable(polynomial, p):
    return all(side < 0 for side in nu.margins(polynomial, p.is_discrete))


def _subspaces(p, v, complement, is_harmless):
    reached = nu.krylov(p.A, p.B)
    r, m = nu.rank(reached), p.B.ncols()
    ranks = [nu.rank(nu.part(reached, range(p.n), range(k))) for k in range(p.n * m + 1)]
    kept = [k % m for k, (before, after) in enumerate(pairwise(ranks)) if after > before]
    v.says(rank=r, indices=[kept.count(i) for i in range(m)], **{is_harmless: _is_stable(nu.product(p.hidden), p)})
    assert len(v[complement]) == p.n - r
    if r < p.n:
        v.near(v.matrix(complement) * reached, acb_mat(p.n - r, p.n * m))
        assert v[complement][0][0].has(sp.Float) or nu.rank(v.matrix(complement)) == p.n - r
    return reached, r


def controllability(p, v):
    reached, r = _subspaces(p, v, "uncontrollable_basis", "stabilisable")
    to_zero = nu.rank(nu.beside(reached, p.A**p.n)) == r if p.is_discrete else r == p.n
    v.says(controllable=r == p.n, controllable_to_zero=to_zero)
    assert len(v["basis"]) == r and (not r or nu.rank(v.matrix("basis")) == r)


def observability(p, v):
    v.says(observable=_subspaces(p.dual(), v, "unobservable_basis", "detectable")[1] == p.n)


def cyclicity(p, v):
    found = nu.invariants(p.pencil)
    v.says(cyclic=found[-1].degree() == p.n)
    v.polynomials("invariant_polynomials", found)
    v.function("minimal_polynomial", found[-1])
    for value in v["exceptional_values"] or ():
        moved = p.changed(A=p.A + v.option("perturbation") * v.matrix(value)[0, 0])
        assert value.has(sp.Float) or nu.invariants(moved.pencil)[-1].degree() < p.n


def normality(p, v):
    if not p.fraction and (v.options.get("of") == "resolvent" or not p.has_transfer):
        p = Plant(p.is_discrete, {"A": p.A, "B": nu.eye(p.n), "C": nu.eye(p.n)})
    v.says(normal=p.poles.degree() == p.denominator.degree())
    v.function("denominator", p.denominator)
    v.function("mcmillan_polynomial", p.poles)


def standing(p):
    """Return the stability verdict, the number of unstable roots, and whether the plant is BIBO stable."""
    factors = [below for _, below in p.mcmillan][::-1] if "T" in p.matrices else nu.invariants(p.pencil)
    if "P" in p.matrices and len(factors) < len(p.pencil):
        raise nu.UndefinedError
    sides, last = nu.margins(nu.product(factors), p.is_discrete), nu.product(factors[-1:])
    repeats = 0 in nu.margins(nu.gcd(last, last.derivative()), p.is_discrete)
    verdict = "unstable" if 1 in sides or repeats else "marginally stable" if 0 in sides else "asymptotically stable"
    if not p.has_transfer:
        return verdict, sides.count(1), None
    is_proper = all(
        nu.trimmed(above).degree() <= nu.trimmed(p.transfer[1]).degree() for row in p.transfer[0] for above in row
    )
    return verdict, sides.count(1), is_proper and _is_stable(p.denominator, p)


def stability(p, v):
    verdict, outside, is_bibo = standing(p)
    v.says(verdict=verdict, unstable_roots=outside, bibo_stable=is_bibo)
    is_inside = v["stable_if"] is not None and all(v.matrix(f)[0, 0].real > nu.TINY for f in v["stable_if"])
    assert is_inside == (verdict == "asymptotically stable"), f"stable_if is {v['stable_if']}, but it is {verdict}"


def lyapunov(p, v):
    if "V" in v.options:
        return models.candidate(p, v)
    n, Q = p.n, v.option("Q") if "Q" in v.options else nu.eye(p.n)

    def left(P):
        return p.A.transpose() * P * p.A - P if p.is_discrete else p.A.transpose() * P + P * p.A

    units = (
        acb_mat([[int({i, j} == {a, b}) for j in range(n)] for i in range(n)]) for a in range(n) for b in range(a + 1)
    )
    M = acb_mat([left(unit).entries() for unit in units])
    v.says(exists=nu.rank(nu.above(M, acb_mat([Q.entries()]))) == nu.rank(M))
    if v["exists"]:
        P = v.matrix("P")
        v.near(left(P), -Q)
        is_definite = all(nu.part(P, range(k), range(k)).det().real > nu.TINY for k in range(1, n + 1))
        v.says(unique=nu.rank(M) == M.nrows(), positive_definite=is_definite)
    return None


def cayley_hamilton_2d(p, v):
    for x, y in (POINTS, POINTS[::-1]):
        v.near("determinant", (p.E * x * y - p.A * y - p.B).det(), s=x, z=y)
    T, zero = {tuple(map(int, key.split(","))): v.matrix(M) for key, M in (v["T"] or {}).items()}, 0 * p.B
    for i, j in T if nu.rank(p.E) == p.n else ():
        left = p.E * T[i, j] - p.A * T.get((i - 1, j), zero) - p.B * T.get((i - 1, j - 1), zero)
        v.near(left, nu.eye(p.n) if (i, j) == (0, 0) else zero)


CHECKS = {
    "cayley-hamilton": cayley_hamilton,
    "cayley-hamilton-pencil": pencil,
    "cayley-hamilton-2d": cayley_hamilton_2d,
    "response-2d": check_response_2d,
    "matrix-power": matrix_power,
    "exponential": exponential,
    "discretise": discretise,
    "controllable-form": controllable_form,
    "observable-form": lambda p, v: controllable_form(p, v, is_dual=True),
    "smith-form": smith,
    "jordan-form": jordan,
    "kalman-decomposition": kalman,
    "transfer-matrix": transfer_matrix,
    "mcmillan-form": mcmillan,
    "poles-zeros": poles_zeros,
    "realisation": realisation,
    "controllability": controllability,
    "observability": observability,
    "cyclicity": cyclicity,
    "normality": normality,
    "stability": stability,
    "lyapunov": lyapunov,
    "state-model": models.state_model,
    "equilibria": models.equilibria,
    "linearise": models.linearise,
    "transition-matrix": models.transition_matrix,
    "frequency-response": frequency.frequency_response,
    "response": check_response,
    "place-poles": feedback.place_poles,
    "observer": feedback.observer,
    "cyclic-feedback": feedback.cyclic_feedback,
    "normalising-feedback": feedback.normalising_feedback,
    "lqr": feedback.lqr,
    "close-loop": feedback.close_loop,
    "gramian": steering.gramian,
    "steer": steering.steer,
    "initial-state": steering.initial_state,
    "eigenvalues": algebra.eigenvalues,
    "linear-equations": algebra.linear_equations,
    "change-basis": algebra.change_basis,
    "matrix-function": algebra.matrix_function,
    "markov-parameters": algebra.markov_parameters,
    "coprime-fraction": algebra.coprime_fraction,
    "norms": algebra.norms,
}
