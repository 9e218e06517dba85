"""Connect the blocks of a system as the equations use them, and expand the signals that are vectors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import pencil
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import base_of, generated_signal, order_of, shift_order
from cayley.reading.case import System
from cayley.reading.expressions.tokens import normalise_name
from cayley.reading.models.model import ConnectedBlock, Sides
from cayley.reading.models.realisation import realisation_matrices
from cayley.reading.models.signal_flow import infer_vector_sizes
from cayley.reading.models.signals import SignalTable
from cayley.reading.text.nodes import Node, errors_at

BlockSystems = Mapping[str, tuple[Node, System]]


@dataclass
class BlockNetwork:
    """The blocks of a system. Each is connected when it first acts on a signal. Their states are named by `letter` and
    a number.
    """

    blocks: BlockSystems
    signals: SignalTable
    letter: str
    with_values: bool
    connected: dict[str, ConnectedBlock] = field(default_factory=dict)
    columns: dict[Generator, Matrix] = field(default_factory=dict)

    def make_vectors(self, equations: Sequence[Sides], node: Node) -> None:
        shapes = {name: self._matrices(name)[3].shape for name in self.blocks}
        for g, size in infer_vector_sizes(equations, shapes).items():
            vector = base_of(Scalar.generated_by(g)).generator
            name = vector.name
            entries = [f"{name}{'_' * name[-1].isdigit()}{k + 1}" for k in range(size)]
            if taken := [entry for entry in entries if normalise_name(entry) in self.signals.first_uses]:
                raise node.error(f"{name} is a vector, so {taken[0]} is its entry; rename that signal")
            self.columns[vector] = Matrix([self.signals.symbol(entry)] for entry in entries)

    def column(self, x: Scalar) -> Matrix:
        column = self.columns.get(base_of(x).generator)
        return Matrix([[x]]) if column is None else column.map(lambda entry: shift_order(entry, order_of(x)))

    def _matrices(self, name: str) -> tuple[Matrix, Matrix, Matrix, Matrix]:
        node, system = self.blocks[name]
        given = system.matrices if self.with_values else system.symbolic
        if "T" in given:
            with errors_at(node):
                given = realisation_matrices(system, with_values=self.with_values)
        return given["A"], given["B"], given["C"], given.get("D", Matrix.zeros(given["C"].height, given["B"].width))

    def state_space_output(self, name: str, signal: Matrix) -> Matrix:
        A, B, C, D = self._matrices(name)
        if signal.height != D.width:
            raise UnsupportedError(f"{name} has {D.width} inputs, but the signal after it has {signal.height} entries")
        if name not in self.connected:
            start = sum(len(block.states) for block in self.connected.values())
            x = Matrix(([generated_signal(f"{self.letter}{k + 1}", k)] for k in range(start, start + A.height)), 1)
            rates, outputs = (A @ x + B @ signal, C @ x + D @ signal) if A.height else (x, D @ signal)
            self.connected[name] = ConnectedBlock(
                name, self.blocks[name][1], tuple(signal), tuple(x), tuple(rates), tuple(outputs)
            )
        if self.connected[name].inputs != tuple(signal):
            raise UnsupportedError(
                f"{name} already acts on another signal; let it act once on their sum, or give a copy another name"
            )
        return Matrix([entry] for entry in self.connected[name].outputs)

    def transfer_output(self, name: str, signal: Matrix) -> Matrix:
        system = self.blocks[name][1]
        given = system.matrices if self.with_values else system.symbolic
        if "T" in given:
            return given["T"] @ signal
        A, B, C, D = self._matrices(name)
        return (C @ solve(pencil(A, system.variable), B) + D) @ signal
