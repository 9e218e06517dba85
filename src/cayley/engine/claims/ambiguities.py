"""Warn if a refuted claim would have been right under another reading of its text."""

from functools import partial

from cayley.algebra.linear.matrix import Matrix
from cayley.answers.comparison import equal_exactly, first_difference, match_order
from cayley.answers.values import Value, scalars_in
from cayley.engine.claims.claim import Claim
from cayley.reading.expressions.limits import MAX_DIMENSION
from cayley.reading.matrices.reader import warn_if_size_ambiguous
from cayley.reading.text.source import Text


def expand_multiplicities(pairs: Value) -> Value:
    """Return pairs of a value and its multiplicity as a plain list. Anything else is returned as it is."""
    found: list[Value] = []
    for pair in pairs if isinstance(pairs, list) else ():
        if not isinstance(pair, list) or len(pair) != 2:
            return pairs
        count = pair[1] if isinstance(pair[1], int) else next((x.integer for x in scalars_in(pair[1])), None)
        if count is None or not 0 < count <= MAX_DIMENSION:
            return pairs
        found += [pair[0]] * count
    return found or pairs


def warn_if_size_is_ambiguous(claim: Claim, true: Value) -> bool:
    """Return whether the claim has the right size if its spaces are read in another way. If so, warn of that."""
    if claim.node is None or not (claim.answer.kind in ("matrix", "list", "set") or claim.answer.is_multiset):
        return False
    return warn_if_size_ambiguous(claim.node, claim.scope, claim.answer.name, partial(_fits, claim, true))


def _fits(claim: Claim, true: Value, height: int, width: int) -> bool:
    if isinstance(true, Matrix):
        return true.shape == (height, width) or (height == 1 and true.shape == (width, 1))
    if not isinstance(true, list) or not isinstance(claim.value, list) or 1 not in (height, width):
        return False
    # An entry with ± stands for two values.
    return height * width == len(true) or height * width < len(true) < len(claim.value)


def warn_if_pair_or_list(claim: Claim, true_pairs: Value) -> None:
    """Warn if two numbers were read as a list but are a right pair of value and multiplicity, or the reverse."""
    numbers: list[Value] = list(scalars_in(claim.value))
    true = expand_multiplicities(true_pairs)
    if claim.node is None or len(numbers) != 2 or not isinstance(true, list):
        return
    is_list = claim.value == numbers
    other = expand_multiplicities([numbers]) if is_list else numbers
    if isinstance(other, list) and not first_difference(other, match_order(other, true, equal_exactly), equal_exactly):
        readings = ("two eigenvalues", "an eigenvalue with its multiplicity")
        taken, meant = readings if is_list else readings[::-1]
        place = claim.node if isinstance(claim.node, Text) else claim.node.start
        place.warn(f"this was read as {taken}, and not as {meant}; write [a, b] for a list, or [[a, m]] for a pair")
