"""Warn of equations that may have been misread: ambiguous powers, arguments, quotes and inputs."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from cayley.reading.expressions.ambiguities import Ambiguity, two_readings
from cayley.reading.expressions.parser import is_e
from cayley.reading.expressions.scope import FUNCTION_NAMES, Scope
from cayley.reading.expressions.syntax import (
    Expression,
    GroupExpr,
    NameExpr,
    NumberExpr,
    PowerExpr,
    ProductExpr,
    strip_signs,
)
from cayley.reading.expressions.tokens import normalise_name
from cayley.reading.text.source import Text

USUAL_INPUT = re.compile(r"[ur](?:_?\d+|_\w+)?")
_LONGEST_PRODUCT = 40


@dataclass(frozen=True)
class EquationSide:
    """One side of an equation, with the scope in which its tree was parsed."""

    text: Text
    scope: Scope
    tree: Expression

    def excerpt(self, node: Expression) -> str:
        return node.excerpt(self.text.value)

    def is_signal(self, node: Expression) -> bool:
        return isinstance(node, NameExpr) and self.scope.is_signal(node.text)


def check_quotes(text: Text) -> None:
    """Warn of primes between single quotes, where YAML reads two primes as one.

    Only the items of a list are checked: equations, inputs, outputs and states. In a function V, '' is rarely meant.
    """
    if "'" in text.value and text.source.text.startswith("'", text.start) and text.original is not None:
        text.warn(
            f"between single quotes YAML reads '' as one prime, so this was read as {text.value.strip()}; "
            "put it in double quotes, or in none"
        )


def check_side(side: EquationSide, signals: Collection[str], *, is_discrete: bool) -> None:
    """Warn of the ambiguities of one side. `signals` are the names of the signals of all equations."""
    for node in side.tree.walk():
        ambiguities = [*_with_error_signal(node, side)] if "e" in signals else []
        ambiguities += _arguments(node, side) if isinstance(node, ProductExpr) else ()
        ambiguities += _derivative(node, side) if isinstance(node, PowerExpr) and not is_discrete else ()
        for ambiguity in ambiguities:
            side.text.warn(ambiguity.message, ambiguity.position)


def _with_error_signal(node: Expression, side: EquationSide) -> Iterator[Ambiguity]:
    """Report 2e-3 and e^2 in a system that has a signal e."""
    if isinstance(node, NumberExpr) and (parts := re.fullmatch(r"(?!1e)(.*)e([-+])(\d+)", node.text)):
        mantissa, sign, digits = parts.groups()
        yield two_readings(node.start, node.text, f"{mantissa}*10^({sign}{digits})", f"{mantissa}*e {sign} {digits}")
    if isinstance(node, PowerExpr) and is_e(node.base, side.scope) and isinstance(node.exponent, NumberExpr):
        power = node.exponent.text
        yield Ambiguity(
            node.start,
            f"e^{power} was read as the constant exp({power}), and not as a power of the signal e; "
            f"write exp({power}) for the constant, or (e)^{power} for the power",
        )


def _derivative(power: PowerExpr, side: EquationSide) -> Iterator[Ambiguity]:
    """Report y^(4), which textbooks write for the fourth derivative."""
    order = power.exponent
    is_order = isinstance(order, GroupExpr) and order.bracket == "(" and re.fullmatch(r"\d+", side.excerpt(order.inner))
    if is_order and side.is_signal(power.base):
        y, n = side.excerpt(power.base), side.excerpt(order).strip("( )")
        yield Ambiguity(
            power.start,
            f"{y}^({n}) was read as a power, and not as a derivative; "
            f"write {y}^{n} for the power, or {y}^{{({n})}} for the derivative",
        )


def _arguments(product: ProductExpr, side: EquationSide) -> Iterator[Ambiguity]:
    """Report y(0) and y(2t), where brackets that hold only numbers and the time follow a signal without a space."""
    for before, part in pairwise(product.operands):
        signal, group = strip_signs(before.node), part.node.base if isinstance(part.node, PowerExpr) else part.node
        if side.is_signal(signal) and isinstance(group, GroupExpr) and not (part.operator or part.is_spaced):
            names = [leaf.text for leaf in group.walk() if isinstance(leaf, NameExpr)]
            if group.bracket and all(map(side.scope.variable_of, names)):
                y, brackets = side.excerpt(signal), side.excerpt(group)
                yield Ambiguity(
                    signal.start,
                    f"{y}{brackets} was read as a product, and not as the value of {y} at another time; "
                    f"write {y}*{brackets} for the product{', and give initial values as x0' * (brackets == '(0)')}",
                )


def check_input(name: str, text: Text, index: int, known: Sequence[str], time: str) -> None:
    """Report an undeclared input, with a warning if it looks like a typing error, and otherwise with a note."""
    if USUAL_INPUT.fullmatch(name):
        return
    others = [other for other in known if other != name]
    similar = [other for other in others if normalise_name(other).lower() == normalise_name(name).lower()]
    judgement = f"{name} was taken as an input, because no equation defines it"
    if meant := similar[0] if similar else _as_product(name, [*others, time]):
        text.warn(f"{judgement}; write {meant} if you meant that, or else list {name} under inputs", index)
    elif re.match(r"\((?![tkn] ?[-+)])", text.value[index + len(name) :]):
        text.warn(f"{judgement}; Cayley knows no function {name}, so {name}(…) was read as a product", index)
    else:
        text.note(f"{judgement}; list it under inputs, or under parameters if it is a constant", index)


def _as_product(name: str, known: Sequence[str]) -> str | None:
    """Return the name as a product of known names and functions of them, such as x*sin(y) for xsiny, or None."""
    names = {normalise_name(other) for other in (*known, "pi")}

    @cache
    def split(rest: str) -> str | None:
        if normalise_name(rest) in names:
            return rest
        if rest in FUNCTION_NAMES:
            return f"{rest}(…)"
        for length in range(len(rest) - 1, 0, -1):
            head, tail = rest[:length], rest[length:]
            if head in FUNCTION_NAMES:
                coefficient = tail[: len(tail) - len(tail.lstrip("0123456789"))]
                if product := split(tail[len(coefficient) :]):
                    # The argument ends where the next function starts.
                    argument, *later = re.split(r"(\*\w+\()", product, maxsplit=1)
                    return f"{head}({coefficient}{argument}){''.join(later)}"
            elif normalise_name(head) in names and (factor := split(tail)):
                return f"{head}*{factor}"
        return None

    return split(name) if len(name) <= _LONGEST_PRODUCT else None
