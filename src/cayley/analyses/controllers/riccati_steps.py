"""The solution of the algebraic Riccati equation, entry by entry or from the Hamiltonian matrix."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from flint import acb_mat, arb

from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.functions import IMAGINARY, real_and_imaginary
from cayley.algebra.field.scalar import ONE, ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.forms.minimal import polynomial_at
from cayley.algebra.linear.elimination import kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.structure import Structure
from cayley.algebra.numeric.approximation import approximate_enclosure, approximate_scalar, without_noise
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.precision import APPROXIMATION_DIGITS
from cayley.algebra.polynomials import coefficients, degree
from cayley.algebra.riccati import RiccatiEquation
from cayley.algebra.roots import FactorRoots
from cayley.analyses.steps.linear.elimination import are_simple, primitive_vector
from cayley.analyses.steps.linear.lyapunov_equation import symmetric_matrix, unknown_entries, upper_triangle
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.equations.equation import ApproximateEquation, Equation, define, equal, given
from cayley.equations.functions import BoundTerm, det
from cayley.equations.terms import (
    BlockMatrix,
    LiteralTerm,
    Named,
    RewrittenTerm,
    Term,
    Zero,
    expanded,
    identity,
    lift,
    ruled_matrix,
)

MAX_STATES_BY_HAND = 3
MAX_VECTORS_SHOWN = 6


@dataclass(frozen=True)
class RiccatiEntry:
    """One entry of the Riccati equation, solved for one unknown."""

    place: tuple[int, int]
    equation: Equation
    value: Equation
    other: Term | None  # The rejected root of a quadratic equation.


@dataclass(frozen=True)
class EntrywiseSteps:
    """The working for a Riccati equation whose entries give the unknowns one at a time."""

    unknown: Named
    left: Equation
    uncoupled: tuple[Equation, ...]  # The entries that are zero because they link decoupled groups of states.
    steps: tuple[RiccatiEntry, ...]
    method: str = "entries"


@dataclass(frozen=True)
class HamiltonianSteps:
    """The working for a Riccati equation by the stable invariant subspace of its Hamiltonian matrix or pencil."""

    matrices: tuple[Named, ...]
    polynomial: Equation
    V: Named | None = None  # The stable eigenvectors, in real form.
    quotient: Equation | None = None
    factor: Named | None = None  # The stable factor φ_s of the polynomial, which is used if there is no V.
    kernel: Named | None = None  # The matrix φ_s(H), whose kernel is the stable subspace.
    method: str = "hamiltonian"


def entrywise_steps(problem: RiccatiEquation, left_side: Callable[[Term], Term], P: Matrix) -> EntrywiseSteps | None:
    """Return the working, or None unless the unknowns follow one at a time. The known P selects between roots."""
    n = P.height
    if n > MAX_STATES_BY_HAND - problem.is_discrete:
        return None
    p = dict(zip(upper_triangle(n), unknown_entries("P", n), strict=True))
    values = {x.generator: P[place] for place, x in p.items()}
    coupled = Matrix.build(n, n, lambda i, j: int(bool(problem.A[i, j] or problem.G[i, j] or problem.Q[i, j])))
    decoupled = [(i, j) for i, j in p if not any(i in part and j in part for part in Structure(coupled).parts)]
    unknown = given("P", symmetric_matrix(n, [ZERO if place in decoupled else x for place, x in p.items()]))
    left, known, steps = left_side(unknown), {p[place].generator: ZERO for place in decoupled}, []
    while len(known) < len(p):
        choices = []
        for place in p:
            f = substitute(left.matrix[place], known).numerator
            if len(left_over := [Scalar.generated_by(g) for g in f.symbols if g in values]) == 1:
                choices.append((degree(f, left_over[0]), place, f, left_over[0]))
        if not choices or (best := min(choices, key=lambda offer: offer[:2]))[0] > 2:
            return None
        _, (i, j), f, x = best
        value, c = values[x.generator], coefficients(f, x)
        other = -c[1] / c[2] - value if len(c) == 3 else value
        equation = equal(BoundTerm(expanded(f), values), 0)
        stated = equal(BoundTerm(lift(x), values), value)
        steps.append(RiccatiEntry((i + 1, j + 1), equation, stated, None if is_zero(other - value) else lift(other)))
        known[x.generator] = value
    uncoupled = tuple(equal(BoundTerm(lift(p[place]), values), 0) for place in decoupled)
    return EntrywiseSteps(unknown, equal(left, LiteralTerm(left.value, "entries")), uncoupled, tuple(steps))


def hamiltonian_steps(
    problem: RiccatiEquation, terms: tuple[Named, Named, Named], P: Named, loop: Matrix, *, is_approximate: bool
) -> HamiltonianSteps:
    """Derive the known solution P from the stable invariant subspace. `terms` are A, G and Q."""
    (A, G, Q), n, x = terms, loop.height, problem.x
    if problem.is_discrete:
        L = define("L", BlockMatrix(((identity(n), G), (Zero(n, n), A.T))))
        M = define("M", BlockMatrix(((A, Zero(n, n)), (-Q, identity(n)))))
    else:
        L, M = identity(2 * n), define("H", BlockMatrix(((A, -G), (-Q, -A.T))))
    polynomial = equal(RewrittenTerm(problem.polynomial, det(lift(x) * L - M)), expanded(problem.polynomial))
    steps = HamiltonianSteps((L, M) if problem.is_discrete else (M,), polynomial)
    if top := _eigenvectors(problem, loop, is_approximate=is_approximate):
        columns = Matrix.blocks([[top[0]], [P.matrix @ top[0]]])
        columns = without_noise(columns) if is_approximate else columns
        V = given("V", ruled_matrix(columns, [n, n], [n], "entries"))
        kind = ApproximateEquation if is_approximate else Equation
        kind((M @ V, L @ V @ top[1]))
        V_1, V_2 = (
            Named(f"V_{k + 1}", LiteralTerm(columns.select(range(k * n, k * n + n)), "entries")) for k in (0, 1)
        )
        working = (formula := V_2 @ V_1.inv()).substituted()
        return replace(steps, V=V, quotient=kind((P, formula, working, P.written), working))
    if is_approximate:
        return steps
    factor = given(f"φ_s({x.generator.name})", expanded(characteristic_polynomial(loop, x)))
    N = None if problem.is_discrete else polynomial_at(factor.scalar, M.matrix, x)
    shown = given("φ_s(H)", ruled_matrix(N, [2 * n], [n, n], "entries")) if N and are_simple(N) else None
    return replace(steps, factor=factor, kernel=shown)


def _eigenvectors(problem: RiccatiEquation, loop: Matrix, *, is_approximate: bool) -> tuple[Matrix, Matrix] | None:
    """Return the closed-loop eigenvectors, which are the upper half of V, and the real modal form of the loop."""
    if loop.height > MAX_VECTORS_SHOWN or not (is_approximate or all(x.rational is not None for x in loop)):
        return None
    columns, cells = list[Matrix](), list[Matrix]()
    for value, count in problem.stable_roots:
        if count > 1 or not (is_approximate or set(value.generators) <= {IMAGINARY.generator}):
            return None
        sigma, omega = real_and_imaginary(point := approximate_scalar(value) if is_approximate else value)
        if sign(omega) != -1:
            shifted = loop - Matrix.identity(loop.height) * point
            v = _inverse_iteration(shifted) if is_approximate else primitive_vector(kernel(shifted))
            columns += _parts(v)[: 2 if omega else 1]
            cells.append(Matrix([[sigma, omega], [-omega, sigma]] if omega else [[sigma]]))
    return Matrix.blocks([columns]), Matrix.block_diagonal(cells)


def _inverse_iteration(shifted: Matrix) -> Matrix:
    """Return an approximate null vector of a nearly singular matrix, scaled so that its largest entry is 1."""
    n = shifted.height
    moved = shifted + Matrix.identity(n) / 10**APPROXIMATION_DIGITS

    def enclose(point: SamplePoint) -> acb_mat:
        M = point.ball_matrix(moved)
        v = M.solve(M.solve(acb_mat([[arb(k + 2).sqrt()] for k in range(n)])))
        return v / max(v.entries(), key=lambda ball: abs(ball).mid())

    v = approximate_enclosure(enclose)
    real, imaginary = (without_noise(part, [ONE]) for part in _parts(v))
    return real + imaginary * IMAGINARY


def _parts(v: Matrix) -> tuple[Matrix, Matrix]:
    real = v.map(lambda x: real_and_imaginary(x)[0])
    return real, (v - real) / IMAGINARY


def approximate_poles(problem: RiccatiEquation) -> tuple[RootGroup, ...]:
    """Return the stable eigenvalues in decimals. The rounded closed loop would split a repeated one."""
    groups = []
    for value, count in problem.stable_roots:
        sigma, omega = real_and_imaginary(approximate_scalar(value))
        if sign(omega) != -1:
            factor = (problem.x - sigma) ** 2 + omega**2 if omega else problem.x - sigma
            spread = omega * IMAGINARY if omega else None
            a = tuple(coefficients(factor, problem.x))
            groups.append(RootGroup(FactorRoots(factor, a, multiplicity=count, centre=sigma, spread=spread)))
    return tuple(groups)
