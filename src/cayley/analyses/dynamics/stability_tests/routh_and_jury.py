"""The Routh and Jury tables. Each first column is checked against the Hurwitz or Schur-Cohn determinants."""

from dataclasses import dataclass

from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import ZERO, Scalar, total
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients
from cayley.algebra.regions.routh import RootCount, RouthRow, count_from_table, routh_table
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import det, leading_minors
from cayley.equations.terms import LiteralTerm, Named, TableTerm, Term, expanded, lift, multiply


@dataclass(frozen=True)
class RouthSpecialCase:
    """The treatment of a zero row, or of a row that starts with zero, in the Routh table."""

    row: RouthRow
    before: Scalar  # The auxiliary polynomial, or the row that starts with zero.
    after: Equation  # The row that replaces it.


@dataclass(frozen=True)
class RouthTest:
    """The Routh table of a polynomial, with its Hurwitz matrix."""

    polynomial: Term
    table: TableTerm
    example: Equation | None  # The working for the first computed entry.
    repairs: tuple[RouthSpecialCase, ...]
    column: list[Scalar]
    count: RootCount | None  # None if the signs depend on parameters.
    matrix: Named
    minors: tuple[Equation, ...]

    @property
    def has_zero_row(self) -> bool:
        return any(repair.row.repair == "derivative" for repair in self.repairs)


@dataclass(frozen=True)
class JuryTest:
    """The Jury table of a polynomial, with its Schur-Cohn matrix."""

    table: TableTerm
    ratios: tuple[Named, ...]
    column: list[Scalar]
    breaks_down: bool  # True if the table ends at a zero leading entry, the last of `column`.
    necessary: list[Scalar]
    matrix: Named
    minors: tuple[Equation, ...]


def _table(rows: list[list[Scalar]], labels: list[str]) -> TableTerm:
    width = max(map(len, rows))
    blank = frozenset((i, j) for i, row in enumerate(rows) for j in range(len(row), width))
    return TableTerm(Matrix([*row, *[ZERO] * (width - len(row))] for row in rows), tuple(labels), blank=blank)


def _leading_minors(M: Matrix, column: list[Scalar]) -> tuple[Equation, ...]:
    minors = leading_minors(M)[: len(column)]
    return tuple(
        equal(Named(f"Δ_{k}", LiteralTerm(minor.value)), minor.value, multiply(map(lift, column[:k])))
        for k, minor in enumerate(minors, 1)
    )


def routh_test(p: Term, x: Scalar) -> RouthTest:
    rows, a = routh_table(p.scalar, x), coefficients(p.scalar, x)[::-1]
    example = None
    if len(rows) > 2 and not rows[1].repair:
        above = Matrix([rows[0].entries[:2], (*rows[1].entries, ZERO)[:2]])
        example = equal(
            lift(-1 / above[1, 0]) * det(LiteralTerm(above, "entries")), (rows[2].found or rows[2].entries)[0]
        )
    n, sound = len(a) - 1, next((k for k, row in enumerate(rows) if row.repair), len(rows) - 1)
    hurwitz = Matrix.build(n, n, lambda i, j: a[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else 0)
    return RouthTest(
        polynomial=p,
        table=_table([list(row.entries) for row in rows], [f"{x.generator.name}^{row.power}" for row in rows]),
        example=example,
        repairs=tuple(_special_case(row, rows[k - 1], x) for k, row in enumerate(rows) if row.repair),
        column=[row.entries[0] for row in rows],
        count=count_from_table(rows),
        matrix=given("H", LiteralTerm(hurwitz, "entries")),
        minors=_leading_minors(hurwitz, [(row.found or row.entries)[0] for row in rows[1 : sound + 1]]),
    )


def _special_case(row: RouthRow, above: RouthRow, x: Scalar) -> RouthSpecialCase:
    def polynomial(power: int, entries: tuple[Scalar, ...]) -> Scalar:
        return total(entry * x ** (power - 2 * j) for j, entry in enumerate(entries))

    used = expanded(polynomial(row.power, row.entries))
    if row.repair == "derivative":
        return RouthSpecialCase(row, polynomial(above.power, above.entries), equal(used))
    original = polynomial(row.power, row.found)
    return RouthSpecialCase(row, original, equal(expanded(1 + (-(x**2)) ** row.zeros) * expanded(original), used))


def jury_test(p: Scalar, x: Scalar) -> JuryTest:
    """Build the table. Each row is the previous one minus the multiple of its reverse that cancels its last entry."""
    a = coefficients(p, x)
    n, rows, ratios = len(a) - 1, [a[::-1]], []
    while len(row := rows[-1]) > 1 and not is_zero(row[0]):
        ratios.append(define(f"α_{len(row) - 1}", lift(row[-1]) / lift(row[0])))
        rows.append([u - ratios[-1].scalar * v for u, v in zip(row[:-1], row[::-1], strict=False)])
    first, second = (Matrix([c[i - j] if i >= j else 0 for j in range(n)] for i in range(n)) for c in (a[::-1], a))
    column, (U, V) = [row[0] for row in rows[1:]], (LiteralTerm(M, "entries") for M in (first, second))
    schur_cohn = U @ U.T - V @ V.T
    return JuryTest(
        table=_table(rows, [f"{x.generator.name}^{len(row) - 1}" for row in rows]),
        ratios=tuple(ratios),
        column=column,
        breaks_down=is_zero(rows[-1][0]),
        necessary=[1 - a[0], 1 + a[0], evaluate(p, x, 1), evaluate(p, x, -1) * (-1) ** n] if n else [],
        matrix=given("H", LiteralTerm(schur_cohn.value, "entries"), schur_cohn),
        minors=_leading_minors(schur_cohn.matrix, column),
    )
