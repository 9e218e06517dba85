"""Verify the Cayley-Hamilton identity of a matrix pencil."""

from dataclasses import dataclass
from itertools import count

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import first_coefficients
from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic
from cayley.analyses.steps.spectrum.determinant import DeterminantSteps, determinant_steps
from cayley.analyses.steps.state_space import descriptor_matrix, named_matrix
from cayley.equations.equation import Equation, define, equal, given, work_out
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, Zero, add, expanded, lift
from cayley.reading.case import CONTINUOUS_DISCRETE, TIME_DOMAINS


@dataclass(frozen=True)
class CommutingPair:
    """The commuting pair Ē = (cE - B)⁻¹E and B̄ = (cE - B)⁻¹B. `before` is the sum for the original pair."""

    before: Equation
    c: Scalar
    inverse_is: Equation
    E: Named
    B: Named
    commute: Equation


@dataclass(frozen=True)
class PencilIdentity(Derivation):
    E: Named
    B: Named
    orders: tuple[Equation, Equation]
    expansion: DeterminantSteps
    a: tuple[Named, ...]
    is_regular: bool
    transformed: CommutingPair | None
    terms: list[Equation]
    sum: Equation
    statement: Equation
    commute: bool
    determinant: Named
    residual: Term


def derive(task: Task) -> PencilIdentity:
    system, x = task.system, task.system.variable
    E, B = descriptor_matrix(system), named_matrix(system, "B" if system.time == CONTINUOUS_DISCRETE else "A")
    if not B.matrix.is_square:
        raise UnsupportedError(f"{B.label} is {B.matrix.height}×{B.matrix.width}, expected a square matrix")
    n, pencil, commute = B.matrix.height, lift(x) * E - B, (E @ B).matrix == (B @ E).matrix
    p = Named(f"p({x.generator.name})", expanded(determinant(pencil.matrix)))
    a = tuple(given(f"a_{i}", c) for i, c in enumerate(first_coefficients(p.scalar, x, n + 1)))
    is_regular = not is_zero(p.scalar)
    commuting = _commuting_pair(E, B, a, p, x) if is_regular and not commute else None
    pair = (commuting.E, commuting.B) if commuting else (E, B)
    terms, formula = _terms(*pair), _sum(a, *pair)
    needed = [(c, term) for c, term in zip(a, terms, strict=True) if c.scalar]
    return PencilIdentity(
        E=E,
        B=B,
        orders=(work_out(E @ B), work_out(B @ E)),
        expansion=determinant_steps([p, det(pencil)], pencil.matrix, p.written),
        a=a,
        is_regular=is_regular,
        transformed=commuting,
        terms=[equal(term, term.value) for _, term in needed[::-1] if n > 1],
        sum=work_out(formula, Matrix.zeros(n, n)),
        statement=equal(add(c.written * term for c, term in needed[::-1]) if needed else formula, Zero(n, n)),
        commute=commute,
        determinant=given(p.label, p.written, det(pencil)),
        residual=formula,
        checks={"nested evaluation": (_horner_check(a, *pair),)},
        assumed=(evaluate(p.scalar, x, commuting.c),) if commuting else (),
    )


def _terms(E: Named, B: Named) -> list[Term]:
    n = E.matrix.height
    return [Precomputed(B**i @ E ** (n - i)) for i in range(n + 1)]


def _sum(a: tuple[Named, ...], E: Named, B: Named) -> Term:
    return add([c * term for c, term in zip(a, _terms(E, B), strict=True)][::-1])


def _commuting_pair(E: Named, B: Named, a: tuple[Named, ...], p: Named, x: Scalar) -> CommutingPair:
    c = next(c for c in count() if not is_zero(evaluate(p.scalar, x, c)))
    inverse = Precomputed((lift(c) * E - B).inv())
    new_E, new_B = (define(M.label + "\u0304", inverse @ M) for M in (E, B))
    commute = equal(new_E @ new_B, (new_E @ new_B).value, new_B @ new_E)
    before = _sum(a, E, B)
    inverse_is = equal(inverse, inverse.value)
    return CommutingPair(equal(before, LiteralTerm(before.value)), Scalar.of(c), inverse_is, new_E, new_B, commute)


def _horner_check(a: tuple[Named, ...], E: Named, B: Named) -> Equation:
    """Check the identity as ((a_n B + a_(n-1) E)B + a_(n-2) E²)B + …, which has the factors in reverse order."""
    n = len(a) - 1
    inner = a[n] * B + a[n - 1] * E
    for j in range(2, n + 1):
        inner = inner @ B + a[n - j] * E**j
    return equal(inner, Zero(n, n))


ANALYSIS = Analysis(
    listing=(Topic.IDENTITIES, 20),
    summary="The identity of the pair (E, B) of a 2-D system, or (E, A) of a descriptor system.",
    derive=derive,
    needs=("A",),
    times=TIME_DOMAINS,
    supports=("E",),
    asked=("determinant",),
    answers=(
        Answer("commute", "whether the two matrices do", "truth", in_special_cases=True),
        Answer("determinant", "det(Es - B), or det(Es - A)", "expression"),
        Answer("residual", "the sum that must vanish; of the transformed pair if the two do not commute", "matrix"),
    ),
)
