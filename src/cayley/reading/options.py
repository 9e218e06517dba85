"""Read integers, vectors and matrices that are given as options of an analysis."""

from cayley.algebra.linear.matrix import Matrix
from cayley.reading.expressions.reader import read_expression
from cayley.reading.expressions.scope import Scope
from cayley.reading.matrices.dimensions import conform_shape
from cayley.reading.matrices.reader import read_matrix, read_vector, warn_if_size_ambiguous
from cayley.reading.text.nodes import Node, describe_node

DEFAULT_DIGITS, MAX_SIGNIFICANT_DIGITS = 5, 25


def read_integer(node: Node, least: int, most: int) -> int:
    number = read_expression(node, Scope()).integer
    if number is None or not least <= number <= most:
        raise node.error(f"found {describe_node(node)}, expected a whole number from {least} to {most}")
    return number


def read_integers(node: Node, name: str, least: int, most: int, count: int | None = None) -> tuple[int, ...]:
    numbers = [x.integer for x in read_vector(node, Scope(), name)]
    valid = tuple(number for number in numbers if number is not None and least <= number <= most)
    if not numbers or len(valid) < len(numbers) or count not in (None, len(numbers)):
        raise node.error(f"expected {count or 'one or more'} whole numbers from {least} to {most} for {name}")
    return valid


def read_integer_pairs(node: Node, name: str, least: int, most: int) -> tuple[tuple[int, int], ...]:
    rows = [[x.integer for x in row] for row in read_matrix(node, Scope(), name).rows]
    pairs = tuple((a, b) for a, b, *_ in (row for row in rows if len(row) == 2) if a is not None and b is not None)
    if len(pairs) < len(rows) or not all(least <= number <= most for pair in pairs for number in pair):
        raise node.error(f"expected pairs of whole numbers from {least} to {most} for {name}, as in [[1, 1], [2, 1]]")
    return pairs


def read_column(node: Node, scope: Scope, name: str, size: int, each: str) -> Matrix:
    """Read a column vector of the given size. A scalar 0 stands for the zero vector."""
    entries = read_vector(node, scope, name, size)
    if len(entries) != size and entries != [0]:
        warn_if_size_ambiguous(node, scope, name, lambda height, width: height * width == size)
        count = "1 entry" if len(entries) == 1 else f"{len(entries)} entries"
        raise node.error(f"{name} has {count}, expected one for each {each}, {size}")
    return Matrix([entry] for entry in (entries if len(entries) == size else entries * size))


def read_sized_matrix(node: Node, scope: Scope, name: str, shape: tuple[int, int], reason: str) -> Matrix:
    return conform_shape(node, name, read_matrix(node, scope, name), shape, reason)


def read_digits(node: Node) -> int:
    return read_integer(node, 1, MAX_SIGNIFICANT_DIGITS)
