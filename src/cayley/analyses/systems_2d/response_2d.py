"""Solve a standard 2-D system for k = 1, 2, … in turn."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.transforms import CONTINUOUS, DISCRETE, TimeDomain, inverse_transform
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.steps.inverse_transform import InverseTransform, inversion_steps
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.analyses.steps.state_space import descriptor_matrix, named_matrix, optional_matrix, resolvent_pencil
from cayley.analyses.systems_2d.standard_form import Model2D, classify_2d
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import integral, transform
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, add, lift
from cayley.reading.case import CONTINUOUS_DISCRETE, System
from cayley.reading.options import read_column, read_integer
from cayley.reading.text.nodes import Node

MAX_STEPS = 20


@dataclass(frozen=True)
class ResponseStep:
    """The steps to x(t, k): a Laplace transform `X` and its `inversion`, or for A = 0 an integral."""

    k: int
    data: tuple[Named, ...]
    X: Named | None
    inversion: InverseTransform | None
    x: Named


@dataclass(frozen=True)
class Response2D(Derivation):
    model: Model2D
    data: tuple[Named, ...]
    start: tuple[Equation, ...]
    stages: list[ResponseStep]
    groups: tuple[RootGroup, ...]
    x: list[Named]
    y: list[Named] | None


def derive(task: Task) -> Response2D:
    system, model, domain = task.system, classify_2d(task.system), CONTINUOUS
    if model.kind != "standard":
        raise UnsupportedError("E has no inverse; expected a standard system, since only then do all boundary data fit")
    n = model.A.matrix.height
    x_1, x_2 = (Matrix.zeros(n, 1) if task.options[name] is None else task.options[name] for name in ("x1", "x2"))
    _check_corner(x_1.map(domain.at_zero), x_2.map(DISCRETE.at_zero))
    u, first = task.options["u"], given("x(t,0)", LiteralTerm(x_1.map(domain.expand_phases), "entries"))
    resolvent = Precomputed(resolvent_pencil(model.A, domain.x).inv())
    X, stages = given("X_0(s)", transform(first, domain).value, transform(first, domain)), []
    start = (X.definition, equal(resolvent, resolvent.value)) if X.definition and not model.A.matrix.is_zero else ()
    for k in range(1, task.options["steps"] + 1):
        x_0k = given(f"x(0,{k})", _at(x_2, k))
        u_k = None if u is None else given(f"u(t,{k - 1})", LiteralTerm(_at(u, k - 1), "entries"))
        if start:
            stages.append(_by_transform(k, model, resolvent, x_0k, u_k, X))
            X = stages[-1].X or X
        else:
            stages.append(_by_integral(k, model, x_0k, u_k, stages[-1].x if stages else first))
    x, D = [first, *(stage.x for stage in stages)], optional_matrix(system, "D")
    data = [given("x(t,0)", LiteralTerm(x_1, "entries")), given("x(0,k)", LiteralTerm(x_2, "entries"))]
    return Response2D(
        model=model,
        data=(*data, *([] if u is None else [given("u(t,k)", LiteralTerm(u, "entries"))])),
        start=start,
        stages=stages,
        groups=stages[-1].inversion.groups if stages[-1].inversion else (),
        x=x,
        y=[define(f"y(t,{k})", D @ state, form="entries") for k, state in enumerate(x)] if D else None,
        checks={"substitution": tuple(e for k in range(1, len(x)) for e in _substitution_checks(system, x, k, x_2, u))},
        assumed=model.assumed,
    )


def _at(M: Matrix, k: int) -> Matrix:
    return M.map(lambda f: CONTINUOUS.expand_phases(evaluate(f, DISCRETE.time, k)))


def _check_corner(from_x1: Matrix, from_x2: Matrix) -> None:
    for i in range(from_x1.height):
        if from_x1.row(i) != from_x2.row(i):
            from cayley.algebra.field.sympy_conversion import to_text

            a, b = to_text(from_x1[i, 0]), to_text(from_x2[i, 0])
            raise UnsupportedError(
                f"x1(0) and x2(0) must both be x(0, 0), but entry {i + 1} is {a} in x1 and {b} in x2"
            )


def _by_transform(k: int, model: Model2D, resolvent: Term, x_0k: Named, u: Named | None, before: Named) -> ResponseStep:
    U = u and given(f"U_{k - 1}(s)", transform(u, CONTINUOUS).value, transform(u, CONTINUOUS))
    X = define(f"X_{k}(s)", resolvent @ add([x_0k, model.B @ before, *([model.C @ U] if model.C and U else [])]))
    x = Named(f"x(t,{k})", LiteralTerm(inverse_transform(X.matrix, CONTINUOUS)))
    x = Named(x.label, x.written, equal(x, modal_sum(x.matrix, CONTINUOUS)))
    return ResponseStep(k=k, data=(x_0k, *([U] if U else [])), X=X, inversion=inversion_steps(X, x, CONTINUOUS), x=x)


def _by_integral(k: int, model: Model2D, x_0k: Named, u: Named | None, before: Named) -> ResponseStep:
    t, domain = CONTINUOUS.time, TimeDomain(variable("τ"), CONTINUOUS.x)

    def earlier(signal: Named) -> Named:
        return Named(
            signal.label.replace("t", "τ"), LiteralTerm(signal.matrix.map(lambda f: evaluate(f, t, domain.time)))
        )

    rate = Precomputed(add([model.B @ earlier(before), *([model.C @ earlier(u)] if model.C and u else [])]))
    x = define(f"x(t,{k})", x_0k + integral(rate, lift(t), domain), form="entries")
    return ResponseStep(k=k, data=(x_0k, *([u] if u else [])), X=None, inversion=None, x=x)


def _substitution_checks(
    system: System, x: list[Named], k: int, x_2: Matrix, u: Matrix | None
) -> tuple[Equation, Equation]:
    """Substitute x(t, k) into the given state equation and into the boundary condition."""
    slope = descriptor_matrix(system) @ Named(f"ẋ(t,{k})", LiteralTerm(x[k].matrix.map(CONTINUOUS.advance)))
    right = named_matrix(system, "A") @ x[k] + named_matrix(system, "B") @ x[k - 1]
    if u is not None:
        right += named_matrix(system, "C") @ Named(f"u(t,{k - 1})", LiteralTerm(_at(u, k - 1)))
    start = Named(f"x(0,{k})", LiteralTerm(x[k].matrix.map(CONTINUOUS.at_zero)))
    return equal(slope, modal_sum(slope.matrix, CONTINUOUS), right), equal(start, _at(x_2, k))


def _boundary_option(name: str, variable: str) -> Option:
    def read(node: Node, system: System) -> Matrix:
        return read_column(node, system.scope.with_variables(variable), name, system.matrices["A"].width, "state")

    return Option(name, "x(t, 0), in t" if variable == "t" else "x(0, k), in k", read)


def _read_input(node: Node, system: System) -> Matrix | None:
    C = system.matrices.get("C")
    u = read_column(node, system.scope.with_variables("t", "k"), "u", C.width if C else 1, "input")
    if C is None and not u.is_zero:
        raise node.error("found an input, but the system has no input matrix C")
    return None if u.is_zero else u


ANALYSIS = Analysis(
    listing=(Topic.RESPONSES, 40),
    summary="x(t, k) and y(t, k) of a standard 2-D system in closed form, from boundary conditions and an input.",
    derive=derive,
    needs=("AB",),
    times=(CONTINUOUS_DISCRETE,),
    supports=("E",),
    options=(
        _boundary_option("x1", "t"),
        _boundary_option("x2", "k"),
        Option("u", "the input, in t and k; all three are zero by default", _read_input),
        Option("steps", "the last k; 2 by default", lambda node, _: read_integer(node, 1, MAX_STEPS), 2),
    ),
    answers=(
        Answer("x", "one column for each k from 0 to steps", "matrices"),
        Answer("y", "likewise; null without D", "matrices"),
    ),
)
