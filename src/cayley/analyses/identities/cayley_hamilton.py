"""Verify the Cayley-Hamilton theorem for a constant or time-varying matrix, and blockwise for a rectangular one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic, methods
from cayley.analyses.identities.horner import (
    HornerSteps,
    NumericCheck,
    has_long_powers,
    horner_formula,
    horner_steps,
    numeric_check,
)
from cayley.analyses.identities.rectangular import RectangularPartition, partition_matrix, read_square_block
from cayley.analyses.steps.spectrum.characteristic import (
    CharacteristicSteps,
    characteristic_steps,
    matrix_powers,
    monic_sum,
)
from cayley.analyses.steps.state_space import named_matrix
from cayley.equations.equation import Equation, equal
from cayley.equations.terms import LiteralTerm, Named, Term, Zero
from cayley.reading.options import read_integers

MAX_SHIFT = 20


@dataclass(frozen=True)
class ShiftedIdentity:
    """The identity Σ a_i A^(i + shift) = 0. `weighted` lists its terms if they are too long for one line."""

    shift: int
    blocks: tuple[Equation, ...]
    weighted: tuple[Equation, ...]
    sum: Equation
    statement: Equation


@dataclass(frozen=True)
class CayleyHamilton(Derivation):
    """The identities of a matrix. `sinusoids` gives a short label to each recurring sine and cosine."""

    A: Named
    is_long: bool
    partition: RectangularPartition | None
    characteristic: CharacteristicSteps
    polynomial_and_factors: Equation
    sinusoids: list[tuple[Scalar, str]]
    products: list[Equation]
    horner: HornerSteps | None
    in_numbers: NumericCheck | None
    identities: list[ShiftedIdentity]
    characteristic_polynomial: Named
    coefficients: tuple[Named, ...]
    residual: Term
    blocks: dict[str, Term] | None


def derive(task: Task) -> CayleyHamilton:
    M, is_varying = named_matrix(task.system, "A"), bool(task.system.varies_with)
    partition = None if M.matrix.is_square else partition_matrix(M, task.options["columns"] or task.options["rows"])
    A = partition.A_1 if partition else M
    shifts = task.options["shifts"] or ((0, 1) if is_varying and not partition else (0,))
    n = A.matrix.height
    phi = characteristic_steps(A, task.system.variable, full=task.full)
    powers, products = matrix_powers(A, n + max(shifts) + (partition.excess if partition else 0))
    is_nested = n > 1 and (
        task.method == "horner" or (task.method == "auto" and not partition and has_long_powers(A, powers[n]))
    )
    identities = []
    blocks: dict[str, Term] = {}
    for k in shifts:
        for p, q in [(k + partition.excess, k + partition.excess - 1), (k, k)] if partition else [(k, k)]:
            indices = [(p + i, q + i) for i in range(n + 1)]
            terms = {f"{i},{j}": partition.block(powers, i, j) for i, j in indices} if partition else {}
            summands = list(terms.values()) or powers[k : k + n + 1]
            identities.append(_identity(k, phi.a, summands, is_varying or is_nested, bool(partition)))
            blocks |= terms
    sample = numeric_check(A, phi.a) if is_nested else None
    a = phi.a if is_varying else [c.written for c in phi.a]
    checks = {"powers in numbers": (sample.sum,)} if sample else {"nested evaluation": (horner_formula(A, a),)}
    return CayleyHamilton(
        A=A,
        is_long=is_varying or is_nested,
        partition=partition,
        characteristic=phi,
        polynomial_and_factors=equal(phi.polynomial, phi.polynomial.written, phi.factors.sides[-1]),
        sinusoids=_sinusoids(M.matrix),
        products=products,
        horner=horner_steps(A, phi.a) if is_nested else None,
        in_numbers=sample,
        identities=identities,
        characteristic_polynomial=phi.polynomial,
        coefficients=phi.a,
        residual=identities[0].sum.sides[0],
        blocks=blocks or None,
        checks={**checks, **({"padded with zeros": partition.padded(phi.a)} if partition else {})},
    )


def _identity(
    shift: int, a: Sequence[Named], terms: Sequence[Term], is_varying: bool, in_blocks: bool
) -> ShiftedIdentity:
    formula = monic_sum(a, terms)
    working, shape = formula.substituted(), formula.matrix.shape
    weighted = [c * term for c, term in zip(a, terms, strict=False)][::-1] if is_varying else []
    return ShiftedIdentity(
        shift=shift,
        blocks=tuple(equal(term, term.substituted()) for term in reversed(terms) if in_blocks),
        weighted=tuple(equal(term, LiteralTerm(term.value, "entries")) for term in weighted),
        sum=Equation((formula, *[working] * (not is_varying), LiteralTerm(Matrix.zeros(*shape))), working),
        statement=equal(formula if is_varying else monic_sum([c.written for c in a], terms), Zero(*shape)),
    )


def _sinusoids(A: Matrix) -> list[tuple[Scalar, str]]:
    generators = [g for entry in A for g in entry.generators if g.kind in (Kind.SIN, Kind.COS) and g.inputs[0].symbols]
    arguments = sorted({g.name for g in generators})
    subscripts = {name: f"_{k}" * (len(arguments) > 1) for k, name in enumerate(arguments, 1)}
    sinusoids = sorted(set(generators), key=lambda g: (g.name, g.kind)) if len(generators) > 1 else []
    return [(Scalar.generated_by(g), g.kind.name[0] + subscripts[g.name]) for g in sinusoids]


ANALYSIS = Analysis(
    listing=(Topic.IDENTITIES, 10),
    summary="The characteristic polynomial, and the sums of powers that vanish. A may vary, and may be rectangular.",
    derive=derive,
    needs=("A",),
    supports=("varying",),
    options=(
        Option(
            "shifts",
            "the k for which to show the sum of a_i A^(i+k); 0, and 1 too if A is square and varies",
            lambda node, _: read_integers(node, "shifts", 0, MAX_SHIFT),
        ),
        Option(
            "columns",
            "those of a wide A that make A_1; the first by default",
            partial(read_square_block, of_rows=False),
        ),
        Option(
            "rows", "those of a tall A that make A_1; the first by default", partial(read_square_block, of_rows=True)
        ),
        methods("powers", "horner"),
    ),
    answers=(
        Answer("characteristic_polynomial", "det(sI - A), or of A_1", "expression", monic=True),
        Answer("coefficients", "its a_0, …, a_(n-1)", "list"),
        Answer("residual", "the first sum that must vanish", "matrix"),
        Answer("blocks", "for a rectangular A: [A_1^p, A_1^q A_2], or [A_1^p; A_2 A_1^q], under the key p,q", "table"),
    ),
)
