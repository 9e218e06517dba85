"""The linear model near an operating point, and Lyapunov's indirect method."""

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
from cayley.equations.terms import BlockMatrix, Named, Written, Zero, add
from cayley.reading.case import System
from cayley.reading.models.options import read_operating_point

INCONCLUSIVE = "inconclusive"
T = variable("t")


@dataclass(frozen=True)
class LocalStability:
    """`count` is None if it depends on the parameters. The `culprit` has a root outside whatever they are."""

    characteristic: CharacteristicSteps
    count: RootCount | None
    culprit: Scalar | None
    region: ParameterRegion
    verdict: str


@dataclass(frozen=True)
class Linearisation(Derivation):
    """`jacobians` are by the letters of the matrices that they become at the `point`, which is `posed` in the signals.

    Off an equilibrium, the deviations have a `drift`.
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
    standing: LocalStability | None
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
        """Each has a closed form, or a value in decimals."""
        return all(group.numeric for group in self.groups if group.named)


def derive(task: Task) -> Linearisation:
    system, field, values = task.system, VectorField.of(task.system), task.options["at"]
    model, n = system.model, len(field.x)
    assert model is not None and model.states is not None
    place = field.place(values[:n], values[n:])
    parts = {
        "A": ("f_x", model.f, field.x),
        "B": ("f_u", model.f, field.u),
        "C": ("h_x", model.h, field.x),
        "D": ("h_u", model.h, field.u),
    }
    slopes = {name: (label, jacobian(f, z)) for name, (label, f, z) in parts.items() if f and z}
    if constraint := first_violated(field.domain, place):
        reason = "real" if constraint.relation == "nonnegative" else "defined"
        raise UnsupportedError(f"the equations are not {reason} at this point")
    try:
        value = evaluate_termwise(field.f, place)
        matrices = {name: given(name, Written(evaluate_at(J, place), "entries")) for name, (_, J) in slopes.items()}
    except ZeroDivisionError:
        raise UnsupportedError("the equations, or their derivatives, are not defined at this point") from None
    if any(conjugate(entry) != entry for entry in (*value.matrix, *values)):
        raise UnsupportedError("the equations are not real at this point")
    drift = evaluate_at(field.change, place)
    is_equilibrium = all(map(is_zero, drift))
    standing = _local_stability(matrices["A"], system, full=task.full) if is_equilibrium else None
    with pause_recording():
        groups = root_groups(standing.characteristic.polynomial.scalar, system.variable) if standing else ()
    signals, writer = (*model.states.meanings, *field.u), EquationWriter(field.is_discrete)
    return Linearisation(
        posed=[writer.stated(*pair) for pair in zip(signals, values, strict=True)],
        drift=None if is_equilibrium else given("f_0", Written(column_vector(drift), "entries")),
        point=value_equations([*field.x, *field.u], values),
        value=equal(
            Named("f", Written(value.value)), *[value] * (not isinstance(value, Zero)), Written(value.value, "entries")
        ),
        is_equilibrium=is_equilibrium,
        jacobians={name: _named_jacobian(label, J, field) for name, (label, J) in slopes.items()},
        A=matrices["A"],
        B=matrices.get("B"),
        C=matrices.get("C"),
        D=matrices.get("D"),
        standing=standing,
        groups=groups,
        verdict=standing.verdict if standing else None,
        checks={"a line through the point": _directional_derivative(field, place, matrices)},
    )


def _named_jacobian(label: str, J: Matrix, field: VectorField) -> Named:
    named = Named(label, Written(J, "entries"))
    return Named(label, named.written, equal(named, BlockMatrix(tuple(tuple(map(field.write, row)) for row in J.rows))))


def _local_stability(A: Named, system: System, *, full: bool) -> LocalStability:
    x, discrete = system.variable, system.time == "discrete"
    phi = characteristic_steps(A, x, full=full)
    p = phi.polynomial.scalar
    count = root_count(p, x, discrete=discrete)
    culprit = None if count else unstable_factor(p, x, discrete=discrete)
    region = stable_region(p, x, discrete=discrete)
    if count:
        verdict = UNSTABLE if count.outside else INCONCLUSIVE if count.boundary else STABLE
    else:
        verdict = UNSTABLE if culprit else STABLE if region.is_everything else "depends"
    return LocalStability(characteristic=phi, count=count, culprit=culprit, region=region, verdict=verdict)


def _directional_derivative(
    field: VectorField, place: ParameterValues, matrices: dict[str, Named]
) -> tuple[Equation, ...]:
    """The right sides as functions of one variable, whose slope the matrices must give."""
    symbols = [*field.x, *field.u]
    line = {x.generator: place[x.generator] + T * k for k, x in enumerate(symbols, 1)}
    g = column_vector([substitute(f, line) for f in field.f])
    slope = Named("ġ(0)", Written(g.map(lambda f: evaluate(derivative(f, T), T, 0)), "entries"))
    steps = [Scalar.of(k) for k in range(1, len(symbols) + 1)]
    moves = (("A", steps[: len(field.x)]), ("B", steps[len(field.x) :]))
    formula = add(matrices[name] @ Written(column_vector(step), "entries") for name, step in moves if step)
    named = given("g(t)", Written(g, "entries"))
    assert named.definition is not None
    return equal(slope, slope.written, formula), named.definition, *value_equations(symbols, list(line.values()))


def _judge_verdict(trial: ClaimContext[object]) -> Judgement | None:
    """Where the method tells nothing, the truth may be anything."""
    if trial.expected == INCONCLUSIVE:
        return Judgement(None, "ambiguous")
    if trial.value == INCONCLUSIVE:
        return None
    return judge_verdict(replace(trial, value=trial.value.removeprefix("locally ")))


def _produces(task: Task, found: Linearisation) -> System:
    named = {"A": found.A, "B": found.B, "C": found.C, "D": found.D if found.has_direct_term else None}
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
