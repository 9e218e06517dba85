"""Print matrices, and factor out a common denominator where that makes them easier to read."""

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.signed import SignedProduct, positive
from cayley.equations.terms import LiteralTerm
from cayley.formulas.nodes import Array, Boxed
from cayley.formulas.typesetting import box_of


def matrix_factors(written: LiteralTerm, scalars: ScalarPrinter) -> SignedProduct:
    matrix = written.matrix
    common = ONE if written.form in ("entries", "short") or written.marks else _common_denominator(matrix, scalars)
    entries = positive(matrix_array(written, matrix, scalars))
    if common == 1:
        return entries
    (factor,) = scalars.terms(1 / common)
    scaled = matrix * (-common if factor.negative else common)
    pulled = positive(*factor.factors, matrix_array(written, scaled, scalars))
    before, after = box_of(entries.magnitude), box_of(pulled.magnitude)
    is_smaller = after.width * after.height <= 0.75 * before.width * before.height and after.width < 30
    return pulled if is_smaller or after.width <= 1.15 * before.width + 2 else entries


def matrix_array(written: LiteralTerm, matrix: Matrix, scalars: ScalarPrinter, brackets: str = "[]") -> Array:
    cells = [[scalars.node(entry, written.form) for entry in row] for row in matrix.rows]
    for i, j in written.marks:
        cells[i][j] = Boxed(cells[i][j])
    return Array(tuple(map(tuple, cells)), brackets, written.row_rules, written.column_rules)


def _common_denominator(matrix: Matrix, scalars: ScalarPrinter) -> Scalar:
    """Return the common denominator if most entries have a denominator and it is not much larger than those, else 1.

    A matrix with an entry 1, such as a companion matrix, usually keeps its form.
    """
    entries = [entry for entry in matrix if entry]
    if all(entry.integer is not None for entry in entries) or (scalars.style.digits and matrix.numbers is not None):
        return ONE
    below = [d for entry in entries if (d := _denominator(entry, whole=not scalars.style.max_exact_digits)) != 1]
    if len(below) < max(2, 0.5 * len(entries)) or (len(below) < 0.8 * len(entries) and ONE in entries):
        return ONE
    common = ONE
    for d in below:
        common *= _denominator(common / d, whole=not scalars.style.max_exact_digits)
    if any(g.kind not in (Kind.PARAMETER, Kind.VARIABLE, Kind.PI) for g in common.generators):
        return ONE
    if scalars.style.digits and not common.symbols:
        return ONE
    return common if common.size <= 1.3 * max(d.size for d in below) + 2 else ONE


def _denominator(x: Scalar, *, whole: bool) -> Scalar:
    """Return the denominator of x. With `whole`, it also clears the fractions in the coefficients."""

    if not whole:
        return x.denominator
    below = x.denominator * x.denominator.coefficient_denominator
    return below * (x * below).coefficient_denominator
