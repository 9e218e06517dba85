"""Find the poles, the transmission zeros, the invariant zeros and the hidden modes of a system."""

from dataclasses import dataclass

from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar, product
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.polynomials import divide, monic
from cayley.algebra.roots import roots
from cayley.analyses.declaration import FIGURES, Analysis, Answer, Derivation, Task, Topic, flag, methods
from cayley.analyses.steps.rational.descriptor import require_regular
from cayley.analyses.steps.rational.mcmillan import McMillanSteps, mcmillan_checks, mcmillan_steps
from cayley.analyses.steps.rational.minors import has_few_minors
from cayley.analyses.steps.rational.point_checks import regular_point
from cayley.analyses.steps.rational.smith import SmithSteps, smith_steps
from cayley.analyses.steps.rational.transfer import standard_form
from cayley.analyses.steps.spectrum.roots import RootGroup, root_distances, root_groups
from cayley.analyses.steps.state_space import feedthrough, named_matrix, system_pencil
from cayley.analyses.transfer.directions import PoleZeroDirections, pole_zero_directions
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import BlockMatrix, LiteralTerm, Named, Term, Zero, factored, hstack, lift, multiply, vstack
from cayley.reading.case import System

MAX_STATES_IN_CHECK = 4


@dataclass(frozen=True)
class InvariantZeros:
    """The invariant zeros and hidden modes of a state model, from its system matrix `R`.

    `determinant` is det R, if that exists and is not zero. A brief derivation leaves `uncontrollable` and
    `unobservable` empty.
    """

    R: Named
    determinant: Equation | None
    invariants: tuple[Named, ...]
    zero_polynomial: Named
    zeros: tuple[RootGroup, ...]
    monic: Named
    hidden: Named
    hidden_modes: tuple[RootGroup, ...]
    uncontrollable: tuple[RootGroup, ...]
    unobservable: tuple[RootGroup, ...]
    assumed: tuple[Scalar, ...]


@dataclass(frozen=True)
class PolesZeros(Derivation):
    steps: McMillanSteps
    internal: InvariantZeros | None
    poles: tuple[RootGroup, ...]
    zeros: tuple[RootGroup, ...]
    pole_polynomial: Named
    zero_polynomial: Named
    invariant_zero_polynomial: Named
    hidden_polynomial: Named | None
    directions: tuple[tuple[PoleZeroDirections, ...], tuple[PoleZeroDirections, ...]] | None = None
    exists: bool = True


def derive(task: Task) -> PolesZeros:
    system, x = task.system, task.system.variable
    form = standard_form(system, full=task.full)
    method = "minors" if task.method == "auto" and has_few_minors(form.P.matrix) else task.method
    steps = mcmillan_steps(form, x, full=task.full, method=method)
    internal = _invariant_zeros(system, steps.q, full=task.full) if "A" in system.matrices else None
    is_plain = form.is_scalar and not steps.smith
    checks: dict[str, tuple[Equation, ...]]
    checks = mcmillan_checks(steps) if not is_plain else {"a value from the roots": (_zpk_check(steps),)}
    if internal:
        quotient = factored(divide(internal.zero_polynomial.scalar, steps.n.scalar, x)[0])
        inclusion = equal(internal.zero_polynomial, quotient * steps.n.written)
        if internal.determinant and system.matrices["A"].height <= MAX_STATES_IN_CHECK:
            equal(internal.zero_polynomial, internal.hidden * steps.n)
            checks = {**({} if is_plain else checks), "the system matrix": (internal.determinant,)}
        elif quotient.scalar != 1:
            checks["transmission zeros are invariant zeros"] = (inclusion,)
    poles, zeros, directions = root_groups(steps.q.scalar, x), root_groups(steps.n.scalar, x), None
    if task.options["directions"] and not form.is_scalar:
        directions = pole_zero_directions(form.T.matrix, poles, zeros, x)
        if tests := tuple(check for zero in directions[1] for check in zero.checks):
            checks["directions"] = tests
    return PolesZeros(
        steps=steps,
        internal=internal,
        poles=poles,
        zeros=zeros,
        directions=directions,
        pole_polynomial=steps.q,
        zero_polynomial=steps.n,
        invariant_zero_polynomial=internal.zero_polynomial if internal else steps.n,
        hidden_polynomial=internal.hidden if internal else None,
        checks=checks,
        assumed=(*steps.assumed, *(internal.assumed if internal else ())),
    )


def _zpk_check(steps: McMillanSteps) -> Equation:
    """Check a transfer function at one point against its gain and the distances to its zeros and poles."""
    x, T = steps.x, steps.form.T.matrix[0, 0]
    point = regular_point(steps.q.scalar * steps.n.scalar, x)

    def distances(p: Scalar) -> Term:
        return multiply(factor for group in roots(p, x) for factor in root_distances(group, x, point))

    gain = T * steps.q.scalar / steps.n.scalar
    value = Named(f"T({point.integer})", LiteralTerm(evaluate(T, x, point)))
    return equal(value, lift(gain) * distances(steps.n.scalar) / distances(steps.q.scalar), value.written)


def _invariant_zeros(system: System, q: Named, *, full: bool) -> InvariantZeros:
    x, of_x = system.variable, f"({system.variable.generator.name})"
    pencil, B, C = system_pencil(system), named_matrix(system, "B"), named_matrix(system, "C")
    formula = BlockMatrix(((pencil, -B), (C, feedthrough(system) or Zero(C.matrix.height, B.matrix.width))))
    R = define("R" + of_x, formula)
    determinant = det(R) if R.matrix.is_square else None
    determinant = None if determinant is None or is_zero(determinant.scalar) else determinant
    smith = None if determinant else smith_steps(R, x, full=False)
    zeros = monic(determinant.scalar, x) if determinant else _invariant_product(smith)
    zero_polynomial = given("n_0" + of_x, factored(zeros))
    phi = given(("φ_m" if system.is_descriptor else "φ") + of_x, factored(monic(det(pencil).scalar, x)))
    hidden = define("h" + of_x, phi / q, form="factored")
    left, right = (
        smith_steps(M, x, full=False) if full and hidden.scalar != 1 else None
        for M in (hstack([pencil, B]), vstack([pencil, C]))
    )
    return InvariantZeros(
        R=R,
        determinant=equal(det(LiteralTerm(R.value, "entries")), factored(determinant.value)) if determinant else None,
        invariants=tuple(i for i in smith.invariants if i.scalar != 1) if smith else (),
        zero_polynomial=zero_polynomial,
        zeros=root_groups(zero_polynomial.scalar, x),
        monic=phi,
        hidden=hidden,
        hidden_modes=root_groups(hidden.scalar, x),
        uncontrollable=root_groups(_invariant_product(left), x),
        unobservable=root_groups(_invariant_product(right), x),
        assumed=smith.assumed if smith else (determinant.scalar / zeros,) if determinant else (),
    )


def _invariant_product(steps: SmithSteps | None) -> Scalar:
    return product(invariant.scalar for invariant in (steps.invariants if steps else ()))


ANALYSIS = Analysis(
    listing=(Topic.TRANSFER, 20),
    summary="The poles and transmission zeros; for a state-space model also the invariant zeros and the hidden modes.",
    derive=require_regular(derive),
    needs=("ABC", "T"),
    is_basis_free=True,
    supports=("E",),
    options=(
        methods("operations", "minors"),
        flag("directions", "true adds those of each pole and zero of a matrix"),
        FIGURES,
    ),
    asked=("pole_polynomial", "zero_polynomial"),
    answers=(
        Answer("exists", "false if sE - A is singular for every s", "truth"),
        Answer("pole_polynomial", "the McMillan polynomial", "expression", monic=True),
        Answer("zero_polynomial", "of the transmission zeros", "expression", monic=True),
        Answer("invariant_zero_polynomial", "from the Smith form of [sE - A, -B; C, D]", "expression", monic=True),
        Answer("hidden_polynomial", "of the modes that are no poles; null for T", "expression", monic=True),
    ),
)
