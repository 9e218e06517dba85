"""The input and output directions of the poles and zeros of a transfer matrix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import independent_columns, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import common_denominator, divides
from cayley.algebra.roots import conjugate, reduce_to_polynomial
from cayley.analyses.specialisation import evaluate_rational
from cayley.analyses.steps.linear.elimination import primitive_vector
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.analyses.steps.state_space import has_complex_entries
from cayley.analyses.transfer.coprime_fraction import CoprimeReduction, reduce_to_coprime
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import LiteralTerm, Named, Zero, lift


@dataclass(frozen=True)
class PoleZeroDirections:
    """The directions of one pole or zero. They are columns, except that the output directions of a zero are rows.

    At a zero, `matrices` holds the value of T, or of its two coprime numerators if the zero is also a pole. At a pole
    it holds the coefficient of the highest power in the partial-fraction expansion.
    """

    point: Scalar
    has_a_conjugate: bool
    matrices: tuple[Named, ...]
    inputs: tuple[Named, ...]
    outputs: tuple[Named, ...]
    checks: tuple[Equation, ...] = ()

    @property
    def statements(self) -> list[Equation | Named]:
        return [given("s_0", self.point), *self.inputs, *self.outputs]


@dataclass(frozen=True)
class _Transfer:
    """A transfer matrix with its least common denominator d."""

    T: Matrix
    d: Scalar
    x: Scalar

    @cached_property
    def fractions(self) -> list[CoprimeReduction]:
        """The left and right coprime fractions."""
        return [reduce_to_coprime(self.T, self.x, is_left=side) for side in (True, False)]


@pause_recording()
def pole_zero_directions(
    T: Matrix, poles: Sequence[RootGroup], zeros: Sequence[RootGroup], x: Scalar
) -> tuple[tuple[PoleZeroDirections, ...], tuple[PoleZeroDirections, ...]]:
    """Return the directions of the poles, and those of the zeros."""
    d, is_real = common_denominator(T, x), not has_complex_entries(T)
    transfer = _Transfer(T, d, x)
    at_poles = (_of_pole(transfer, group.roots.factor, *point) for group in poles for point in _points(group, is_real))
    at_zeros = (_of_zero(transfer, group.roots.factor, *point) for group in zeros for point in _points(group, is_real))
    return tuple(at_poles), tuple(at_zeros)


def _points(group: RootGroup, is_real: bool) -> Iterator[tuple[Scalar, bool]]:
    """Yield each root and whether its conjugate is a root too, in which case the conjugate is skipped."""
    left = list(group.roots.values)
    while left:
        point = left.pop(0)
        mirrored = conjugate(point) if is_real and not (group.named and point.symbols) else point
        yield point, mirrored in left
        left = [other for other in left if other != mirrored]


def _at(M: Matrix, x: Scalar, point: Scalar) -> Matrix:
    return M.map(lambda f: reduce_to_polynomial(evaluate_rational(f, x, point)))


def _vectors(letter: str, columns: Matrix, *, as_rows: bool = False) -> tuple[Named, ...]:
    """Name the columns, and scale each to start with 1 if it involves roots without a closed form."""
    vectors = (columns.column(j) for j in range(columns.width))
    scaled = [(v / next(c for c in v if not is_zero(c))).map(reduce_to_polynomial) for v in vectors]
    scaled = [v if any(g.kind is Kind.ROOT for c in v for g in c.generators) else primitive_vector(v) for v in scaled]
    labels = [letter] if len(scaled) == 1 else [f"{letter}_{j}" for j in range(1, len(scaled) + 1)]
    written = (LiteralTerm(v.T if as_rows else v, "entries") for v in scaled)
    return tuple(map(given, labels, written))


def _of_pole(transfer: _Transfer, factor: Scalar, point: Scalar, has_a_conjugate: bool) -> PoleZeroDirections:
    T, d, x = transfer.T, transfer.d, transfer.x
    order = next(k for k in count(1) if not divides(factor ** (k + 1), d, x))
    slope = evaluate(derivative(factor, x), x, point)
    R = given("R", LiteralTerm((_at(T * factor**order, x, point) / slope**order).map(reduce_to_polynomial), "entries"))
    outputs = _vectors("v", R.matrix.select(columns=independent_columns(R.matrix)[0]))
    inputs = _vectors("u", R.matrix.select(independent_columns(R.matrix.T)[0]).T.map(_conjugated))
    if not any(g.kind is Kind.ROOT for g in point.generators):
        # At the pole, these directions are null vectors of the denominators of the coprime fractions.
        left, right = (lift(_at(fraction.D, x, point)) for fraction in transfer.fractions)
        for product in (*(left @ v for v in outputs), *(lift(u.matrix.map(_conjugated).T) @ right for u in inputs)):
            equal(product, Zero(*product.matrix.shape))
    return PoleZeroDirections(point, has_a_conjugate, (R,), inputs=inputs, outputs=outputs)


def _conjugated(x: Scalar) -> Scalar:
    """Conjugate x if possible. The input that a matrix amplifies most is the conjugate of its row."""
    return x if any(g.kind is Kind.ROOT and g.symbols for g in x.generators) else conjugate(x)


def _of_zero(transfer: _Transfer, factor: Scalar, point: Scalar, has_a_conjugate: bool) -> PoleZeroDirections:
    sides, x = {"T_0": transfer.T}, transfer.x
    if divides(factor, transfer.d, x):
        sides = {"N_l": transfer.fractions[0].N, "N_r": transfer.fractions[1].N}
    matrices = tuple(given(label, LiteralTerm(_at(M, x, point), "entries")) for label, M in sides.items())
    left, right = matrices[0], matrices[-1]
    inputs, outputs = _vectors("u", kernel(left.matrix)), _vectors("w", kernel(right.matrix.T), as_rows=True)
    products = [*(left @ u for u in inputs), *(w @ right for w in outputs)]
    checks = tuple(equal(product, Zero(*product.matrix.shape)) for product in products)
    return PoleZeroDirections(point, has_a_conjugate, matrices, inputs=inputs, outputs=outputs, checks=checks)
