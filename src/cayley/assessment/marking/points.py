"""Allocate the points of a sheet to the columns of an answer table."""

from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction

from cayley.analyses.declaration import Task
from cayley.document.sheet.outline import SheetOutline
from cayley.engine.planner import Plan


def distribute_points(plan: Plan, tasks: Mapping[str, Task], inapplicable: Collection[str]) -> dict[str, Fraction]:
    """Share the points of each analysis equally among its columns. If the sheet has no points, each column gets one.

    A column is `inapplicable` if this variant has no such value and the student gave none.
    """
    outline = SheetOutline(plan)
    answered = {task for name, task in tasks.items() if name not in inapplicable}
    counted = {name: task for name, task in tasks.items() if name not in inapplicable or task not in answered}
    sizes, points = Counter(counted.values()), dict(outline.task_points())
    has_points = outline.total() is not None or any(points.values())
    shares = {name: Fraction(points.get(t, 0)) / sizes[t] if has_points else Fraction(1) for name, t in counted.items()}
    return dict.fromkeys(tasks, Fraction()) | shares


def format_points(points: Fraction) -> str:
    """Format points with at most two decimal places.

    >>> format_points(Fraction(7, 3)), format_points(Fraction(10))
    ('2.33', '10')
    """
    return f"{Decimal(round(100 * points)).scaleb(-2).normalize():f}"
