"""Define the syntax tree of an expression. It records the text, with its brackets and spaces, and holds no values."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Expression:
    """A node of the syntax tree, parsed from the characters between the offsets `start` and `end`."""

    start: int
    end: int

    @property
    def children(self) -> tuple["Expression", ...]:
        return tuple(field for field in vars(self).values() if isinstance(field, Expression))

    def excerpt(self, text: str, last: "Expression | None" = None) -> str:
        """Return the part of the text from this node to its own end or that of `last`, with single spaces."""
        return " ".join(text[self.start : (last or self).end].split())

    def walk(self) -> Iterator["Expression"]:
        """Yield this node and all nodes below it, from left to right."""
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(node.children)


@dataclass(frozen=True)
class NumberExpr(Expression):
    """An unsigned decimal such as 2.5e-3, or a fraction that was typed as one character, such as ½."""

    text: str


@dataclass(frozen=True)
class NameExpr(Expression):
    text: str


@dataclass(frozen=True)
class MatrixExpr(Expression):
    """A matrix inside an expression, such as the eye(2) of -2*eye(2)."""


@dataclass(frozen=True)
class GroupExpr(Expression):
    r"""An expression in brackets. The `bracket` is empty if the notation itself groups it, as \frac does."""

    inner: Expression
    bracket: str = ""


@dataclass(frozen=True)
class UnaryExpr(Expression):
    sign: str
    operand: Expression


@dataclass(frozen=True)
class Operand:
    """A term or a factor, with the operator before it.

    The operator is empty for the first operand, and for an implicit multiplication. `position` is its offset, and
    `is_spaced` is true if white space stands before it.
    """

    node: Expression
    operator: str = ""
    position: int = 0
    is_spaced: bool = False


@dataclass(frozen=True)
class ChainExpr(Expression):
    """Two or more operands that are combined from left to right."""

    operands: tuple[Operand, ...]

    @property
    def children(self) -> tuple[Expression, ...]:
        return tuple(operand.node for operand in self.operands)


class SumExpr(ChainExpr):
    """Terms that are joined by + and -."""


class ProductExpr(ChainExpr):
    """Factors that are joined by *, by / or by juxtaposition."""


@dataclass(frozen=True)
class PowerExpr(Expression):
    """A base raised to an exponent. `position` is the offset of the ^."""

    base: Expression
    exponent: Expression
    position: int


@dataclass(frozen=True)
class CallExpr(Expression):
    """A call of an elementary function. The argument is a `GroupExpr`, unless TeX omitted the brackets."""

    function: str
    argument: Expression


@dataclass(frozen=True)
class SignalExpr(Expression):
    """A step, a ramp or an impulse. With no `argument`, it starts at time zero."""

    name: str
    argument: Expression | None


def strip_signs(node: Expression) -> Expression:
    while isinstance(node, UnaryExpr):
        node = node.operand
    return node


def factors_of(node: Expression) -> tuple[Operand, ...]:
    """Return the operands of a product. Any other node is its own single factor."""
    return node.operands if isinstance(node, ProductExpr) else (Operand(node),)
