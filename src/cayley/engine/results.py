"""The result of one task, and the context in which work on a task reports its errors."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from cayley._errors import CheckError, Diagnostic, Position, UnsupportedError, case_error
from cayley._progress import report_progress
from cayley.algebra.field.scalar import Scalar
from cayley.analyses.conditions import SpecialCase, domain_conditions, special_cases
from cayley.analyses.declaration import Derivation, Task
from cayley.answers.values import Value
from cayley.engine.statement import SystemStatement, system_statement


@dataclass(frozen=True)
class TaskResult:
    """A task with its derivation and its values, which hold where none of the `conditions` vanishes."""

    task: Task
    derivation: Derivation
    values: Mapping[str, Value]
    conditions: tuple[Scalar, ...]

    @property
    def provisos(self) -> tuple[Scalar, ...]:
        """Return the conditions that the page states. A derivation of every case needs only those of its data."""
        return tuple(domain_conditions(self.task)) if self.derivation.covers_all_cases else self.conditions

    @property
    def main_values(self) -> list[Value]:
        return [self.values[answer.name] for answer in self.task.analysis.answers if not answer.is_supplementary]

    @cached_property
    def statement(self) -> SystemStatement:
        return system_statement(self.task.system)

    @cached_property
    def special_cases(self) -> list[SpecialCase]:
        return special_cases(self.task, self.provisos)


@contextmanager
def task_context(task: Task, position: Position) -> Iterator[None]:
    """Report errors of the mathematics at `position`, and lift Python's limit on the digits of an integer."""
    report_progress(task.analysis.name, position)
    max_digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    except UnsupportedError as error:
        raise case_error(position, f"{task.analysis.name}: {error}") from None
    except (CheckError, ZeroDivisionError) as error:
        message = f"a check failed in {task.analysis.name}: {error}. This is a bug in Cayley, not in the case"
        raise CheckError(str(Diagnostic(position, message))) from error
    finally:
        sys.set_int_max_str_digits(max_digits)
