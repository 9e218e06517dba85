"""Record the expressions that a computation with parameters has assumed to be non-zero."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar


@dataclass
class AssumptionLog:
    """The log lists the assumptions. Its entries are evaluated only when it is read, since some are resultants."""

    entries: list[Callable[[], Iterable[Scalar]]] = field(default_factory=list)

    def read(self) -> list[list[Scalar]]:
        """Return lists of expressions in the parameters. The results hold unless all entries of one list vanish."""
        with pause_recording():
            assumed = {x.numerator.key: x.numerator for entry in self.entries for x in entry()}
        parametric = (x for x in assumed.values() if x.has_parameters)
        return [[c for _, c in x.collect(filter(_has_variable, x.generators))] for x in parametric]


def _has_variable(g: Generator) -> bool:
    return any(symbol.kind is Kind.VARIABLE for symbol in g.symbols)


_CURRENT_LOG: ContextVar[AssumptionLog | None] = ContextVar("assumptions", default=None)


@contextmanager
def record_assumptions() -> Iterator[AssumptionLog]:
    token = _CURRENT_LOG.set(log := AssumptionLog())
    try:
        yield log
    finally:
        _CURRENT_LOG.reset(token)


@contextmanager
def pause_recording() -> Iterator[None]:
    """Record nothing. Use this for a result that holds wherever it is defined, whichever branches were taken."""
    token = _CURRENT_LOG.set(None)
    try:
        yield
    finally:
        _CURRENT_LOG.reset(token)


def assume_nonzero(x: Scalar) -> None:
    if (log := _CURRENT_LOG.get()) is not None and x.has_parameters:
        log.entries.append(lambda: (x,))


def assume_all_nonzero(about: Iterable[Scalar], expressions: Callable[[], Iterable[Scalar]]) -> None:
    """Record that none of the expressions is zero, provided that a scalar in `about` has parameters."""
    if (log := _CURRENT_LOG.get()) is not None and any(x.has_parameters for x in about):
        log.entries.append(expressions)
