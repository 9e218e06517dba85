"""The Smith or Smith-McMillan form from the minors of a matrix, which are kept in factored form."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import comb

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.minors import MinorIndex, can_list_minors, minors_by_order
from cayley.algebra.polynomials import gcd, lcm, lowest_terms
from cayley.analyses.steps.rational.divisors import divisor_quotient
from cayley.equations.equation import Equation, given
from cayley.equations.terms import Named, Term, add, factored

MAX_SHOWN = 9
MAX_AUTO_MINORS = 300


@dataclass(frozen=True)
class MinorsOfOrder:
    """The minors of one order, and the determinantal divisor that they give."""

    order: int
    minors: Mapping[MinorIndex, Named]  # All non-zero minors, or a coprime subset if `is_partial` is true.
    shown: tuple[Equation, ...]  # The expansions of the minors that determine the divisor.
    above: Scalar  # The gcd of the numerators.
    below: Scalar  # The lcm of the denominators.
    divisor: Named
    is_partial: bool


def has_few_minors(M: Matrix) -> bool:
    return comb(M.height + M.width, M.height) <= MAX_AUTO_MINORS


def minor_steps(P: Matrix, d: Scalar, x: Scalar, *, full: bool) -> tuple[MinorsOfOrder, ...]:
    """Return the minors of P/d of each order up to its rank."""
    if not can_list_minors(P):
        raise UnsupportedError(f"a {P.height}×{P.width} matrix has too many minors; use method: operations")
    of_x, orders = f"({x.generator.name})", list[MinorsOfOrder]()
    enough = _last_row_minors(P, x) if d == 1 else None
    for k, listed in enumerate(enough or minors_by_order(P), 1):
        with pause_recording():
            values = {place: minor if d == 1 else minor / d**k for place, minor in listed.items() if not is_zero(minor)}
        if not values:
            break
        minors = {place: Named(f"m_{_label(place, P)}{of_x}", factored(value)) for place, value in values.items()}
        fractions = {place: lowest_terms(value, x) if d != 1 else (value, ONE) for place, value in values.items()}
        num = gcd([a for a, _ in fractions.values()], x)
        den = ONE if d == 1 else lcm([b for _, b in fractions.values()], x)
        places = _decisive(fractions, x, is_polynomial=d == 1) if full and k > 1 else []
        shown = tuple(_cofactor_expansion(minors[place], place, orders) for place in places)
        orders.append(
            MinorsOfOrder(
                order=k,
                minors=minors,
                shown=shown,
                above=num,
                below=den,
                divisor=given(f"D_{k}{of_x}", factored(num / den)),
                is_partial=bool(enough) and 1 < k < P.height,
            )
        )
    return tuple(orders)


@pause_recording()
def _last_row_minors(P: Matrix, x: Scalar) -> list[dict[MinorIndex, Scalar]] | None:
    """Return the minors of the last rows of a large square matrix, if those below the top order are coprime."""
    if P.height != P.width or has_few_minors(P):
        return None
    some = list(minors_by_order(P, of_last_rows=True))
    return some if len(some) == P.height and all(gcd(minors.values(), x) == 1 for minors in some[:-1]) else None


def _label(place: MinorIndex, P: Matrix) -> str:
    between = "," if max(P.shape) > 9 else ""
    return ",".join(between.join(str(k + 1) for k in lines) for lines in place)


@pause_recording()
def _decisive(
    fractions: Mapping[MinorIndex, tuple[Scalar, Scalar]], x: Scalar, *, is_polynomial: bool
) -> list[MinorIndex]:
    """Choose the minors that change the gcd or lcm, or all of a short list unless coprime ones decide it."""
    needed: list[MinorIndex] = []
    num, den = Scalar.of(0), ONE
    for place in sorted(fractions, key=lambda place: fractions[place][0].size):
        new = gcd([num, fractions[place][0]], x), lcm([den, fractions[place][1]], x)
        needed += [place] * (new != (num, den))
        num, den = new
        if is_polynomial and num == 1:
            return sorted(needed)
    return list(fractions) if len(fractions) <= MAX_SHOWN else sorted(needed)


def _cofactor_expansion(minor: Named, place: MinorIndex, lower: list[MinorsOfOrder]) -> Equation:
    """Expand a minor along its first row."""
    (first, *rest), columns = place
    entries, smaller = lower[0].minors, lower[-1].minors
    known = [equation.sides[0] for equation in lower[-1].shown]

    def terms() -> Iterator[Term]:
        for k, j in enumerate(columns):
            entry, other = entries.get(((first,), (j,))), smaller.get((tuple(rest), columns[:k] + columns[k + 1 :]))
            if entry and other:
                term = entry.written * (other if any(other is name for name in known) else other.written)
                yield -term if k % 2 else term

    return Equation((minor, working := add(terms()), minor.written), working)


def divisor_quotients(orders: Iterable[MinorsOfOrder]) -> list[Term]:
    """Return D_1, D_2/D_1, and so on."""
    divisors = [order.divisor for order in orders]
    return [divisor_quotient(divisors, k) for k in range(len(divisors))]
