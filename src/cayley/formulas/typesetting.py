"""Convert the semantic tree to boxes. All parentheses are added here, according to precedence."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise

from cayley.formulas import boxes as b
from cayley.formulas import nodes as n
from cayley.formulas.boxes import EMPTY, Affixed, Box, Chain, Fence, Row, Scripted
from cayley.formulas.vocabulary.commands import ACCENT_NAMES

_DIGITS_PER_PIECE = 20
_SIGNS = {"+": b.PLUS, "-": b.MINUS, "±": b.PLUS_MINUS}
ELEMENTARY = ("sin", "cos", "ln", "arctan", "arcsin")


class Precedence(IntEnum):
    SUM = 1
    SLASH = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


def precedence(node: n.Node) -> Precedence:
    match node:
        case n.Sum() | n.Function(name="mod"):
            return Precedence.SUM
        case n.Fraction(has_slash=True):
            return Precedence.SLASH
        case n.Product() | n.Function() | n.Fraction():
            return Precedence.PRODUCT
        case n.Number() if node.exponent:
            return Precedence.PRODUCT
        case n.Power() | n.Transpose() | n.Root():
            return Precedence.POWER
        case n.KnownValue():
            return precedence(node.body)
    return Precedence.ATOM


def operand(node: n.Node, minimum: Precedence) -> Box:
    return box_of(node) if precedence(node) >= minimum else Fence(box_of(node))


@lru_cache(maxsize=2**14)
def box_of(node: n.Node) -> Box:
    """Return the boxes that show a node.

    >>> box_of(n.Product((n.integer(2), n.integer(-3)))).plain
    '2(-3)'
    """
    match node:
        case n.Number():
            return _number(node)
        case n.Name():
            return b.SemanticBox(_name(node), node)
        case n.Sum():
            signs = [sign for sign, _ in node.terms]
            links = [EMPTY if signs[0] == "+" else b.prefix(signs[0]), *(_SIGNS[sign] for sign in signs[1:])]
            return Chain([operand(term, Precedence.SLASH) for term in node.parts], links)
        case n.Product():
            factors = [operand(factor, Precedence.PRODUCT) for factor in node.factors]
            return Chain(factors, [EMPTY, *(_link(*pair) for pair in pairwise(factors))], b.TIMES)
        case n.Fraction(has_slash=True):
            return Row(operand(node.above, Precedence.PRODUCT), b.SLASH, operand(node.below, Precedence.POWER))
        case n.Fraction():
            return b.command("frac", box_of(node.above), box_of(node.below))
        case n.Power(base=n.Function(name=name, arguments=arguments)) if name in ELEMENTARY:
            return _elementary(Scripted(b.function_name(name), upper=box_of(node.exponent)), arguments[0])
        case n.Power():
            return Scripted(operand(node.base, Precedence.ATOM), upper=box_of(node.exponent))
        case n.Transpose():
            return Scripted(operand(node.body, Precedence.ATOM), upper=b.TRANSPOSED)
        case n.Root():
            return b.command("sqrt", box_of(node.body), option=b.digits(str(node.index)) if node.index > 2 else None)
        case n.Boxed():
            return b.command("boxed", box_of(node.body))
        case n.KnownValue():
            return b.SemanticBox(box_of(node.body), node)
        case n.Function():
            return _function(node)
        case n.Application():
            return Affixed(box_of(node.function), Fence(box_of(node.argument)))
        case n.Array():
            cells = [[box_of(cell) for cell in row] for row in node.rows]
            return b.Grid(cells, node.brackets, node.row_rules, node.column_rules)
        case n.Relation():
            first, rest = relation_boxes(node)
            return Chain([first, *(side for _, side in rest)], [EMPTY, *(sign for sign, _ in rest)])
        case n.Blank():
            return EMPTY
    raise TypeError(f"no way to set {type(node).__name__}")


def relation_boxes(relation: n.Relation) -> tuple[Box, list[tuple[Box, Box]]]:
    first = box_of(relation.first)
    rest = [(b.relation(sign), box_of(side)) for sign, side in relation.rest]
    return Affixed(Row(b.prefix("≈"), b.THIN), first) if relation.is_approximate else first, rest


def names_in(box: Box) -> list[n.Name]:
    if isinstance(box, b.SemanticBox) and isinstance(box.node, n.Name):
        return [box.node]
    return [name for part in box.parts if part.may_have_letters for name in names_in(part)]


def _number(number: n.Number) -> Box:
    """Typeset a number, in pieces between which a line can break if it has very many digits."""
    text = number.digits
    if number.exponent:
        power = Scripted(b.digits("10"), upper=box_of(n.integer(number.exponent)))
        return power if text == "1" else Row(_number(n.Number(text)), b.TIMES, power)
    if len(text) <= 2 * _DIGITS_PER_PIECE:
        return b.digits(text)
    pieces = [b.digits(text[k : k + _DIGITS_PER_PIECE]) for k in range(0, len(text), _DIGITS_PER_PIECE)]
    return b.SemanticBox(Chain(pieces, [EMPTY] * len(pieces), b.DOTS), number)


def _name(name: n.Name) -> Box:
    box: Box = b.letters(name.stem, name.face) if name.stem.isascii() or len(name.stem) == 1 else _indices(name.stem)
    for accent in name.accents:
        box = b.command(ACCENT_NAMES[accent], box)
    if name.subscript or name.order:
        lower, upper = _indices(name.subscript) if name.subscript else None, Fence(b.digits(str(name.order)))
        box = Scripted(box, lower=lower, upper=upper if name.order else None)
    return Row(box, Fence(_indices(name.arguments))) if name.arguments else box


@lru_cache(maxsize=1024)
def _indices(text: str) -> Box:
    """Typeset a subscript or the arguments of a name: letters, upright words, numbers and signs."""
    items: list[Box] = []
    for piece in re.findall(r"_\w+|[A-Za-z][A-Za-z0-9]+|[0-9]+|.[\u0300-\u0307]?", text):
        if piece[0] == "_":
            items[-1] = Scripted(items[-1], lower=_indices(piece[1:]))
        elif piece.isdigit():
            items.append(b.digits(piece))
        elif piece in "+-":
            items.append(b.prefix(piece) if not items or text.endswith(piece) else _SIGNS[piece])
        elif piece in ",'":
            items.append(b.punctuation(piece))
        elif piece.isascii():
            items.append(b.letters(piece, "italic" if len(piece) == 1 else "upright"))
        else:
            items.append(b.command(ACCENT_NAMES[piece[1]], b.letters(piece[0])) if piece[1:] else b.letters(piece))
    return items[0] if len(items) == 1 else Row(*items)


def _function(call: n.Function) -> Box:
    first, others = call.arguments[0], [box_of(argument) for argument in call.arguments[1:]]
    match call.name:
        case "mod":
            return Chain([operand(part, Precedence.PRODUCT) for part in call.arguments], [EMPTY, b.MOD])
        case "∫":
            sign = Scripted(b.large_operator("∫"), lower=others[2] if others[2:] else b.digits("0"), upper=others[0])
            return Affixed(sign, operand(first, Precedence.PRODUCT), Row(b.THIN, b.letters("d"), others[1]))
        case "∑":
            return Affixed(Scripted(b.large_operator("∑"), lower=others[0]), operand(first, Precedence.PRODUCT))
        case name if name in ELEMENTARY:
            return _elementary(b.function_name(name), first)
    if not others and not call.is_truncated and isinstance(first, n.Name | n.Power | n.Array):
        return Affixed(b.function_name(call.name), box_of(first))
    return Affixed(
        b.function_name(call.name), Fence(_comma_list([box_of(first), *others, *[b.DOTS] * call.is_truncated]))
    )


def _elementary(function: Box, argument: n.Node) -> Box:
    """Apply an elementary function, as in sin 2t, but sin(t + 1) and sin(0.25t)."""
    box = operand(argument, Precedence.PRODUCT)
    has_function = any(isinstance(part, n.Function) for part in argument.walk())
    is_plain = not (box.is_tall or has_function or re.search("[.·×^]", box.text))
    return Affixed(function, box if is_plain or isinstance(box, Fence) else Fence(box))


def _comma_list(items: Sequence[Box]) -> Box:
    return Chain([*(Affixed(EMPTY, item, b.COMMA) for item in items[:-1]), items[-1]], [EMPTY] * len(items))


def _edge(box: Box, end: int) -> Box:
    """Return the box at the start (0) or at the end (-1)."""
    while (isinstance(box, Row) and box.items) or (isinstance(box, Scripted) and not end):
        box = box.base if isinstance(box, Scripted) else box.items[end]
    return box


def _has_role(box: Box, role: b.Role) -> bool:
    return isinstance(box, b.Symbol) and box.role == role


def _link(left: Box, right: Box) -> Box:
    """Return what goes between two factors: a dot wherever they would be misread without it, as after sin x."""
    before, last, after = _edge(left, 0), _edge(left, -1), _edge(right, 0)
    if _has_role(after, "number") or isinstance(after, b.Frac):
        return b.DOT
    if _has_role(before, "function") and not _has_role(after, "function"):
        return b.DOT
    if _has_role(last, "number") and re.match(r"\(⟨\d+⟩÷⟨\d+⟩\)\^", right.text):
        return b.DOT
    if isinstance(left, b.SemanticBox) and re.match(re.escape(left.text) + r"(?![_(\w])", right.text):
        if isinstance(right, Scripted) and right.upper is b.TRANSPOSED:
            return EMPTY
        return b.DOT
    has_word = any(isinstance(e, b.Symbol) and e.role == "letter" and len(e.characters) > 1 for e in (before, after))
    has_exponent = isinstance(last, Scripted) and last.base.text == "10"
    return b.THIN if has_word or has_exponent or isinstance(before, b.Radical) else EMPTY
