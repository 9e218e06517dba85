"""Record the evaluated syntax tree, which preserves the form of an expression and any factors that cancel."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar


@dataclass(frozen=True)
class ValueTree:
    """A value with the operation that produced it. The `operator` is one of + - * / ^, or ~ for a unary minus.

    A leaf has no operands. It is a constant, a single name, or a subexpression that a `PruningRule` collapsed.
    """

    value: Scalar
    operator: str = ""
    operands: tuple["ValueTree", ...] = ()
    size: int = 1


@dataclass(frozen=True)
class PruningRule:
    """The rule that decides whether a value tree keeps an operation, or only its value.

    A tree has at most `max_size` nodes. If the variable `x` is given, operations are kept only from the point where a
    polynomial in x is multiplied, divided or raised to a power.
    """

    max_size: int
    x: Scalar | None = None

    def build(self, value: Scalar, operator: str, *operands: ValueTree) -> ValueTree:
        size = sum(part.size for part in operands) + 1
        if size <= self.max_size and (any(part.operands for part in operands) or self._reshapes(operator, operands)):
            return ValueTree(value, operator, operands, size)
        return ValueTree(value)

    def _reshapes(self, operator: str, operands: tuple[ValueTree, ...]) -> bool:
        if (x := self.x) is None:
            return True
        values = [part.value for part in operands]
        has_terms = [f.depends_on(x) and len(f.numerator.collect([x.generator])) > 1 for f in values]
        if operator == "/":
            return values[1].depends_on(x) or has_terms[0]
        return any(has_terms) if operator == "*" else operator == "^" and has_terms[0]


VALUE_ONLY, EVERY_OPERATION = PruningRule(0), PruningRule(300)
