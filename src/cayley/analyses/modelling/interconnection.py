"""The reduction of a block diagram to nested series, parallel and feedback connections."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, permutations

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.models.symbols import order_of
from cayley.reading.expressions.value_tree import ValueTree
from cayley.reading.models.model import EquationModel
from cayley.reading.models.signal_flow import has_signal
from cayley.reading.models.signals import as_signal, base_signals


@dataclass(frozen=True)
class Connection:
    """A box, a wire, an added input, or a series, parallel or feedback connection of other parts."""

    kind: str
    symbol: Scalar = field(default_factory=lambda: ONE)
    parts: tuple["Connection", ...] = ()  # In a feedback loop, the forward path comes first.
    negated: bool = False  # True if the output enters the next summing junction with a minus sign.


WIRE = Connection("series")
Edge = tuple[int, int, Connection]


def reduce_diagram(model: EquationModel) -> Connection | None:
    """Return the connection from the first input to the first output, or None if the diagram does not reduce."""
    with suppress(UnsupportedError):
        graph = _SignalFlowGraph()
        equations = [*model.equations, *model.output_equations]
        defined = [as_signal(left) for left, _ in equations]
        inputs = [x for x in base_signals(equations) if x not in defined]
        outputs = [x for x in defined if x is not None and (x in model.outputs or x not in model.unknowns)]
        if None in defined or not inputs or not outputs:
            return None
        inputs.sort(key=lambda x: model.inputs.index(x) if x in model.inputs else 0)
        outputs.sort(key=lambda x: model.outputs.index(x) if x in model.outputs else 0)
        graph.further = inputs[1:]
        for name, (_, right) in zip(defined, equations, strict=True):
            graph.feed(right, graph.ends(name or ONE)[0])
        graph.edges += [(-1, graph.ends(inputs[0])[0], WIRE), (graph.ends(outputs[0])[1], -2, WIRE)]
        return graph.reduced()
    return None


def _series(*parts: Connection) -> Connection:
    """Connect parts in series. A minus sign that is followed by another part becomes a box with gain -1."""
    flat: list[Connection] = []
    for k, part in enumerate(parts):
        flat += part.parts if part.kind == "series" else [Connection(part.kind, part.symbol, part.parts)]
        if part.negated and any(later.parts or later.kind != "series" for later in parts[k + 1 :]):
            flat.append(Connection("box", -ONE))
    last = max((k for k, part in enumerate(parts) if part.parts or part.kind != "series"), default=0)
    return Connection("series", parts=tuple(flat), negated=sum(part.negated for part in parts[last:]) % 2 == 1)


@dataclass
class _SignalFlowGraph:
    """A graph in which each signal is an edge from its summing junction to its pick-off point."""

    edges: list[Edge] = field(default_factory=list)
    further: list[Scalar] = field(default_factory=list)
    _ends: dict[str, tuple[int, int]] = field(default_factory=dict)
    _nodes: Iterator[int] = field(default_factory=count)

    def ends(self, signal: Scalar) -> tuple[int, int]:
        if signal.key not in self._ends:
            self._ends[signal.key] = pair = next(self._nodes), next(self._nodes)
            self.edges.append((*pair, Connection("wire", signal)))
        return self._ends[signal.key]

    def feed(self, tree: ValueTree, target: int) -> None:
        terms = list(_terms(tree, negated=False))
        for term, negated in terms:
            if (x := as_signal(term)) is not None and x in self.further and len(terms) > 1:
                added = Connection("series", parts=(Connection("input", -x if negated else x),))
                self.edges.append((before := next(self._nodes), target, added))
                target = before
        for term, negated in terms:
            if as_signal(term) is None or as_signal(term) not in self.further or len(terms) == 1:
                source, part = self._path(term)
                self.edges.append((source, target, _series(part, Connection("series", negated=negated))))

    def _path(self, tree: ValueTree) -> tuple[int, Connection]:
        if (x := as_signal(tree)) is not None and not order_of(x):
            return self.ends(x)[1], WIRE
        if tree.operator == "*" and not has_signal(tree.operands[0]):
            source, inner = self._path(tree.operands[1])
            return source, _series(inner, _operator(tree.operands[0]))
        if tree.operator not in ("+", "-", "~"):
            raise UnsupportedError
        self.feed(tree, before := next(self._nodes))
        self.edges.append((before, after := next(self._nodes), WIRE))
        return after, WIRE

    def reduced(self) -> Connection | None:
        while len(self.edges) > 1:
            for first, second in permutations(range(len(self.edges)), 2):
                if merged := self._merged(self.edges[first], self.edges[second]):
                    self.edges = [merged, *(edge for k, edge in enumerate(self.edges) if k not in (first, second))]
                    break
            else:
                return None
        return _series(self.edges[0][2], Connection("wire", ONE)) if self.edges[0][:2] == (-1, -2) else None

    def _merged(self, first: Edge, second: Edge) -> Edge | None:
        (a, b, one), (c, d, other) = first, second
        if a == b or c == d:
            return None
        if (a, b) == (c, d):
            branches = (p for part in (one, other) for p in (part.parts if part.kind == "parallel" else [part]))
            return a, b, Connection("parallel", parts=tuple(branches))
        entering, leaving = ([edge[end] for edge in self.edges].count for end in (1, 0))
        if (a, b) == (d, c) and leaving(a) == 1 and entering(b) == 1:
            return a, b, Connection("loop", parts=(_series(one, Connection("wire", ONE)), other))
        return (a, d, _series(one, other)) if b == c and entering(b) == leaving(b) == 1 else None


def _terms(tree: ValueTree, *, negated: bool) -> Iterator[tuple[ValueTree, bool]]:
    if tree.operator in ("+", "-", "~"):
        for k, part in enumerate(tree.operands):
            is_subtracted = tree.operator == "~" or (tree.operator == "-" and k == 1)
            yield from _terms(part, negated=negated != is_subtracted)
    else:
        yield tree, negated


def _operator(tree: ValueTree) -> Connection:
    if tree.value.rational is not None or not tree.operands:
        return Connection("box", tree.value)
    if tree.operator == "*":
        return _series(*map(_operator, tree.operands[::-1]))
    if tree.operator not in ("+", "-", "~"):
        raise UnsupportedError
    branches = [
        _series(WIRE if term.value == 1 else _operator(term), Connection("series", negated=negated))
        for term, negated in _terms(tree, negated=False)
    ]
    return Connection("parallel", parts=tuple(branches)) if len(branches) > 1 else branches[0]
