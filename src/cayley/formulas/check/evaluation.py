"""Evaluate a semantic tree at one point in ball arithmetic, from the digits that it shows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

from flint import acb, acb_mat, arb

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.numeric.balls import SamplePoint
from cayley.formulas import nodes as n
from cayley.formulas.check.reader import UnreadableError

# A matrix with one entry is represented by that entry.
Ball = acb | acb_mat


def _unwrap(M: acb_mat) -> Ball:
    return M[0, 0] if M.nrows() == M.ncols() == 1 else M


def as_matrix(ball: Ball) -> acb_mat:
    return ball if isinstance(ball, acb_mat) else acb_mat([[ball]])


def enclosure(value: n.Value, point: SamplePoint) -> Ball:
    return point.ball(value) if isinstance(value, Scalar) else _unwrap(point.ball_matrix(value))


@dataclass
class BallEvaluator:
    """An evaluator of formulas at one point. `lookup` gives the value of a name, and `side` picks the sign of ±.

    `largest` records the largest term so far, against which cancellation is measured.
    """

    point: SamplePoint
    lookup: Callable[[n.Name], n.Value | None] = lambda name: name.value
    side: int = 1
    largest: arb = arb(0)  # noqa: RUF009

    def of(self, node: n.Node) -> Ball:
        match node:
            case n.Number() if not node.exponent and len(node.digits) < 18 and node.digits.isdigit():
                return acb(int(node.digits))
            case n.Number():
                return acb(arb(f"{node.digits}e{node.exponent}"))
            case n.Name() | n.KnownValue():
                value = self.lookup(node) if isinstance(node, n.Name) else node.value
                if value is None:
                    raise UnreadableError
                return enclosure(value, self.point)
            case n.Sum(terms=(("-", term),)):
                return -self.of(term)
            case n.Sum():
                signs = {"+": 1, "-": -1, "±": self.side}
                return reduce(_plus, [self.record_term(self.of(term)) * signs[sign] for sign, term in node.terms])
            case n.Product():
                return reduce(self.times, map(self.of, node.factors))
            case n.Fraction():
                return self.of(node.above) * (1 / self.number(node.below))
            case n.Power():
                return self.power(node)
            case n.Transpose():
                return _unwrap(as_matrix(self.of(node.body)).transpose())
            case n.Root():
                return self.number(node.body).root(node.index)
            case n.Function():
                return self.function(node)
            case n.Array():
                return _blocks([[self.of(cell) for cell in row] for row in node.rows])
        raise UnreadableError

    def number(self, node: n.Node) -> acb:
        if not isinstance(ball := self.of(node), acb):
            raise UnreadableError
        return ball

    def record_term(self, ball: Ball) -> Ball:
        self.largest = max(self.largest, max_modulus(ball))
        return ball

    def times(self, a: Ball, b: Ball) -> Ball:
        if isinstance(a, acb_mat) and isinstance(b, acb_mat):
            if a.ncols() != b.nrows():
                raise UnreadableError
            self.largest = max(self.largest, (max_modulus(a) * max_modulus(b)).mid())
            return _unwrap(a * b)
        return a * b

    def power(self, node: n.Power) -> Ball:
        base, exponent = self.of(node.base), self.of(node.exponent)
        if isinstance(base, acb):
            return base**exponent if isinstance(exponent, acb) else (exponent * base.log()).exp()
        if not isinstance(exponent, acb) or not exponent.is_exact() or not exponent.real.is_integer():
            raise UnreadableError
        whole = int(exponent.real.unique_fmpz() or 0)
        return (base if whole >= 0 else _inverse(base)) ** abs(whole)

    def function(self, call: n.Function) -> Ball:
        match call.name:
            case "sin":
                return self.number(call.arguments[0]).sin()
            case "cos":
                return self.number(call.arguments[0]).cos()
            case "arctan":
                return self.number(call.arguments[0]).atan()
            case "arcsin":
                return self.number(call.arguments[0]).asin()
            case "ln":
                return self.number(call.arguments[0]).log()
        M = as_matrix(self.of(call.arguments[0]))
        if call.name not in ("det", "tr", "adj") or M.nrows() != M.ncols():
            raise UnreadableError
        if call.name == "tr":
            return M.trace()
        self.largest = max(self.largest, (max_modulus(M) ** M.nrows()).mid())
        return _determinant(M) if call.name == "det" else _unwrap(_adjugate(M))


def max_modulus(ball: Ball) -> arb:
    return max(abs(entry).mid() for entry in (ball.entries() if isinstance(ball, acb_mat) else [ball]))


def _inverse(M: acb_mat) -> acb_mat:
    return M.inv(nonstop=True)


def _determinant(M: acb_mat) -> acb:
    """Return the determinant. For a singular matrix, the characteristic polynomial gives a narrower ball."""
    return (-M).charpoly().coeffs()[0] if (det := M.det()).contains(0) else det


def _adjugate(M: acb_mat) -> acb_mat:
    if not (det := M.det()).contains(0):
        return _inverse(M) * det
    return reduce(lambda total, a: total * -M + M**0 * a, (-M).charpoly().coeffs()[:0:-1], 0 * M)


def broadcast(a: Ball, b: Ball) -> tuple[acb_mat, acb_mat]:
    """Return two matrices of one size. A number beside a matrix, such as 0 or a template's I, is that multiple of I."""
    if isinstance(a, acb_mat) and isinstance(b, acb):
        return broadcast(b, a)[::-1]
    if isinstance(a, acb) and isinstance(b, acb_mat) and (b.nrows() == b.ncols() or a.is_zero()):
        return acb_mat([[a * (i == j) for j in range(b.ncols())] for i in range(b.nrows())]), b
    first, second = as_matrix(a), as_matrix(b)
    if (first.nrows(), first.ncols()) != (second.nrows(), second.ncols()):
        raise UnreadableError
    return first, second


def _plus(a: Ball, b: Ball) -> Ball:
    if isinstance(a, acb) and isinstance(b, acb):
        return a + b
    first, second = broadcast(a, b)
    return first + second


def _blocks(rows: list[list[Ball]]) -> Ball:
    lines: list[list[acb]] = []
    for row in rows:
        parts = [part.tolist() if isinstance(part, acb_mat) else [[part]] for part in row]
        if any(len(part) != len(parts[0]) for part in parts):
            raise UnreadableError
        lines += [[entry for piece in pieces for entry in piece] for pieces in zip(*parts, strict=True)]
    if any(len(line) != len(lines[0]) for line in lines):
        raise UnreadableError
    return _unwrap(acb_mat(lines))
