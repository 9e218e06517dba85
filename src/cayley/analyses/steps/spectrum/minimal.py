"""The minimal polynomial ψ = φ/D, where D is the gcd of the minors of order n - 1 of sI - A."""

from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from cayley._errors import CheckError
from cayley.algebra import polynomials
from cayley.algebra.characteristic import characteristic_polynomial, pencil, pencil_adjugate
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar, product
from cayley.algebra.field.zeros import critical_factors, distinct, is_zero
from cayley.algebra.forms.minimal import (
    apply_polynomial,
    candidate_vectors,
    krylov_matrix,
    minimal_polynomial,
    polynomial_at,
)
from cayley.algebra.linear.elimination import independent_columns
from cayley.algebra.linear.elimination import rank as rank_of
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.structure import Structure
from cayley.algebra.polynomials import coprimeness_conditions, degree, factorise
from cayley.analyses.steps.linear.elimination import are_simple
from cayley.analyses.steps.rational.divisors import decisive_first
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps, krylov_sequence
from cayley.analyses.steps.spectrum.resolvent import ResolventSteps, resolvent_steps
from cayley.equations.equation import Equation, Nonzero, equal, given, work_out
from cayley.equations.functions import det, gcd, rank
from cayley.equations.terms import LiteralTerm, Named, Zero, factored, hstack, multiply, subterms

MAX_STATES_SHOWN = 4


@dataclass(frozen=True)
class HessenbergMinor:
    """A non-zero constant minor of order n - 1 of sI - A, which exists if A is an unreduced Hessenberg matrix."""

    above: bool  # True if A is zero above its superdiagonal, and false if it is zero below its subdiagonal.
    minor: Equation


@dataclass(frozen=True)
class MinimalPolynomial:
    """The working for the minimal polynomial. A brief derivation lists no minors."""

    characteristic: CharacteristicSteps
    hessenberg: HessenbergMinor | None
    resolvent: ResolventSteps | None  # The adjugate, which lists the minors if there is no shortcut.
    blocks: tuple[tuple[Scalar, list[int]], ...]  # The block sizes by eigenvalue, if A is in Jordan form.
    D: Named
    psi: Named
    is_cyclic: bool
    assumed: tuple[Scalar, ...]


class MinimalityCheck(NamedTuple):
    """The check that ψ(A) = 0, and that no lower degree will do, since some v, Av, … has rank deg ψ."""

    annihilation: Equation
    start: Equation
    rank: Equation

    @property
    def is_worked(self) -> bool:
        return self.annihilation.working is not None

    @property
    def is_generic(self) -> bool:
        """True if the rank of v, Av, … may be lower for some values of the parameters."""
        (columns,) = subterms(self.rank.sides[0])
        with pause_recording():
            return bool(critical_factors([independent_columns(columns.matrix)[1]]))


def minimal_steps(A: Named, x: Scalar, *, full: bool, index: str = "", may_read_off: bool = True) -> MinimalPolynomial:
    """Derive the minimal polynomial. `index` is the subscript of the polynomials of this matrix, as in φ_3."""
    n, of_x, mark = A.matrix.height, f"({x.generator.name})", f"_{index}" * bool(index)
    phi = characteristic_steps(A, x, full=full, letter="φ" + mark, coefficient="c" if index else "a")
    with pause_recording():  # The adjugate, used below, gives fewer conditions than this computation.
        common = phi.polynomial.scalar / minimal_polynomial(A.matrix, x)
    blocks = _block_sizes(phi.shape) if may_read_off and n > 1 else ()
    if blocks:
        equal(product((x - value) ** max(sizes) for value, sizes in blocks), phi.polynomial.scalar / common)
    shortcut = _hessenberg_minor(A.matrix, x) if full and not blocks else None
    resolvent = resolvent_steps(A, phi, x) if full and not (shortcut or blocks) and n > 1 else None
    formulas = []
    if resolvent:
        listed = decisive_first(filter(None, resolvent.adjugate.matrix), lambda items: polynomials.gcd(items, x))
        formulas = [gcd(listed.polynomials, x, listed.count)] * (len(listed.polynomials) > 1)
    D = given(f"D_{n - 1}{of_x}", factored(common), *formulas)
    psi = given("ψ" + mark + of_x, factored(phi.polynomial.scalar / common), phi.polynomial / D)
    return MinimalPolynomial(
        characteristic=phi,
        hessenberg=shortcut,
        resolvent=resolvent,
        blocks=blocks,
        D=D,
        psi=psi,
        is_cyclic=common == 1,
        assumed=_minimality_conditions(A.matrix, x) if any(entry.symbols for entry in A.matrix) else (),
    )


def _block_sizes(shape: Structure) -> tuple[tuple[Scalar, list[int]], ...]:
    """Return each eigenvalue of a matrix in Jordan form with the sizes of its blocks."""
    blocks = shape.jordan or []
    values = distinct(block.value for block in blocks)
    return tuple((value, [len(block.places) for block in blocks if block.value == value]) for value in values)


def _hessenberg_minor(A: Matrix, x: Scalar) -> HessenbergMinor | None:
    n = A.height
    for above, M in ((True, A), (False, A.T)):
        is_banded = all(is_zero(M[i, j]) for i in range(n) for j in range(i + 2, n))
        if n > 1 and is_banded and not any(is_zero(M[i, i + 1]) for i in range(n - 1)):
            minor = det(LiteralTerm(pencil(A, x).without(*((n - 1, 0) if above else (0, n - 1))), "entries"))
            return HessenbergMinor(above, Nonzero(equal(minor, minor.value)).equation)
    return None


def _minimality_conditions(A: Matrix, x: Scalar) -> tuple[Scalar, ...]:
    adjugate = pencil_adjugate(A, x)
    common = polynomials.gcd(adjugate, x)
    return tuple(coprimeness_conditions(list(adjugate / common), characteristic_polynomial(A, x) / common, x))


def cyclicity_verdict(A: Matrix, x: Scalar) -> tuple[bool, tuple[Scalar, ...]]:
    """Return whether A is cyclic, and the expressions that must be non-zero for that verdict to hold.

    A matrix that is not cyclic for generic parameters is not cyclic for any.
    """
    is_cyclic = degree(minimal_polynomial(A, x), x) == A.height
    return is_cyclic, _minimality_conditions(A, x) if is_cyclic and any(entry.symbols for entry in A) else ()


@pause_recording()
def minimality_check(A: Named, psi: Named, x: Scalar) -> MinimalityCheck:
    n, d = A.matrix.height, degree(psi.scalar, x)
    starts = (v for v in candidate_vectors(n) if rank_of(krylov_matrix(A.matrix, v, d)) == d)
    tried = islice(starts, n if any(entry.symbols for entry in A.matrix) else 1)
    conditions = ((v, independent_columns(krylov_matrix(A.matrix, v, d))[1]) for v in tried)
    start, _ = min(conditions, key=lambda pair: len(critical_factors([pair[1]])), default=(None, None))
    if start is None:
        raise CheckError("a polynomial of lower degree than the minimal one annihilates the matrix")
    # If v, Av, … is a basis, then ψ(A)v = 0 implies ψ(A) = 0.
    is_zero_on_a_basis = d == n and apply_polynomial(psi.scalar, A.matrix, start, x).is_zero
    at_A = Matrix.zeros(n, n) if is_zero_on_a_basis else polynomial_at(psi.scalar, A.matrix, x)
    v, value = given("v", start), Named(f"{psi.label.partition('(')[0]}({A.label})", LiteralTerm(at_A))
    assert v.definition
    annihilation = equal(value, Zero(n, n))
    powers = factorise(psi.scalar, x) if n <= MAX_STATES_SHOWN and are_simple(A.matrix) else []
    if sum(exponent for _, exponent in powers) > 1:
        working = multiply(LiteralTerm(polynomial_at(factor, A.matrix, x), "entries") ** e for factor, e in powers)
        annihilation = Equation((value, working, Zero(n, n)), working)
    return MinimalityCheck(annihilation, v.definition, work_out(rank(hstack(krylov_sequence(A, v, d))), d))
