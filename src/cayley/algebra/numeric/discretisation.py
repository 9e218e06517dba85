"""Approximate exp(AT) and its integral by rationals, for computations in which the exact entries would swell.

Rounding each entry would lose what the verdicts rest on: ranks, repeated poles, and poles on the unit circle. So the
polynomial f with exp(AT) = f(A) is rounded, and the sampled pair stays an exact function of A.
"""

from flint import acb, arb, arb_mat, ctx, fmpq_mat, fmpq_poly

from cayley.algebra.field.scalar import Scalar, rationals, variable
from cayley.algebra.forms.minimal import polynomial_at
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric import precision
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.decimals import ball_to_rational
from cayley.algebra.polynomials import from_coefficients

_S = fmpq_poly([0, 1])
_BITS_PER_DIGIT = 8


def approximate_sampled_pair(A: Matrix, B: Matrix, T: Scalar, G: Matrix, H: Matrix) -> tuple[Matrix, Matrix] | None:
    """Approximate G and H, with each entry and det G correct to `SAMPLED_DIGITS`, or return None if that is too costly.

    A must be rational, and T must not be a period at which two eigenvalues of A have the same image.
    """
    assert A.numbers is not None
    with ctx.workprec(precision.ESTIMATE_BITS):
        decades = abs(SamplePoint().ball(A.trace() * T)) / arb(10).log()
    if not decades < precision.MAX_SAMPLED_DIGITS:
        return None
    modulus, x = _S * A.numbers.minpoly(), variable("s")

    def attempt() -> tuple[Matrix, Matrix] | None:
        f = _rounded_exponential(modulus, SamplePoint().ball(T).real, ctx.prec // _BITS_PER_DIGIT)
        f = _preserve_unit_circle(f, modulus)
        near, integral = (polynomial_at(from_coefficients(rationals(p.coeffs()), x), A, x) for p in (f, (f - 1) // _S))
        is_close = _are_close(near, G) and _are_close(integral @ B, H) and _has_determinant(near, A.trace() * T)
        return (near, integral @ B) if is_close else None

    digits = precision.APPROXIMATION_DIGITS + int(float(decades))
    counts = precision.doubling_precisions(digits, precision.MAX_SAMPLED_DIGITS)
    return precision.refine(attempt, (_BITS_PER_DIGIT * count for count in counts))


def _rounded_exponential(modulus: fmpq_poly, T: arb, digits: int) -> fmpq_poly:
    """Return exp(sT) modulo the polynomial, as the first column of the exponential of multiplication by sT."""
    n = modulus.degree()
    shift = fmpq_mat([[int(i == j + 1) if j < n - 1 else -modulus[i] for j in range(n)] for i in range(n)])
    column = (arb_mat(shift) * T).exp()
    return fmpq_poly([ball_to_rational(column[i, 0], digits) for i in range(n)])


def _preserve_unit_circle(f: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """Adjust the last digits of f so that f(λ)f(-λ) = 1 if both λ and -λ are roots, as on the imaginary axis."""
    paired = modulus.gcd(modulus(-_S))
    _, inverse, _ = ((1 + f(-_S)) % paired).xgcd(paired)
    return f + ((1 + f) * inverse - f) % paired


def _is_close(near: acb, true: acb) -> bool:
    return (near.is_zero() and true.contains(0)) or abs(near - true) < abs(true) * arb(10) ** -precision.SAMPLED_DIGITS


def _are_close(near: Matrix, true: Matrix) -> bool:
    point = SamplePoint()
    return all(_is_close(point.ball(a), point.ball(b)) for a, b in zip(near, true, strict=True) if b)


def _has_determinant(G: Matrix, exponent: Scalar) -> bool:
    """Return whether det G ≈ exp(exponent). This tests fast modes, which are too small to show in any entry."""
    return _is_close(SamplePoint().ball_matrix(G).det(), SamplePoint().ball(exponent).exp())
