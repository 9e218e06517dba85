"""The jobs that a worker process runs on one student's submission."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from cayley._errors import Position, case_error
from cayley.analyses.declaration import Task
from cayley.api.building import BuildResult, BuildSettings, typeset
from cayley.api.conversion import format_value, output_digits
from cayley.assessment.marking.cells import CellMark, is_blank, mark_cells
from cayley.assessment.marking.points import distribute_points
from cayley.document.sheet.feedback import Feedback
from cayley.engine.planner import Plan, load_plan
from cayley.engine.results import task_context
from cayley.reading.course import variant_course

_Cells = Mapping[str, str]


@lru_cache(maxsize=4)
def _plan(variant: Path) -> Plan:
    return load_plan(variant, variant_course(variant))


def _tasks(variant: Path, names: Collection[str]) -> dict[str, Task]:
    tasks = {prefix + task.id: task for prefix, plan in _plan(variant).with_included() for task in plan.tasks}
    for owner, _, value in (name.rpartition(".") for name in names):
        if owner not in tasks or all(answer.name != value for answer in tasks[owner].analysis.answers):
            raise case_error(Position(str(variant)), f"this variant does not ask for {owner}.{value}")
    return {name: tasks[name.rpartition(".")[0]] for name in names}


def _marks(variant: Path, cells: _Cells) -> dict[str, CellMark]:
    tasks, marks = _tasks(variant, cells), dict[str, CellMark]()
    for task in dict.fromkeys(tasks.values()):
        names = {name.rpartition(".")[2]: name for name in cells if tasks[name] is task}
        with task_context(task, task.position):
            key = {value: format_value(task.values[value], output_digits(task)) for value in names}
        task_marks = mark_cells(task, {value: cells[name] for value, name in names.items()}, key)
        marks |= {names[value]: mark for value, mark in task_marks.items()}
    return marks


def cell_statuses(variant: Path, cells: _Cells) -> dict[str, str]:
    return {name: mark.status for name, mark in _marks(variant, cells).items()}


def available_points(variant: Path, cells: _Cells) -> dict[str, Fraction]:
    tasks, inapplicable = _tasks(variant, cells), []
    for name, task in tasks.items():
        with task_context(task, task.position):
            inapplicable += [name] * (is_blank(cells[name]) and task.values[name.rpartition(".")[2]] is None)
    return distribute_points(_plan(variant), tasks, inapplicable)


def typeset_feedback(
    variant: Path, student: str, marks: Feedback, shown: _Cells, settings: BuildSettings
) -> BuildResult:
    """Typeset a student's feedback, with the working for the cells in `shown`."""
    plan, statuses = _plan(variant), {line.name: line.status for line in marks.lines}
    verdicts = [m.verdict for name, m in _marks(variant, shown).items() if m.verdict and m.status == statuses[name]]
    heading = dict(plan.file.heading)
    if student and "student" in heading:
        heading["student"] = heading["student"].with_value(student.replace("$", r"\$"))
    file = replace(plan.file, heading=heading)
    return typeset(replace(plan, file=file), settings, replace(marks, verdicts=verdicts))
