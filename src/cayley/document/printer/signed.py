"""Keep the sign of a product separate from its factors, so that no page shows `+ -`, `- -` or `1·`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import mul

from cayley.formulas import nodes as n
from cayley.formulas.nodes import Node


@dataclass(frozen=True)
class SignedProduct:
    """A product with its sign. Without factors it is ±1. A sum is a list of these, and the empty list is 0."""

    negative: bool
    factors: tuple[Node, ...] = ()

    def __neg__(self) -> "SignedProduct":
        return SignedProduct(not self.negative, self.factors)

    def __mul__(self, other: "SignedProduct") -> "SignedProduct":
        return SignedProduct(self.negative != other.negative, self.factors + other.factors)

    @property
    def magnitude(self) -> Node:
        return n.Product(self.factors) if len(self.factors) > 1 else self.factors[0] if self.factors else n.ONE


def positive(*factors: Node) -> SignedProduct:
    return SignedProduct(False, factors)


def is_function(node: Node) -> bool:
    """Return whether the node is a function such as `sin x`, or a power of one. These come last in a product."""
    return isinstance(node.base if isinstance(node, n.Power) else node, n.Function)


def sum_node(terms: Sequence[SignedProduct]) -> Node:
    if not terms:
        return n.ZERO
    if len(terms) == 1 and not terms[0].negative:
        return terms[0].magnitude
    return n.Sum(tuple(("-" if term.negative else "+", term.magnitude) for term in terms))


def as_factor(terms: Sequence[SignedProduct]) -> SignedProduct:
    """Turn a sum into one factor, and take out a minus sign if every term has one."""
    if len(terms) == 1:
        return terms[0]
    negative = bool(terms) and all(term.negative for term in terms)
    return SignedProduct(negative, (sum_node([-term for term in terms] if negative else terms),))


def multiply_all(parts: Iterable[SignedProduct]) -> SignedProduct:
    return reduce(mul, parts, positive())
