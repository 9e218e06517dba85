"""What a computation with parameters has taken to be non-zero. The decisions write it down as they are made."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar


@dataclass
class Ledger:
    """An entry is worked out only when the ledger is read, since some are resultants."""

    entries: list[Callable[[], Iterable[Scalar]]] = field(default_factory=list)

    def read(self) -> list[list[Scalar]]:
        """Lists of expressions in the parameters alone. The work stands while no list vanishes as a whole."""
        with unrecorded():
            found = {x.numerator.spelling: x.numerator for entry in self.entries for x in entry()}
        moving = (
            (x, [g for g in x.generators if any(s.kind is Kind.VARIABLE for s in g.symbols)]) for x in found.values()
        )
        return [[c for _, c in x.collect(generators)] for x, generators in moving if x.has_parameters]


_OPEN: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def _opened(ledger: Ledger | None) -> Iterator[None]:
    token = _OPEN.set(ledger)
    try:
        yield
    finally:
        _OPEN.reset(token)


@contextmanager
def recording() -> Iterator[Ledger]:
    with _opened(ledger := Ledger()):
        yield ledger


@contextmanager
def unrecorded() -> Iterator[None]:
    """For work whose result holds wherever it is defined, whichever way it went."""
    with _opened(None):
        yield


def rely_on(x: Scalar) -> None:
    """That x is not zero."""
    if (ledger := _OPEN.get()) is not None and x.has_parameters:
        ledger.entries.append(lambda: (x,))


def rely_on_each(about: Iterable[Scalar], expressions: Callable[[], Iterable[Scalar]]) -> None:
    """That none of the expressions is zero, if what they are `about` has parameters."""
    if (ledger := _OPEN.get()) is not None and any(x.has_parameters for x in about):
        ledger.entries.append(expressions)
