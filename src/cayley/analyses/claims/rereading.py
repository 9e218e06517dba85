"""Other readings of a claim that was refuted as it was read."""

from functools import partial

from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.answers import Reported, scalars_in
from cayley.analyses.claims.comparing import exactly, first_difference, in_order_of
from cayley.analyses.claims.stating import Claim
from cayley.reading.mathematics.limits import MAX_DIMENSION
from cayley.reading.mathematics.matrices import warn_of_other_sizes
from cayley.reading.text.source import Text


def with_repeats(pairs: Reported) -> Reported:
    """Return pairs of a value and its multiplicity as a plain list. Anything else is returned as it is."""
    found: list[Reported] = []
    for pair in pairs if isinstance(pairs, list) else ():
        if not isinstance(pair, list) or len(pair) != 2:
            return pairs
        count = pair[1] if isinstance(pair[1], int) else next((x.integer for x in scalars_in(pair[1])), None)
        if count is None or not 0 < count <= MAX_DIMENSION:
            return pairs
        found += [pair[0]] * count
    return found or pairs


def may_have_the_size_of(claim: Claim, true: Reported) -> bool:
    """Return whether the claim has the right size if its spaces are read in another way. If so, warn of that."""
    if claim.node is None or not (claim.answer.shape in ("matrix", "list", "set") or claim.answer.is_multiset):
        return False
    return warn_of_other_sizes(claim.node, claim.scope, claim.answer.name, partial(_fits, claim, true))


def _fits(claim: Claim, true: Reported, height: int, width: int) -> bool:
    if isinstance(true, Matrix):
        return true.shape == (height, width) or (height == 1 and true.shape == (width, 1))
    if not isinstance(true, list) or not isinstance(claim.value, list) or 1 not in (height, width):
        return False
    # An entry with ± stands for two values.
    return height * width == len(true) or height * width < len(true) < len(claim.value)


def warn_if_pair_or_list(claim: Claim, true_pairs: Reported) -> None:
    """Warn if two numbers were read as a list but are a right pair of value and multiplicity, or the reverse."""
    numbers: list[Reported] = list(scalars_in(claim.value))
    true = with_repeats(true_pairs)
    if claim.node is None or len(numbers) != 2 or not isinstance(true, list):
        return
    is_list = claim.value == numbers
    other = with_repeats([numbers]) if is_list else numbers
    if isinstance(other, list) and not first_difference(other, in_order_of(other, true, exactly), exactly):
        readings = ("two eigenvalues", "an eigenvalue with its multiplicity")
        taken, meant = readings if is_list else readings[::-1]
        place = claim.node if isinstance(claim.node, Text) else claim.node.start
        place.warn(f"this was read as {taken}, and not as {meant}; write [a, b] for a list, or [[a, m]] for a pair")
