"""Running the tasks, and gathering their answers and conditions."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from cayley._errors import CheckError, Position, Problem, UnsupportedError, refusal
from cayley._progress import announce
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import open_factors
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.answers import Reported
from cayley.analyses.declaration import Derivation, Task
from cayley.equations.terms import Term
from cayley.reading.text.source import Problems


@dataclass(frozen=True)
class Outcome:
    """The `conditions` are assumed not to vanish."""

    task: Task
    derivation: Derivation
    values: Mapping[str, Reported]
    conditions: tuple[Scalar, ...]


def run(tasks: Iterable[Task]) -> list[Outcome]:
    outcomes, problems = [], Problems()
    for task in tasks:
        with problems.collecting():
            outcomes.append(_run(task))
    problems.report()
    return outcomes


@contextmanager
def on_behalf_of(task: Task, position: Position) -> Iterator[None]:
    """What goes wrong in the mathematics is reported at this place in the case."""
    announce(task.analysis.name, position)
    try:
        yield
    except UnsupportedError as error:
        raise refusal(position, f"{task.analysis.name}: {error}") from None
    except (CheckError, ZeroDivisionError) as error:
        message = f"a check failed in {task.analysis.name}: {error}. This is a bug in Cayley, not in the case"
        raise CheckError(str(Problem(position, message))) from error


def _run(task: Task) -> Outcome:
    with on_behalf_of(task, task.position):
        derivation = task.derivation
    values = {answer.name: _plain(getattr(derivation, answer.name, None)) for answer in task.analysis.answers}
    denominators = (entry.denominator for entry in scalars_in([*task.system.matrices.values(), *values.values()]))
    factors = open_factors([*denominators, *derivation.assumed])
    conditions = (f for f in factors if all(symbol.kind is Kind.PARAMETER for symbol in f.symbols))
    return Outcome(task, derivation, values, tuple(conditions))


def _plain(value: object) -> Reported:
    if isinstance(value, Term):
        return value.value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    assert value is None or isinstance(value, bool | int | str | Scalar | Matrix)
    return value


def scalars_in(value: Reported) -> Iterator[Scalar]:
    if isinstance(value, Scalar):
        yield value
    elif isinstance(value, Matrix | list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from scalars_in(item)
