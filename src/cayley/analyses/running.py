"""Running the tasks."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from cayley._errors import CheckError, Position, Problem, UnsupportedError, refusal
from cayley._progress import announce
from cayley.algebra.field.scalar import Scalar
from cayley.analyses.answers import Reported
from cayley.analyses.conditions import Special, conditions_of, special_cases, where_defined
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.models.of_equations import modelling
from cayley.reading.text.source import Problems


@dataclass(frozen=True)
class Outcome:
    """The `conditions` are assumed not to vanish."""

    task: Task
    derivation: Derivation
    values: Mapping[str, Reported]
    conditions: tuple[Scalar, ...]

    @property
    def provisos(self) -> tuple[Scalar, ...]:
        """The conditions that the page needs."""
        return tuple(where_defined(self.task)) if self.derivation.tells_every_case else self.conditions

    @property
    def main_values(self) -> list[Reported]:
        return [self.values[answer.name] for answer in self.task.analysis.answers if not answer.is_added]

    @cached_property
    def special_cases(self) -> list[Special]:
        return special_cases(self.task, self.provisos)


def run(tasks: Iterable[Task]) -> list[Outcome]:
    outcomes, problems = [], Problems()
    for task in tasks:
        with problems.collecting(), on_behalf_of(task, task.position):
            if task.system.model:
                modelling(task.system)
            outcomes.append(Outcome(task, task.derivation, task.values, conditions_of(task)))
            if warning := task.derivation.warning:
                task.warn(warning)
    problems.report()
    return outcomes


@contextmanager
def on_behalf_of(task: Task, position: Position) -> Iterator[None]:
    """What goes wrong in the mathematics is reported at this place in the case. Numbers may be of any length."""
    announce(task.analysis.name, position)
    most_digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    except UnsupportedError as error:
        raise refusal(position, f"{task.analysis.name}: {error}") from None
    except (CheckError, ZeroDivisionError) as error:
        message = f"a check failed in {task.analysis.name}: {error}. This is a bug in Cayley, not in the case"
        raise CheckError(str(Problem(position, message))) from error
    finally:
        sys.set_int_max_str_digits(most_digits)
