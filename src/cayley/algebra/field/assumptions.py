"""Record the expressions that a computation with parameters has assumed to be non-zero."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar


@dataclass
class AssumptionLog:
    """The log lists the assumptions. Its entries are evaluated only when it is read, since some are resultants."""

    entries: list[Callable[[], Iterable[Scalar]]] = field(default_factory=list)

    def read(self) -> list[list[Scalar]]:
        """Return lists of expressions in the parameters. The results hold unless all entries of one list vanish."""
        with pause_recording():
            found = {x.numerator.key: x.numerator for entry in self.entries for x in entry()}
        moving = (
            (x, [g for g in x.generators if any(s.kind is Kind.VARIABLE for s in g.symbols)]) for x in found.values()
        )
        return [[c for _, c in x.collect(generators)] for x, generators in moving if x.has_parameters]


_CURRENT_LOG: ContextVar[AssumptionLog | None] = ContextVar("ledger", default=None)


@contextmanager
def _using(ledger: AssumptionLog | None) -> Iterator[None]:
    token = _CURRENT_LOG.set(ledger)
    try:
        yield
    finally:
        _CURRENT_LOG.reset(token)


@contextmanager
def record_assumptions() -> Iterator[AssumptionLog]:
    with _using(ledger := AssumptionLog()):
        yield ledger


@contextmanager
def pause_recording() -> Iterator[None]:
    """Record nothing. Use this for a result that holds wherever it is defined, whichever branches were taken."""
    with _using(None):
        yield


def assume_nonzero(x: Scalar) -> None:
    if (ledger := _CURRENT_LOG.get()) is not None and x.has_parameters:
        ledger.entries.append(lambda: (x,))


def assume_all_nonzero(about: Iterable[Scalar], expressions: Callable[[], Iterable[Scalar]]) -> None:
    """Record that none of the expressions is zero, provided that a scalar in `about` has parameters."""
    if (ledger := _CURRENT_LOG.get()) is not None and any(x.has_parameters for x in about):
        ledger.entries.append(expressions)
