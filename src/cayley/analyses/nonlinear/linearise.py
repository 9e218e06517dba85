"""Linearise a system at an operating point, and apply Lyapunov's indirect method."""

from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import derivative, evaluate, substitute
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.domain import first_violated
from cayley.algebra.models.symbols import jacobian
from cayley.algebra.regions.cells import ParameterValues
from cayley.algebra.regions.routh import RootCount, root_count, unstable_factor
from cayley.algebra.roots import conjugate
from cayley.analyses.declaration import EQUATIONS, Analysis, Answer, ClaimContext, Derivation, Option, Task, Topic
from cayley.analyses.dynamics.stability_claims import STABLE, UNSTABLE, judge_verdict
from cayley.analyses.modelling.equation_writer import EquationWriter
from cayley.analyses.nonlinear.vector_field import VectorField, column_vector, evaluate_termwise, value_equations
from cayley.analyses.specialisation import evaluate_at
from cayley.analyses.steps.new_systems import new_system
from cayley.analyses.steps.region import ParameterRegion, stable_region
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import BlockMatrix, LiteralTerm, Named, Zero, add
from cayley.reading.case import System
from cayley.reading.models.options import read_operating_point

INCONCLUSIVE = "inconclusive"
T = variable("t")


@dataclass(frozen=True)
class LocalStability:
    """The verdict of the indirect method. `count` is None if it depends on the parameters."""

    characteristic: CharacteristicSteps
    count: RootCount | None
    unstable_factor: Scalar | None
    region: ParameterRegion
    verdict: str


@dataclass(frozen=True)
class Linearisation(Derivation):
    """The linear model at a `point`, which is `posed` in terms of the original signals.

    `jacobians` maps A, B, C and D to their Jacobians. Away from an equilibrium, the model has a constant `drift`.
    """

    posed: list[Equation]
    point: list[Equation]
    drift: Named | None
    value: Equation
    is_equilibrium: bool
    jacobians: dict[str, Named]
    A: Named
    B: Named | None
    C: Named | None
    D: Named | None
    stability: LocalStability | None
    groups: tuple[RootGroup, ...]
    verdict: str | None

    @property
    def has_direct_term(self) -> bool:
        return self.D is not None and not self.D.matrix.is_zero

    @property
    def shown_jacobians(self) -> list[Named]:
        return [J for letter, J in self.jacobians.items() if letter != "D" or self.has_direct_term]

    @property
    def can_list_its_eigenvalues(self) -> bool:
        """True if each eigenvalue has a closed form or a numerical value."""
        return all(group.numeric for group in self.groups if group.named)


def derive(task: Task) -> Linearisation:
    system, field, values = task.system, VectorField.of(task.system), task.options["at"]
    model, n = system.model, len(field.x)
    assert model is not None and model.states is not None
    point = field.place(values[:n], values[n:])
    parts = {
        "A": ("f_x", model.f, field.x),
        "B": ("f_u", model.f, field.u),
        "C": ("h_x", model.h, field.x),
        "D": ("h_u", model.h, field.u),
    }
    jacobians = {name: (label, jacobian(f, z)) for name, (label, f, z) in parts.items() if f and z}
    if constraint := first_violated(field.domain, point):
        reason = "real" if constraint.relation == "nonnegative" else "defined"
        raise UnsupportedError(f"the equations are not {reason} at this point")
    try:
        value = evaluate_termwise(field.f, point)
        matrices = {
            name: given(name, LiteralTerm(evaluate_at(J, point), "entries")) for name, (_, J) in jacobians.items()
        }
    except ZeroDivisionError:
        raise UnsupportedError("the equations, or their derivatives, are not defined at this point") from None
    if any(conjugate(entry) != entry for entry in (*value.matrix, *values)):
        raise UnsupportedError("the equations are not real at this point")
    drift = evaluate_at(field.change, point)
    is_equilibrium = all(map(is_zero, drift))
    stability = _local_stability(matrices["A"], system, full=task.full) if is_equilibrium else None
    with pause_recording():
        groups = root_groups(stability.characteristic.polynomial.scalar, system.variable) if stability else ()
    signals, writer = (*model.states.meanings, *field.u), EquationWriter(field.is_discrete)
    return Linearisation(
        posed=[writer.stated(*pair) for pair in zip(signals, values, strict=True)],
        drift=None if is_equilibrium else given("f_0", LiteralTerm(column_vector(drift), "entries")),
        point=value_equations([*field.x, *field.u], values),
        value=equal(
            Named("f", LiteralTerm(value.value)),
            *[value] * (not isinstance(value, Zero)),
            LiteralTerm(value.value, "entries"),
        ),
        is_equilibrium=is_equilibrium,
        jacobians={name: _named_jacobian(label, J, field) for name, (label, J) in jacobians.items()},
        A=matrices["A"],
        B=matrices.get("B"),
        C=matrices.get("C"),
        D=matrices.get("D"),
        stability=stability,
        groups=groups,
        verdict=stability.verdict if stability else None,
        checks={"a line through the point": _directional_derivative(field, point, matrices)},
    )


def _named_jacobian(label: str, J: Matrix, field: VectorField) -> Named:
    named = Named(label, LiteralTerm(J, "entries"))
    return Named(label, named.written, equal(named, BlockMatrix(tuple(tuple(map(field.write, row)) for row in J.rows))))


def _local_stability(A: Named, system: System, *, full: bool) -> LocalStability:
    x, discrete = system.variable, system.time == "discrete"
    phi = characteristic_steps(A, x, full=full)
    p = phi.polynomial.scalar
    count = root_count(p, x, discrete=discrete)
    unstable = None if count else unstable_factor(p, x, discrete=discrete)
    region = stable_region(p, x, discrete=discrete)
    if count:
        verdict = UNSTABLE if count.outside else INCONCLUSIVE if count.boundary else STABLE
    else:
        verdict = UNSTABLE if unstable else STABLE if region.is_everything else "depends"
    return LocalStability(characteristic=phi, count=count, unstable_factor=unstable, region=region, verdict=verdict)


def _directional_derivative(
    field: VectorField, point: ParameterValues, matrices: dict[str, Named]
) -> tuple[Equation, ...]:
    """Check A and B against the derivative of the right sides along a line through the point."""
    symbols = [*field.x, *field.u]
    line = {x.generator: point[x.generator] + T * k for k, x in enumerate(symbols, 1)}
    g = column_vector([substitute(f, line) for f in field.f])
    slope = Named("ġ(0)", LiteralTerm(g.map(lambda f: evaluate(derivative(f, T), T, 0)), "entries"))
    steps = [Scalar.of(k) for k in range(1, len(symbols) + 1)]
    moves = (("A", steps[: len(field.x)]), ("B", steps[len(field.x) :]))
    formula = add(matrices[name] @ LiteralTerm(column_vector(step), "entries") for name, step in moves if step)
    named = given("g(t)", LiteralTerm(g, "entries"))
    assert named.definition is not None
    return equal(slope, slope.written, formula), named.definition, *value_equations(symbols, list(line.values()))


def _judge_verdict(claim: ClaimContext[object]) -> Judgement | None:
    """Judge a claimed verdict. It is undecided where the indirect method is inconclusive."""
    if claim.expected == INCONCLUSIVE:
        return Judgement(None, "ambiguous")
    if claim.value == INCONCLUSIVE:
        return None
    return judge_verdict(replace(claim, value=claim.value.removeprefix("locally ")))


def _produces(task: Task, result: Linearisation) -> System:
    named = {"A": result.A, "B": result.B, "C": result.C, "D": result.D if result.has_direct_term else None}
    return new_system(task, {name: M.matrix if M else None for name, M in named.items()})


ANALYSIS = Analysis(
    listing=(Topic.MODELS, 30),
    summary="The Jacobians at an operating point, and the verdict of Lyapunov's indirect method.",
    derive=derive,
    needs=(EQUATIONS,),
    shows_matrices=False,
    produces=_produces,
    options=(Option("at", "a value for each state and input, as in {x1: pi, x2: 0, u: 0}", read_operating_point),),
    one_of=("at",),
    asked=("A", "B", "verdict"),
    answers=(
        Answer("is_equilibrium", "whether the system rests there", "truth"),
        Answer("A", "∂f/∂x there", "matrix"),
        Answer("B", "∂f/∂u there; null without an input", "matrix"),
        Answer("C", "∂h/∂x there", "matrix"),
        Answer("D", "∂h/∂u there; null without an input", "matrix"),
        Answer(
            "verdict",
            "asymptotically stable, unstable, inconclusive or depends; null off an equilibrium",
            "word",
            judge=_judge_verdict,
            in_special_cases=True,
        ),
    ),
)
