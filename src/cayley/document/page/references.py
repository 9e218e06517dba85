"""The numbered displays, and what each has shown."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from cayley.algebra.linear.matrix import are_identical
from cayley.formulas.nodes import Value

# What a display is about, such as a name of some system, and the value that it gives for that.
Fact = tuple[Hashable, Value]


@dataclass
class References:
    _shown: dict[Hashable, list[tuple[Value, str]]] = field(default_factory=dict)
    _count: int = 0

    def add(self, facts: Iterable[Fact]) -> str:
        """The anchor of one more display."""
        self._count += 1
        anchor = f"eq-{self._count}"
        for subject, value in facts:
            self._shown.setdefault(subject, []).append((value, anchor))
        return anchor

    def first_with(self, fact: Fact) -> str | None:
        return next((anchor for value, anchor in self._shown.get(fact[0], ()) if are_identical(value, fact[1])), None)
