"""What each answer is worth."""

from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction

from cayley.analyses.declaration import Task
from cayley.document.sheet.outline import SheetOutline
from cayley.engine.planner import Plan


def distribute_points(plan: Plan, tasks: Mapping[str, Task], moot: Collection[str]) -> dict[str, Fraction]:
    """The points of an analysis are shared equally by its columns. On a sheet without points, each column is worth one.

    A column is `moot` if this variant has no such value and the student gave none.
    """
    outline = SheetOutline(plan)
    answered = {task for name, task in tasks.items() if name not in moot}
    counted = {name: task for name, task in tasks.items() if name not in moot or task not in answered}
    sizes, worths = Counter(counted.values()), dict(outline.task_points())
    has_points = outline.total() is not None or any(worths.values())
    found = {
        name: worths.get(task, Fraction()) / sizes[task] if has_points else Fraction(1)
        for name, task in counted.items()
    }
    return dict.fromkeys(tasks, Fraction()) | found


def format_points(points: Fraction) -> str:
    return f"{Decimal(round(100 * points)).scaleb(-2).normalize():f}"
