"""The judges of a claimed stability verdict and of a claimed stability region."""

from itertools import permutations

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.numeric.rounding_errors import slacks_in, without_slacks
from cayley.algebra.regions import inequalities
from cayley.analyses.declaration import ClaimContext
from cayley.analyses.specialisation import parameter_values
from cayley.answers.values import Judgement

STABLE, MARGINAL, UNSTABLE = "asymptotically stable", "marginally stable", "unstable"
MAX_BOUNDS = 4
# Each term maps to the verdicts that it always denotes, and to those that it denotes in some textbooks.
_WORDS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    **{word: ((word,), ()) for word in (STABLE, MARGINAL, UNSTABLE, "depends")},
    **dict.fromkeys(("exponentially stable", "hurwitz", "schur"), ((STABLE,), ())),
    **dict.fromkeys(("marginal", "critically stable", "neutrally stable"), ((MARGINAL,), ())),
    "stable": ((STABLE,), (MARGINAL,)),
    "not stable": ((UNSTABLE,), (MARGINAL,)),
    "not asymptotically stable": ((MARGINAL, UNSTABLE), ("depends",)),
}


def judge_verdict(context: ClaimContext[object]) -> Judgement | None:
    surely, perhaps = _WORDS.get(context.value, ((), (context.expected,)))
    if context.expected in surely:
        return Judgement(True, "synonym")
    return Judgement(None, "ambiguous") if context.expected in perhaps else None


def regions_equal(first: list[Scalar] | None, second: list[Scalar] | None) -> bool:
    """Return whether two lists of positivity conditions describe the same region. None is the empty region."""
    return inequalities.find_difference(*([ZERO] if side is None else side for side in (first, second))) is None


def judge_region(context: ClaimContext[object]) -> Judgement | None:
    expected = [ZERO] if context.expected is None else context.expected
    if any(g.kind is not Kind.PARAMETER for f in context.value for g in f.symbols):
        return None
    if (point := inequalities.find_difference(expected, context.value)) is None:
        return Judgement(True, "region")
    if not point:
        return None
    reason = "too narrow" if inequalities.are_positive(expected, point) else "too wide"
    return Judgement(False, reason, parameter_values(point))


def bound_residuals(context: ClaimContext[object]) -> list[list[Scalar]]:
    """Return residuals for each ordering of the bounds. A claimed bound may be any positive multiple of a true one."""
    expected = context.expected or []
    if len(expected) != len(context.value) or len(expected) > MAX_BOUNDS:
        return []
    return [
        [_scaled(f) - _scaled(g) for f, g in zip(context.value, order, strict=True)] for order in permutations(expected)
    ]


def _scaled(f: Scalar) -> Scalar:
    """Scale f by a positive factor so that its first coefficient is ±1."""
    symbols = [g for g in f.generators if g.symbols and not slacks_in([Scalar.generated_by(g)])]
    first = f.collect(symbols)[0][1] if f else ONE
    return f / first * (sign(without_slacks(first)) or 1)
