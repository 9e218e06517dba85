"""Check that the dimensions of a system's matrices agree. A vector is transposed if only its transpose fits."""

from collections.abc import Mapping

from cayley._errors import CaseError
from cayley.algebra.linear.matrix import Matrix
from cayley.reading.text.nodes import Node


def _size_error(node: Node, name: str, matrix: Matrix, expected: str) -> CaseError:
    return node.error(f"{name} is {matrix.height}×{matrix.width}, expected {expected}")


def conform_shape(node: Node, name: str, matrix: Matrix, shape: tuple[int, int], reason: str) -> Matrix:
    """Return the matrix with the given shape, or raise an error. A scalar 0 stands for a zero matrix."""
    if matrix.shape == shape or (min(shape) == 1 and matrix.T.shape == shape):
        return matrix if matrix.shape == shape else matrix.T
    if matrix != Matrix.zeros(1, 1):
        raise _size_error(node, name, matrix, f"{shape[0]}×{shape[1]}: {reason}")
    return Matrix.zeros(*shape)


def _conform_height(node: Node, name: str, matrix: Matrix, count: int) -> Matrix:
    if matrix.height == 1 < count < matrix.width and matrix.width % count == 0:
        advice = "a flat list fits by rows or by columns, so write the rows"
        raise _size_error(node, name, matrix, f"{count} rows; {advice}")
    if matrix.height != count and matrix.shape != (1, count):
        raise _size_error(node, name, matrix, f"as many rows as A has, {count}")
    return matrix if matrix.height == count else matrix.T


def _conform_width(node: Node, name: str, matrix: Matrix, count: int) -> Matrix:
    if matrix.width != count and matrix.shape != (count, 1) and not count == matrix.height == 1:
        raise _size_error(node, name, matrix, f"as many columns as A has, {count}")
    return matrix if matrix.width == count else matrix.T


def conform_matrices(matrices: Mapping[str, Matrix], nodes: Mapping[str, Node]) -> dict[str, Matrix]:
    result = dict(matrices)
    if "A" not in result:
        return result
    n = result["A"].height
    if not result["A"].is_square and len(result) > 1:
        raise _size_error(nodes["A"], "A", result["A"], "a square matrix")
    if "E" in result:
        result["E"] = conform_shape(nodes["E"], "E", result["E"], (n, n), "the size of A")
    if "B" in result:
        result["B"] = _conform_height(nodes["B"], "B", result["B"], n)
    if "C" in result:
        result["C"] = _conform_width(nodes["C"], "C", result["C"], n)
    if "D" in result:
        shape, reason = (result["C"].height, result["B"].width), "a row for each output and a column for each input"
        result["D"] = conform_shape(nodes["D"], "D", result["D"], shape, reason)
    return result


def conform_2d_matrices(matrices: Mapping[str, Matrix], nodes: Mapping[str, Node]) -> dict[str, Matrix]:
    """Check a 2-D system: E, A and B have one size, a missing A is zero, and C and D are the input and output maps."""
    model = max((name for name in "ABE" if name in matrices), key=lambda name: matrices[name].shape != (1, 1))
    shape, result = matrices[model].shape, {}
    for name in "EAB":
        if name in matrices:
            result[name] = conform_shape(nodes[name], name, matrices[name], shape, f"the size of {model}")
        elif name == "A":
            result[name] = Matrix.zeros(*shape)
        elif shape[0] != shape[1]:
            raise _size_error(nodes[model], model, matrices[model], "a square matrix, or an E of the same size")
    if "C" in matrices:
        result["C"] = _conform_height(nodes["C"], "C", matrices["C"], shape[0])
    if "D" in matrices:
        result["D"] = _conform_width(nodes["D"], "D", matrices["D"], shape[1])
    return result
