"""Numerical checks of models: equations by their transforms, and derivatives by finite differences."""

import math
import re
from dataclasses import dataclass

import scipy.optimize
import sympy as sp
from flint import acb, acb_mat, arb

from cayley.algebra.field.sympy_conversion import to_sympy
from sweep import numeric as nu
from sweep.plants import Plant, parsed

STEP = acb(2) ** -120
TIME = acb(11) / 8


@dataclass
class Given:
    """A system without constant matrices. It is time-varying, nonlinear, or an ill-posed loop."""

    is_discrete: bool
    expressions: sp.Matrix | None

    def f(self, at, x, u=0):
        return nu.matrix(self.expressions, {**at, "x1": x[0], "x2": x[1], "u": acb(u)})


def plant_of(system, at):
    is_discrete = system.get("time") == "discrete"
    if re.search(r"\bt\b", str(system.get("A"))):
        return Given(False, sp.Matrix([list(map(parsed, row)) for row in system["A"]]))
    if "equations" not in system:
        return Plant.of(system, at)
    if system["outputs"] == ["x1"]:
        return Given(is_discrete, sp.Matrix([parsed(equation.partition("=")[2]) for equation in system["equations"]]))
    x = "z" if is_discrete else "s"

    def transformed(text):
        text = re.sub(r"'+|\(k\+(\d)\)", lambda m: f"*{x}**{m[1] or len(m[0])}", text)
        return parsed(re.sub("[GF]", lambda m: f"({system['blocks'][m[0]]})", text))

    residuals = sp.Matrix(
        [
            sp.Add(*(side * sign for side, sign in zip(map(transformed, e.split("=")), (1, -1), strict=True)))
            for e in system["equations"]
        ]
    )
    signals = sorted((w for w in residuals.free_symbols if w.name[0] in "ewy"), key=str)
    M, drive = residuals.jacobian(signals), residuals.jacobian([sp.Symbol(system.get("inputs", "u")[0])])
    if sp.cancel(M.det()) == 0:
        return Given(is_discrete, None)
    gains = -M.adjugate() * drive / M.det()
    T = [[sp.cancel(gains[signals.index(sp.Symbol(y))])] for y in system["outputs"]]
    return Plant.of({"time": system["time"], "T": T}, at)


def with_states(plant, system, at):
    """Check the transfer matrix of Cayley's state model for equations or for T, and return that model."""
    if not (system.model or system.source) or not system.matrices:
        return plant
    found = Plant(
        plant.is_discrete,
        {name: nu.matrix([list(map(to_sympy, row)) for row in M.rows], at) for name, M in system.matrices.items()},
    )
    if isinstance(plant, Given):
        return plant
    x = acb(arb(29) / 64, arb(71) / 64)
    assert all(nu.is_zero(miss * 1e-30) for miss in (found.T(x) - plant.T(x)).entries()), (
        "the model has another transfer matrix"
    )
    return found


def state_model(p, v):
    if not v["exists"]:
        degrees = [] if isinstance(p, Given) else [nu.trimmed(q).degree() for q in (p.transfer[0][0][0], p.transfer[1])]
        assert not degrees or degrees[0] > degrees[1], "the loop is well-posed"
        return p
    for name in "ABCD":
        v.near(name, getattr(p, name))
    return p


def _change(p, v, x, u):
    return p.f(v.at, x, u) - acb_mat([[c] for c in x]) * int(p.is_discrete)


def equilibria(p, v):
    """Check that each point is an equilibrium, and that Newton's method finds no other."""
    u, free = v.option("u")[0, 0], {"x1": acb(3) / 7, "x2": acb(2) / 7}
    points = [v.matrix(point, **free).entries() for point in v["points"]]
    points = [point for point in points if all(nu.is_zero(c.imag) for c in point)]
    for point in points:
        v.near(_change(p, v, point, u), acb_mat(2, 1))
    if any(sp.Matrix(point).free_symbols & set(sp.symbols("x1 x2")) for point in v["points"]):
        return

    def f(*x):
        return [float(c.real) for c in _change(p, v, [acb(float(c)) for c in x], u).entries()]

    for start in ((0.3, 0.2), (-1.4, 0.7), (2.6, -0.4), (1.2, 1.5)):
        found = scipy.optimize.root(lambda x: f(*x), start, tol=1e-13)
        if found.success and max(map(abs, found.fun)) < 1e-13 and max(map(abs, found.x)) < 50:
            first_turn = math.remainder(found.x[0], 2 * math.pi)
            if p.expressions.has(sp.sin, sp.cos) and max(map(abs, f(first_turn, found.x[1]))) > 1e-6:
                continue  # It lies in another turn, and repeats no point of the first.
            gaps = [[abs(complex(c) - near) for c, near in zip(point, found.x, strict=True)] for point in points]
            assert any(abs(math.remainder(a, 2 * math.pi)) < 1e-3 and b < 1e-3 for a, b in gaps), (
                f"{found.x} is missing"
            )


def _slope(function):
    return (function(STEP) - function(-STEP)) * (1 / (2 * STEP))


def linearise(p, v):
    x1, x2, u = (nu.number(parsed(v.options["at"][name]), dict(v.at)) for name in ("x1", "x2", "u"))
    A = nu.beside(_slope(lambda h: p.f(v.at, [x1 + h, x2], u)), _slope(lambda h: p.f(v.at, [x1, x2 + h], u)))
    v.near("A", A)
    v.near("B", _slope(lambda h: p.f(v.at, [x1, x2], u + h)))
    rests = all(map(nu.is_zero, _change(p, v, [x1, x2], u).entries()))
    v.says(is_equilibrium=rests)
    found = Plant(p.is_discrete, {name: v.matrix(name) for name in "ABC"})
    sides = nu.margins(nu.determinant(found.pencil), p.is_discrete)
    v.says(verdict="unstable" if 1 in sides else "inconclusive" if 0 in sides else "asymptotically stable")
    return found


def candidate(p, v):
    x = [acb(3) / 7, acb(-2) / 5]

    def V(state):
        return nu.matrix([parsed(v.options["V"])], {"x1": state[0], "x2": state[1]})

    f = p.f(v.at, x).entries()
    change = V(f) - V(x) if p.is_discrete else _slope(lambda h: V([c + h * rate for c, rate in zip(x, f, strict=True)]))
    v.near("derivative", change, x1=x[0], x2=x[1])


def transition_matrix(p, v):
    start = v.option("from")[0, 0] if "from" in v.options else v.at["t0"]
    A = nu.matrix(p.expressions, {**v.at, "t": TIME}) if isinstance(p, Given) else p.A

    def Phi(t):
        return v.matrix("matrix", t=t)

    v.near(Phi(start), nu.eye(A.nrows()))
    v.near(_slope(lambda h: Phi(TIME + h)), A * Phi(TIME))
