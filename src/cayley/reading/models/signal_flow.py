"""Evaluate equations that contain blocks. A block acts on the signal after it, so G F e applies F and then G."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import FIRST_BLOCK, FIRST_SIGNAL, is_signal, signals_in
from cayley.reading.expressions.value_tree import ValueTree


def is_block(g: Generator) -> bool:
    return FIRST_BLOCK <= g.position < FIRST_SIGNAL


def leaves(outline: ValueTree) -> Iterator[Scalar]:
    """Yield the values at the leaves of the tree, from left to right."""
    yield from (leaf for part in outline.operands for leaf in leaves(part)) if outline.operands else [outline.value]


def has_block(outline: ValueTree) -> bool:
    return any(is_block(g) for leaf in leaves(outline) for g in leaf.symbols)


def has_signal(outline: ValueTree) -> bool:
    return any(is_signal(g) for leaf in leaves(outline) for g in leaf.symbols)


def block_name(outline: ValueTree) -> str | None:
    value = outline.value
    is_lone = not outline.operands and len(value.generators) == 1 and value == Scalar.generated_by(value.generator)
    return value.generator.name if is_lone and is_block(value.generator) else None


@dataclass(frozen=True)
class SignalFlow:
    """An evaluator of one side of an equation. `column` gives the entries of a signal that may be a vector."""

    column: Callable[[Scalar], Matrix]
    block_output: Callable[[str, Matrix], Matrix]

    def evaluate(self, outline: ValueTree) -> Matrix:
        if not has_signal(outline):
            if has_block(outline):
                raise UnsupportedError("a block acts on the signal after it, as in G u, but none follows here")
            return Matrix([[outline.value]])
        symbols = signals_in(leaves(outline))
        if not has_block(outline) and all(self.column(x).height == 1 for x in symbols):
            return Matrix([[outline.value]])
        if not outline.operands and outline.value in symbols:
            return self.column(outline.value)
        first, last = (outline.operands[0], outline.operands[-1]) if outline.operands else (outline, outline)
        if outline.operator in ("+", "-", "~"):
            return _combine(outline.operator, *map(self.evaluate, outline.operands))
        if outline.operator == "*" and not has_signal(first):
            return self._apply(first, self.evaluate(last))
        if outline.operator in ("*", "/") and not has_signal(last) and not has_block(last):
            return self.evaluate(first) * (last.value if outline.operator == "*" else 1 / last.value)
        raise UnsupportedError(
            "a block or a vector can only be added, scaled, or act on the signal after it, as in G F (r - y)"
        )

    def _apply(self, operator: ValueTree, signal: Matrix) -> Matrix:
        if not has_block(operator):
            return signal * operator.value
        if name := block_name(operator):
            return self.block_output(name, signal)
        first, last = (operator.operands[0], operator.operands[-1]) if operator.operands else (operator, operator)
        if operator.operator in ("+", "-", "~"):
            return _combine(operator.operator, *(self._apply(part, signal) for part in operator.operands))
        if operator.operator == "*":
            return self._apply(first, self._apply(last, signal))
        if operator.operator == "/" and not has_block(last):
            return self._apply(first, signal) / last.value
        raise UnsupportedError("blocks can only be added and multiplied; write a loop as an equation, y = G (r - y)")


def _combine(sign: str, first: Matrix, second: Matrix | None = None) -> Matrix:
    if second is None:
        return -first
    if first.height != second.height:
        raise UnsupportedError(f"this adds signals of {first.height} and of {second.height} entries")
    return first + second if sign == "+" else first - second


def infer_vector_sizes(
    equations: Sequence[tuple[ValueTree, ValueTree]], shapes: Mapping[str, tuple[int, int]]
) -> dict[Generator, int]:
    """Return the sizes of the signals that are vectors because of a block with several inputs or outputs."""
    sizes: dict[Generator, int] = {}

    def ends(operator: ValueTree) -> tuple[int, int] | None:
        blocks = [shapes[g.name] for leaf in leaves(operator) for g in leaf.symbols if is_block(g)]
        return (blocks[0][0], blocks[-1][1]) if blocks else None

    def size(outline: ValueTree, wanted: int | None) -> int | None:
        if not outline.operands:
            own = [x.generator for x in signals_in([outline.value])]
            return sizes.setdefault(own[0], wanted) if own and wanted else sizes.get(own[0]) if own else None
        if outline.operator == "*" and not has_signal(outline.operands[0]) and (shape := ends(outline.operands[0])):
            size(outline.operands[1], shape[1])
            return shape[0]
        return together(outline.operands, wanted)

    def together(parts: Sequence[ValueTree], wanted: int | None) -> int | None:
        return next(filter(None, [size(part, wanted) for part in parts]), wanted)

    for _ in range(len(equations) + 1 if any(shape != (1, 1) for shape in shapes.values()) else 0):
        for sides in equations:
            together(sides, together(sides, None))
    return {g: count for g, count in sizes.items() if count > 1}
