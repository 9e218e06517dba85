"""Determinantal divisors: D_k is the monic gcd of the k×k minors."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, product

from cayley.algebra import polynomials
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import distinct
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.minors import can_list_minors, minors_by_order
from cayley.equations.equation import given
from cayley.equations.functions import gcd
from cayley.equations.terms import Named, Term, factored, lift


@dataclass(frozen=True)
class DecisiveOrder:
    """Distinct polynomials, ordered so that the first `count` already determine the gcd or lcm of all."""

    polynomials: list[Term]
    count: int


def decisive_first(items: Iterable[Scalar], combine: Callable[[Iterable[Scalar]], Scalar]) -> DecisiveOrder:
    ordered = sorted(distinct(items), key=lambda p: p.size)
    needed, so_far = ordered[:1], combine(ordered[:1])
    others: list[Scalar] = []
    for p in ordered[1:]:
        changed = combine([so_far, p])
        (others if changed == so_far else needed).append(p)
        so_far = changed
    return DecisiveOrder([factored(p) for p in needed + others], max(len(needed), 3 if len(ordered) <= 3 else 1))


def _coprime_minors(P: Matrix, windows: list[range], x: Scalar) -> list[Scalar]:
    """Return coprime minors from these rows and columns, the only minor, or nothing if they have a common factor."""
    minors: list[Scalar] = []
    for rows, columns in product(windows, reversed(windows)):
        minors += filter(None, [determinant(P.select(rows, columns))])
        if P.shape == (len(rows), len(rows)) or (len(minors) > 1 and polynomials.gcd(minors, x) == 1):
            return minors
    return []


def _enough_minors(P: Matrix, x: Scalar) -> Iterator[list[Scalar]]:
    """Yield minors of each order. For a large matrix, a few coprime ones make it unnecessary to list all."""
    every, listed = minors_by_order(P), 0
    for k in range(1, min(P.shape) + 1):
        if min(P.shape) > 3 and not listed:
            windows = [range(start, start + k) for start in range(min(P.shape) - k + 1)][:3]
            if few := _coprime_minors(P, windows, x):
                yield few
                continue
        minors, listed = next(islice(every, k - listed - 1, None), None), k
        if minors is None:
            return
        yield list(minors.values())


def determinantal_divisors(P: Matrix, x: Scalar) -> list[Named] | None:
    """Return D_1, …, D_r for a matrix of rank r, or None if there are too many minors."""
    if not can_list_minors(P):
        return None
    divisors = []
    for k, minors in enumerate(_enough_minors(P, x), 1):
        by_multiples = {(m / m.terms()[0][0]).key: m for m in sorted(minors, key=lambda m: -m.size)}
        listed = decisive_first(by_multiples.values(), lambda items: polynomials.gcd(items, x))
        formula = gcd(listed.polynomials, x, listed.count)
        several = len(listed.polynomials) > 1
        divisors.append(given(f"D_{k}({x.generator.name})", factored(formula.value), *([formula] if several else [])))
    return divisors


def divisor_quotient(divisors: list[Named], k: int) -> Term:
    """Return D_(k+1)/D_k, where D_0 = 1."""
    return divisors[k] / divisors[k - 1] if k else lift(divisors[0])
