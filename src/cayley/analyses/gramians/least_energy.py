"""Compute the minimum-energy input from the Gramian, and the state trajectory that it produces."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import ceil

from flint import acb_mat, arb, ctx

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import pencil
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.generators import impulse
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar, rational_gcd, total
from cayley.algebra.linear.elimination import inverse, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import approximate_enclosure, approximate_scalar
from cayley.algebra.numeric.balls import SamplePoint, fraction_parts
from cayley.algebra.numeric.precision import CANCELLATION_BITS
from cayley.algebra.signals.transforms import CONTINUOUS, DISCRETE, inverse_transform, transform
from cayley.algebra.simple_numbers import is_simple_number
from cayley.analyses.gramians.horizon import AnyGramian, IntegralGramian, NumericGramian, SumGramian, enclose_gramian
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.pairs.rank_test import RankTest
from cayley.analyses.steps.responses import named_signal
from cayley.analyses.steps.spectrum.interpolation import interpolation_steps
from cayley.equations.equation import ApproximateEquation, Equation, define, given, work_out
from cayley.equations.functions import FunctionValue
from cayley.equations.terms import LiteralTerm, Named, Term

# Beyond this many time constants, the input is written backwards from the final time, where its fast modes act.
MAX_TIME_CONSTANTS = 20
# With time constants far apart, the exact inverse of W has about as many terms as its degree in an exponential.
MAX_EXACT_DEGREE = 1000


@dataclass(frozen=True)
class SteeringProblem:
    """The problem of steering the state from `start` to `goal`.

    `gap` is the goal minus the final state of the free response. Approximations have `digits` digits.
    """

    start: Named
    goal: Named
    time: Term
    rank_test: RankTest
    steps: AnyGramian
    gap: Named
    digits: int


@dataclass(frozen=True)
class SteeringInput:
    """This is the minimum-energy input. `signal` is u over time for the plot, and `state` the trajectory if computed.

    In discrete time the `weights` are the inputs from the last to the first. `backwards` is u(T - t).
    """

    u: Named
    signal: Named
    state: Named | None
    checks: dict[str, tuple[Equation, ...]]
    weights: Equation | None = None
    backwards: Named | None = None


def lagrange_multiplier(
    problem: SteeringProblem, basis: Matrix, *, full: bool
) -> tuple[InverseSteps | None, Named, bool]:
    """Solve Wη = gap in the span of the basis. Return the inverse of W if used, η, and whether η is approximate."""
    W, d, n = problem.steps.W, problem.gap, basis.height
    is_numeric = isinstance(problem.steps, NumericGramian)
    if not basis.width or d.matrix.is_zero:
        return None, given("η", Matrix.zeros(n, 1)), is_numeric
    if is_numeric or _would_swell([*W.matrix, *d.matrix], n):
        eta = approximate_enclosure(partial(_enclose_multiplier, problem, basis), problem.digits)
        return None, given("η", LiteralTerm(eta, "entries")), True
    if basis.width > 2 and any(g.kind in (Kind.EXP, Kind.SIN, Kind.COS) for x in W.matrix for g in x.generators):
        raise UnsupportedError("with so many states the input is too long in the parameters; give them values")
    if basis.width < n:
        return None, given("η", basis @ solve(basis.T @ W.matrix @ basis, basis.T @ d.matrix)), False
    inversion = inverse_steps(W, full=full)
    return inversion, define("η", inversion.term @ d, form="entries"), False


def _would_swell(entries: list[Scalar], order: int) -> bool:
    generators = {g for x in entries for g in x.generators}
    if not generators or any(x.symbols for x in entries):
        return False
    kinds = {g.kind for g in generators}
    return (
        bool(kinds & {Kind.SIN, Kind.COS})
        or {Kind.EXP, Kind.RADICAL} <= kinds
        or order > 2
        or (order > 1 and _exponential_degree(entries) > MAX_EXACT_DEGREE)
        or not all(map(is_simple_number, entries))
    )


def _exponential_degree(entries: list[Scalar]) -> int:
    """Return the degree of the entries as polynomials in the highest power of e that they have in common."""
    terms = (term for x in entries for part in (x, x.denominator) for term in part.terms())
    powers = [Fraction(e, g.index) for _, monomial in terms for g, e in monomial if g.kind is Kind.EXP]
    return int(max(powers) / rational_gcd(powers)) if powers else 0


def _enclose_multiplier(problem: SteeringProblem, basis: Matrix, point: SamplePoint) -> acb_mat:
    """Enclose η from the exact data, since W can be too ill-conditioned for its approximation to be used."""
    pair, T, V = problem.rank_test.pair, problem.time.scalar, point.ball_matrix(basis)
    W, d = point.ball_matrix(problem.steps.W.matrix), point.ball_matrix(problem.gap.matrix)
    if isinstance(problem.steps, NumericGramian):
        W = enclose_gramian(pair.A.matrix, pair.B.matrix, T, point)
        free = (point.ball_matrix(pair.A.matrix) * point.ball(T)).exp() * point.ball_matrix(problem.start.matrix)
        d = point.ball_matrix(problem.goal.matrix) - free
    return V * (V.transpose() * W * V).solve(V.transpose() * d)


def digits_lost(problem: SteeringProblem, eta: Named) -> int:
    """Return the digits that cancel in the final state, as they do if an unstable mode grows for a long time."""
    matrices = problem.steps.W, eta, problem.steps.E, problem.start, problem.goal
    with ctx.workprec(CANCELLATION_BITS):
        W, size, E, start, goal = (max(abs(SamplePoint().ball(x)).mid() for x in M.matrix) for M in matrices)
        if not start + goal > 0:
            return 0
        return ceil(float(((W * size + E * start) / (start + goal) + 1).log() / arb(10).log()))


def _arrival(problem: SteeringProblem, reached: Term, *, is_approximate: bool) -> Equation:
    sides = reached, problem.goal.written, problem.goal
    return ApproximateEquation(sides, scale=list(problem.start.matrix)) if is_approximate else Equation(sides)


def discrete_input(problem: SteeringProblem, eta: Named, *, is_approximate: bool) -> SteeringInput:
    assert isinstance(problem.steps, SumGramian)
    pair, weights, steps = problem.rank_test.pair, problem.steps.blocks.T @ eta, problem.time.scalar.integer or 0
    m, states = pair.channels, [problem.start.matrix]
    u = Matrix.build(m, steps, lambda i, j: weights.matrix[(steps - 1 - j) * m + i, 0])
    for k in range(steps):
        states.append(pair.A.matrix @ states[-1] + pair.B.matrix @ u.column(k))
    arrival = _arrival(problem, Named(f"x({steps})", LiteralTerm(states[-1])), is_approximate=is_approximate)
    visited = Matrix.blocks([[*states[:-1], problem.goal.matrix]])
    pulses = sum((u.column(k) * impulse(DISCRETE.time - k) for k in range(steps)), Matrix.zeros(m, 1))
    return SteeringInput(
        u=given("U", LiteralTerm(u, "entries")),
        signal=Named("u(k)", LiteralTerm(pulses)),
        state=given("X", LiteralTerm(visited, "entries")),
        checks={"the recursion": (arrival,)},
        weights=work_out(weights, form="entries"),
    )


def continuous_input(problem: SteeringProblem, eta: Named, *, is_approximate: bool) -> SteeringInput:
    pair, steps, T, domain = problem.rank_test.pair, problem.steps, problem.time.scalar, CONTINUOUS
    Phi = steps.route.steps if isinstance(steps, IntegralGramian) else interpolation_steps(pair.A, domain, full=False)
    backwards = (Phi.result.matrix @ pair.B.matrix).T @ eta.matrix
    forwards = backwards.map(lambda f: domain.expand_phases(evaluate(f, domain.time, T - domain.time)))
    rates = (value * T for group in steps.groups for value in group.roots.values)
    is_stiff = any(not rate.symbols and abs(fraction_parts(rate)[0]) > MAX_TIME_CONSTANTS for rate in rates)
    is_backwards = is_stiff or any(group.named for group in steps.groups)
    if is_approximate and not is_backwards:
        forwards = forwards.map(lambda f: total(y * approximate_scalar(c, problem.digits) for y, c in domain.parts(f)))
    u = Named("u(t)", LiteralTerm(forwards)) if is_backwards else named_signal("u", forwards, domain)
    if is_backwards or isinstance(steps, NumericGramian):
        end = _arrival(problem, steps.E @ problem.start + steps.W @ eta, is_approximate=is_approximate)
        checks: dict[str, tuple[Equation, ...]] = {"Lyapunov's equation": (steps.identity,), "the end": (end,)}
        v = named_signal("v", backwards, domain) if is_backwards else None
        return SteeringInput(u, u, None, checks, backwards=v)
    drive = problem.start.matrix + pair.B.matrix @ forwards.map(lambda f: transform(f, domain))
    state = named_signal("x", inverse_transform(inverse(pencil(pair.A.matrix, domain.x)) @ drive, domain), domain)
    reached = FunctionValue("x", problem.time, state.matrix.map(lambda f: evaluate(f, domain.time, T)))
    return SteeringInput(u, u, state, {"the response": (_arrival(problem, reached, is_approximate=is_approximate),)})
