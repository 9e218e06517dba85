"""State the precision policy: the working precisions, digit counts and tolerances of all approximate computation.

No float decides anything. A result is computed in ball arithmetic, and is used only if its ball makes it certain.
Otherwise `refine` raises the working precision, up to a limit at which the caller falls back on exact work or refuses.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from flint import arb, ctx

T = TypeVar("T")

# Working precisions, in bits.
SCALAR_BITS = 128  # The first attempt at a single scalar, which usually succeeds.
ESTIMATE_BITS = 256  # Any other first attempt, and estimates that only sort, plot or warn.
SOLVER_BITS = 512  # Root isolation, Newton's method, and signs of determinants.
AGREEMENT_BITS = 1024  # The first attempt at comparing approximations, which must also resolve their sizes.
PROOF_BITS = 2048  # A proof that is tried once, and the last attempt at a single scalar.
CANCELLATION_BITS = 4096  # Differences of approximations, in which nearly all digits cancel.
HIGH_BITS = 8192  # From here on, an exact formula passes its check if the balls overlap.
MAX_PHASE_BITS = 16_384  # Each attempt at a phase isolates all poles and zeros again, so its limit is lower.
MAX_BITS = 65_536

# Significant digits of the approximations that replace exact values. Each stage may lose some digits of the one before.
APPROXIMATION_DIGITS = 60  # A value without a manageable closed form.
SAMPLED_DIGITS = 45  # The entries of a sampled plant.
AGREEMENT_DIGITS = 35  # The sides of an equation between approximations.
RESULT_DIGITS = 30  # An approximate result, as it is reported and compared with a claim.
GUARD_DIGITS = 5  # These may be lost before a computation needs more digits.
MAX_SAMPLED_DIGITS = 10_000  # Beyond this, a sampled plant stays exact.

# Significant digits of exact values that are rounded for comparison.
ZERO_DIGITS = 5  # Only the sign or the order of magnitude matters.
DOMINANCE_DIGITS = 15  # Modes whose rates agree this far are equally slow.
SORT_DIGITS = 25  # Sorting, and conversion to floats.
TIE_DIGITS = 40  # Margins and angles that agree this far count as equal.
BOUNDARY_DIGITS = 60  # Boundaries of parameter ranges, and the distance of a pole from the unit circle.
PHASE_DIGITS = 100  # A phase of very many turns must still round to the right turn.

# Limits of printed decimals.
MAX_PRINTED_DIGITS = 2000
MAX_EXTRA_DIGITS = 4  # A substitution that needs more extra digits is omitted.
NEGLIGIBLE_EXPONENT = -30  # Beside numbers of ordinary size, a rounded number below this power of ten is printed as 0.
MAX_EXPONENT = 10_000_000  # A larger power of ten would take minutes and gigabytes to write as a fraction.

# Relative tolerances.
GAIN_TOLERANCE = 0.001  # This applies to the closed-loop polynomial that a printed gain gives.
PRINT_TOLERANCE = 0.005  # Each side of ≈ gets half of the 1 % by which the two may differ.
SAMPLED_TOLERANCE = 0.01  # This applies to the distance from 1 of the poles of a printed discrete-time matrix.
NEWTON_TOLERANCE = 1e-25  # A residual that counts as zero.
EXACT_TOLERANCE = arb(2) ** -100  # A ball this narrow counts as an exact value.
CROSSOVER_TOLERANCE = 1e-32  # This applies to a transfer function at an approximate crossover frequency.
NOISE_FLOOR = 1e-38  # This one is absolute. Below it, the rounding errors of a sampled plant show.


def precisions(limit: int = MAX_BITS, first: int = ESTIMATE_BITS) -> list[int]:
    """Return the working precisions for a decision. The steps are large, since nearly all succeed at the first."""
    return [first, *(bits for bits in (PROOF_BITS, HIGH_BITS) if 4 * first <= bits < limit), limit]


def doubling_precisions(first: int, limit: int = MAX_BITS) -> list[int]:
    """Return the precisions for a computation that is too costly to overshoot: each is twice the one before."""
    return [first << k for k in range((limit // first).bit_length())]


def at_precisions(compute: Callable[[], T], schedule: Iterable[int]) -> Iterator[T]:
    """Yield the result of `compute` at each working precision in turn."""
    for bits in schedule:
        with ctx.workprec(bits):
            result = compute()
        yield result


def refine(attempt: Callable[[], T | None], schedule: Iterable[int]) -> T | None:
    """Raise the working precision until `attempt` is certain, which it shows by returning something other than None.

    >>> def is_positive():
    ...     x = (1 + arb(2) ** -1000) - 1
    ...     return None if x.contains(0) else x > 0
    >>> refine(is_positive, [256]) is None, refine(is_positive, precisions())
    (True, True)
    """
    return next((result for result in at_precisions(attempt, schedule) if result is not None), None)


def fewest_digits(is_enough: Callable[[int], bool], start: int, limit: int) -> int:
    """Search by doubling and bisection for the fewest printed digits that are enough. Return the limit if none are."""
    low, high = start - 1, start
    while high < limit and not is_enough(high):
        low, high = high, min(2 * high - start + 2, limit)
    if not is_enough(high):
        return high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
