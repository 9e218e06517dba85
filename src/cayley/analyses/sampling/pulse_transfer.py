"""The pulse transfer matrix of a sampled system, and its difference equation."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, log10

from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.companions import PolynomialRatio
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.numeric.precision import RESULT_DIGITS
from cayley.algebra.polynomials import coefficients
from cayley.analyses.modelling.from_transfer import io_equation
from cayley.analyses.steps.state_space import transfer_fraction
from cayley.equations.equation import ModelEquation, equal
from cayley.equations.terms import BlockMatrix, LiteralTerm, Named, expanded

# A state model with more states than this gets no pulse transfer matrix.
MAX_PULSE_STATES = 4
Z = variable("z")


@dataclass(frozen=True)
class PulseTransfer:
    """The transfer matrix in z of a sampled system."""

    T: Named
    recurrence: ModelEquation | None  # The difference equation, for one input and one output.
    is_causal: bool
    assumed: tuple[Scalar, ...]


def pulse_transfer(rows: Sequence[Sequence[PolynomialRatio]]) -> PulseTransfer:
    """Build the pulse transfer matrix from (numerator, denominator) pairs with monic denominators."""
    blocks = BlockMatrix(tuple(tuple(expanded(num) / expanded(den) for num, den in row) for row in rows))
    named = Named("T_d(z)", LiteralTerm(blocks.value, "entries"))
    (num, den), is_single = rows[0][0], len(rows) == len(rows[0]) == 1
    generators = {g for f in named.matrix for g in f.generators}
    is_symbolic = all(not g.inputs for g in generators) and any(f.has_parameters for f in named.matrix)
    digits = 0 if num.has_parameters or den.has_parameters else max(map(_digits_for, (num, den)))
    return PulseTransfer(
        T=Named(named.label, named.written, equal(named, named.written if is_symbolic else blocks)),
        recurrence=io_equation([num], den, Z, as_recurrence=True, digits=digits) if is_single else None,
        is_causal=all(len(coefficients(p, Z)) <= len(coefficients(q, Z)) for row in rows for p, q in row),
        assumed=tuple(q.denominator for row in rows for _, q in row),
    )


def _digits_for(p: Scalar) -> int:
    """Return the digits that p needs. Fast sampling clusters the roots near 1, where the terms nearly cancel."""
    sizes, near = ([abs(fraction_parts(c)[0]) for c in coefficients(q, Z)] for q in (p, evaluate(p, Z, Z + 1)))
    least = min((size for size in near if size > sum(sizes) / 10**RESULT_DIGITS), default=None)
    return 4 + ceil(log10(sum(sizes) / least)) if least else 0


def zoh_transfer(G: Matrix, H: Matrix, C: Matrix, D: Matrix | None) -> PulseTransfer:
    """Return C adj(zI - G) H / det(zI - G) + D. Cancelling would need identities among the exponentials."""
    num, den = transfer_fraction(G, H, C, Z)
    return pulse_transfer([[(p, den) for p in row] for row in (num + D * den if D else num).rows])
