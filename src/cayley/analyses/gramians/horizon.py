"""Compute a finite-horizon Gramian by an integral, by a sum, or numerically."""

from dataclasses import dataclass
from functools import partial
from math import ceil
from math import log as ln

from flint import acb_mat, arb

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import approximate_enclosure, without_noise
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.precision import APPROXIMATION_DIGITS
from cayley.algebra.signals.transforms import CONTINUOUS
from cayley.algebra.simple_numbers import is_simple_number
from cayley.analyses.declaration import Task
from cayley.analyses.matrix_functions.methods import ExponentialSteps, exponential_steps
from cayley.analyses.steps.linear.lyapunov_equation import lyapunov_operator
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.responses import named_signal
from cayley.analyses.steps.spectrum.characteristic import krylov_sequence, product_step
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import Pair
from cayley.equations import functions
from cayley.equations.equation import ApproximateEquation, Equation, define, equal, given
from cayley.equations.terms import BlockMatrix, LiteralTerm, Named, Precomputed, Zero, lift
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.text.nodes import Node, describe_node

MAX_STEPS = 60
MAX_EXACT_STATES = 4


@dataclass(frozen=True)
class FiniteGramian:
    """A finite-horizon Gramian `W`. `E` is the transition matrix over the horizon, and `identity` checks W by it."""

    W: Named
    E: Named
    identity: Equation
    groups: tuple[RootGroup, ...]


@dataclass(frozen=True)
class IntegralGramian(FiniteGramian):
    """This Gramian is an integral in g(t) = exp(At)B, or in C exp(At) for a dual pair."""

    route: ExponentialSteps
    g: Named
    integrand: Equation
    method: str = "integral"


@dataclass(frozen=True)
class SumGramian(FiniteGramian):
    """This discrete-time Gramian is computed from `blocks` = [B AB …]."""

    products: tuple[Equation, ...]
    blocks: Named
    method: str = "sum"


@dataclass(frozen=True)
class NumericGramian(FiniteGramian):
    """This Gramian is a product of two blocks of exp(MT), computed in ball arithmetic."""

    M: Named
    method: str = "balls"


AnyGramian = IntegralGramian | SumGramian | NumericGramian


@pause_recording()
def finite_gramian(pair: Pair, T: Scalar, task: Task, digits: int = APPROXIMATION_DIGITS) -> AnyGramian:
    """Compute the Gramian over the time T. Any approximations have `digits` digits."""
    if pair.is_complex:
        raise UnsupportedError("found complex entries, but a Gramian is for a real system")
    if task.system.time == "discrete":
        return _by_sum(pair, T.integer or 0)
    groups = root_groups(characteristic_polynomial(pair.A.matrix, pair.x), pair.x)
    is_numeric = not any(x.symbols for x in (*pair.A.matrix, *pair.B.matrix, T))
    if is_numeric and (task.has_approximate_data or pair.order > MAX_EXACT_STATES or _would_swell(groups)):
        return _numeric_gramian(pair, T, groups, digits)
    if any(group.named for group in groups):
        raise UnsupportedError("the eigenvalues have no closed form, so the system and the time must be of numbers")
    route = exponential_steps(pair.A, CONTINUOUS, "auto", full=task.full)
    response = pair.multiply(route.steps.result, pair.B)
    g = named_signal("g", response.matrix, CONTINUOUS, response)
    integrand = Precomputed(pair.multiply(g, g.T))
    formula = functions.integral(integrand, lift(T), CONTINUOUS)
    W = given("W", LiteralTerm(formula.value, "entries"), formula)
    E = given("E", LiteralTerm(route.steps.result.matrix.map(lambda f: evaluate(f, CONTINUOUS.time, T)), "entries"))
    shown = equal(integrand, modal_sum(integrand.matrix, CONTINUOUS))
    return IntegralGramian(W, E, _identity(pair, W, E, Equation), groups, route=route, g=g, integrand=shown)


def _would_swell(groups: tuple[RootGroup, ...]) -> bool:
    values = [value for group in groups for value in group.roots.values]
    radicals = {g for value in values for g in value.generators} - {IMAGINARY.generator}
    irrational = sum(bool(radicals & set(group.roots.values[0].generators)) for group in groups)
    return any(group.named for group in groups) or irrational > 1 or not all(map(is_simple_number, values))


def _identity(pair: Pair, W: Named, E: Named, kind: type[Equation]) -> Equation:
    """Return the Lyapunov equation of W, including the term from the end of the horizon."""
    last = Precomputed(pair.multiply(E, pair.B))
    side = lyapunov_operator(pair.A, W, discrete=pair.is_discrete, is_transposed=not pair.dual)
    weight, right = pair.multiply(pair.B, pair.B.T), pair.multiply(last, last.T)
    if kind is ApproximateEquation:
        scale = [*weight.matrix, *W.matrix]
        cleaned = LiteralTerm(without_noise(right.matrix, scale), "entries")
        return ApproximateEquation((side + weight, cleaned, right), scale=scale)
    return equal(side + weight, LiteralTerm(right.value, "entries"), right)


def _by_sum(pair: Pair, steps: int) -> SumGramian:
    terms = krylov_sequence(pair.A, pair.B, steps, in_rows=pair.dual)
    products = tuple(product_step(terms[k], pair.multiply(pair.A, terms[k - 1])) for k in range(1, steps))
    line = pair.stack(terms)
    blocks = given("G", LiteralTerm(line.value, "entries"), *[line] * (steps <= 6))
    W = define("W", pair.multiply(blocks, blocks.T), form="entries")
    E = given("E", LiteralTerm(pair.A.matrix**steps, "entries"), pair.A**steps)
    return SumGramian(W=W, E=E, identity=_identity(pair, W, E, Equation), groups=(), products=products, blocks=blocks)


def _numeric_gramian(pair: Pair, T: Scalar, groups: tuple[RootGroup, ...], digits: int) -> NumericGramian:
    A, B, n = pair.dualise(pair.A.matrix), pair.dualise(pair.B.matrix), pair.order
    top, bottom = (pair.A.T, pair.A) if pair.dual else (pair.A, pair.A.T)
    M = define("M", BlockMatrix(((top, pair.multiply(pair.B, pair.B.T)), (Zero(n, n), -bottom))))
    W = given("W", LiteralTerm(approximate_enclosure(partial(enclose_gramian, A, B, T), digits), "entries"))
    free = approximate_enclosure(lambda point: (point.ball_matrix(pair.A.matrix) * point.ball(T)).exp(), digits)
    E = given("E", LiteralTerm(free, "entries"))
    return NumericGramian(W=W, E=E, identity=_identity(pair, W, E, ApproximateEquation), groups=groups, M=M)


def enclose_gramian(A: Matrix, B: Matrix, T: Scalar, point: SamplePoint) -> acb_mat:
    """Apply Van Loan's block exponential over a short time and then double it, so no fast mode runs backwards."""
    n, size = A.height, sum((abs(point.ball(a * T)) for a in A), arb(1))
    doublings = ceil(float(size.log()) / ln(2))
    M = Matrix.blocks([[A, B @ B.T], [Matrix.zeros(n, n), -A.T]])
    rows = (point.ball_matrix(M) * (point.ball(T) / 2**doublings)).exp().tolist()[:n]
    E, F = acb_mat([row[:n] for row in rows]), acb_mat([row[n:] for row in rows])
    W = F * E.transpose()
    for _ in range(doublings):
        W, E = W + E * W * E.transpose(), E * E
    return W


def read_time(node: Node, system: System) -> Scalar:
    time = read_expression(node, system.scope)
    if system.time == "discrete" and not 0 < (time.integer or 0) <= MAX_STEPS:
        raise node.error(f"found {describe_node(node)}, expected a number of steps from 1 to {MAX_STEPS}")
    if sign(time) != 1:
        advice = "; declare its parameters positive" * time.has_parameters
        raise node.error(f"found {describe_node(node)}, expected a positive time{advice}")
    return time
