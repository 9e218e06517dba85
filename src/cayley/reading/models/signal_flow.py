"""Evaluate equations that contain blocks. A block acts on the signal after it, so G F e applies F and then G."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import FIRST_BLOCK, FIRST_SIGNAL, is_signal, signals_in
from cayley.reading.expressions.value_tree import ValueTree
from cayley.reading.models.model import Sides


def is_block(g: Generator) -> bool:
    return FIRST_BLOCK <= g.position < FIRST_SIGNAL


def leaves(tree: ValueTree) -> Iterator[Scalar]:
    """Yield the values at the leaves of the tree, from left to right."""
    yield from (leaf for part in tree.operands for leaf in leaves(part)) if tree.operands else [tree.value]


def has_block(tree: ValueTree) -> bool:
    return any(is_block(g) for leaf in leaves(tree) for g in leaf.symbols)


def has_signal(tree: ValueTree) -> bool:
    return any(is_signal(g) for leaf in leaves(tree) for g in leaf.symbols)


def block_name(tree: ValueTree) -> str | None:
    value = tree.value
    is_lone = not tree.operands and len(value.generators) == 1 and value == Scalar.generated_by(value.generator)
    return value.generator.name if is_lone and is_block(value.generator) else None


@dataclass(frozen=True)
class SignalFlow:
    """An evaluator of one side of an equation. `column` gives the entries of a signal that may be a vector."""

    column: Callable[[Scalar], Matrix]
    block_output: Callable[[str, Matrix], Matrix]

    def evaluate(self, tree: ValueTree) -> Matrix:
        if not has_signal(tree):
            if has_block(tree):
                raise UnsupportedError("a block acts on the signal after it, as in G u, but none follows here")
            return Matrix([[tree.value]])
        symbols = signals_in(leaves(tree))
        if not has_block(tree) and all(self.column(x).height == 1 for x in symbols):
            return Matrix([[tree.value]])
        if not tree.operands and tree.value in symbols:
            return self.column(tree.value)
        first, last = (tree.operands[0], tree.operands[-1]) if tree.operands else (tree, tree)
        if tree.operator in ("+", "-", "~"):
            return _combine(tree.operator, *map(self.evaluate, tree.operands))
        if tree.operator == "*" and not has_signal(first):
            return self._apply(first, self.evaluate(last))
        if tree.operator in ("*", "/") and not has_signal(last) and not has_block(last):
            return self.evaluate(first) * (last.value if tree.operator == "*" else 1 / last.value)
        raise UnsupportedError(
            "a block or a vector can only be added, scaled, or act on the signal after it, as in G F (r - y)"
        )

    def _apply(self, blocks: ValueTree, signal: Matrix) -> Matrix:
        if not has_block(blocks):
            return signal * blocks.value
        if name := block_name(blocks):
            return self.block_output(name, signal)
        first, last = (blocks.operands[0], blocks.operands[-1]) if blocks.operands else (blocks, blocks)
        if blocks.operator in ("+", "-", "~"):
            return _combine(blocks.operator, *(self._apply(part, signal) for part in blocks.operands))
        if blocks.operator == "*":
            return self._apply(first, self._apply(last, signal))
        if blocks.operator == "/" and not has_block(last):
            return self._apply(first, signal) / last.value
        raise UnsupportedError("blocks can only be added and multiplied; write a loop as an equation, y = G (r - y)")


def _combine(operator: str, first: Matrix, second: Matrix | None = None) -> Matrix:
    if second is None:
        return -first
    if first.height != second.height:
        raise UnsupportedError(f"this adds signals of {first.height} and of {second.height} entries")
    return first + second if operator == "+" else first - second


def infer_vector_sizes(equations: Sequence[Sides], shapes: Mapping[str, tuple[int, int]]) -> dict[Generator, int]:
    """Return the sizes of the signals that are vectors because of a block with several inputs or outputs."""
    sizes: dict[Generator, int] = {}

    def ends(operator: ValueTree) -> tuple[int, int] | None:
        blocks = [shapes[g.name] for leaf in leaves(operator) for g in leaf.symbols if is_block(g)]
        return (blocks[0][0], blocks[-1][1]) if blocks else None

    def size(tree: ValueTree, wanted: int | None) -> int | None:
        if not tree.operands:
            own = [x.generator for x in signals_in([tree.value])]
            return sizes.setdefault(own[0], wanted) if own and wanted else sizes.get(own[0]) if own else None
        if tree.operator == "*" and not has_signal(tree.operands[0]) and (shape := ends(tree.operands[0])):
            size(tree.operands[1], shape[1])
            return shape[0]
        return together(tree.operands, wanted)

    def together(parts: Sequence[ValueTree], wanted: int | None) -> int | None:
        return next(filter(None, [size(part, wanted) for part in parts]), wanted)

    for _ in range(len(equations) + 1 if any(shape != (1, 1) for shape in shapes.values()) else 0):
        for sides in equations:
            together(sides, together(sides, None))
    return {g: count for g, count in sizes.items() if count > 1}
