"""The problems of a case, the letters of their parts, and what they are worth."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from cayley.analyses.declaration import Task
from cayley.engine.planner import Plan
from cayley.reading.case import CaseFile, FencedBlock, Request
from cayley.reading.prose.kinds import PROBLEM_KINDS
from cayley.reading.prose.questions import Question, question_of
from cayley.reading.prose.spans import HIDDEN_KINDS, ProseSpan
from cayley.reading.text.nodes import as_text


@dataclass(frozen=True, eq=False)
class OutlineItem:
    """Something that can have points: an entry of derive, the `stretch` of a problem or a part, or an `included` case.

    It stands in a `block` of the prose or else after the prose, within the stretches `ancestors` it.
    """

    posing: Question
    ancestors: tuple[ProseSpan, ...] = ()
    block: FencedBlock | None = None
    task: Task | None = None
    stretch: ProseSpan | None = None
    included: "SheetOutline | None" = None

    @property
    def problem(self) -> ProseSpan | None:
        return next((outer for outer in reversed(self.ancestors) if outer.kind in PROBLEM_KINDS), None)

    @property
    def is_in_solution(self) -> bool:
        return any(outer.kind in HIDDEN_KINDS for outer in self.ancestors)


@dataclass(frozen=True, eq=False)
class SheetOutline:
    plan: Plan
    host: CaseFile | None = None

    @cached_property
    def items(self) -> list[OutlineItem]:
        file, tasks, included = self.plan.file, iter(self.plan.tasks), iter(self.plan.included)
        blocks, found = {block.span.start: block for block in file.blocks}, []

        def entry(
            entry: Request | Question, around: tuple[ProseSpan, ...] = (), block: FencedBlock | None = None
        ) -> OutlineItem:
            task = next(tasks) if isinstance(entry, Request) else None
            return OutlineItem(
                entry if isinstance(entry, Question) else task.question if task else Question(), around, block, task
            )

        for stretch, around in file.prose.walk() if file.prose else ():
            if block := blocks.get(stretch.start):
                found += [entry(inner, around, block) for inner in block.entries]
                found += [
                    OutlineItem(Question(), around, block, included=SheetOutline(next(included), file))
                    for _ in block.included
                ]
            elif file.prose and stretch.kind in (*PROBLEM_KINDS, "part") and all(s.kind != "comment" for s in around):
                found.append(OutlineItem(question_of(file.prose, stretch), around, stretch=stretch))
        return [*found, *map(entry, file.entries)]

    @cached_property
    def is_problem(self) -> bool:
        """An included .md case is one if it asks for something, and has no headings or problems of its own."""
        file = self.plan.file
        if self.host is None or file.is_numbered is not None:
            return bool(self.host and file.is_numbered)
        if file.prose is None:
            return True
        has_sections = file.prose.has_headings or file.prose.of_kind(*PROBLEM_KINDS, "include")
        posings = (file.question, *(item.posing for item in self.items))
        asks = any(posing.points or posing.statement for posing in posings) or file.prose.of_kind("part", "solution")
        return not has_sections and bool(asks or ("includes" in self.host.keys and self.items))

    @cached_property
    def letters(self) -> dict[OutlineItem, str]:
        """Of the parts of each problem. Its only part has none, and neither has one that the author has labelled."""
        parts = [item for item in self.items if item.problem or self.is_problem or item.stretch]
        counted = [item for item in parts if self._is_lettered(item)]
        totals, seen = Counter(item.problem for item in counted), Counter[ProseSpan | None]()
        found = dict.fromkeys(parts, "")
        for item in counted:
            seen[item.problem] += 1
            found[item] = _letter(seen[item.problem] - 1) if item.stretch or totals[item.problem] > 1 else ""
        return found | {item: "" for item in self.items if item.block and not self._is_lettered(item)}

    def _is_lettered(self, item: OutlineItem) -> bool:
        if item.included or item.is_in_solution or item.stretch:
            return bool(item.stretch and item.stretch.kind == "part" and not item.is_in_solution)
        prose = self.plan.file.prose
        is_in_list = prose and item.block and prose.text.value[: item.block.span.start][-1:] not in ("", "\n")
        return not is_in_list and all(outer.kind != "part" for outer in item.ancestors)

    def total(self, within: ProseSpan | None = None) -> Decimal | None:
        """Of the whole case, or of one problem or part. None if nothing there has points."""
        own = next((item.posing for item in self.items if within and item.stretch is within), self.plan.file.question)
        inner = [points for item in self._children(within) if (points := self._points(item)) is not None]
        if own.points and inner and sum(inner) != Decimal(own.points) and len(inner) == len(self._children(within)):
            file, message = self.plan.file, f"this is worth {own.points} points, but its parts add up to {sum(inner)}"
            if within and file.prose:
                file.prose.text.warn(message, within.start)
            else:
                as_text(file.keys["points"], "points").warn(message)
        return Decimal(own.points) if own.points else sum(inner, Decimal()) if inner else None

    @property
    def has_total(self) -> bool:
        """Whether the total says more than the points of a single item."""
        return bool(self.plan.file.question.points) or len(self._children(None)) > 1

    def task_points(
        self, within: ProseSpan | None = None, granted: Fraction = Fraction()
    ) -> Iterator[tuple[Task, Fraction]]:
        """Of each analysis. The items without points share what is left of those around them, or of those `granted`."""
        items, total = self._children(within), self.total(within)
        own = [self._points(item) for item in items]
        whole = granted if total is None else Fraction(total)
        left = max(whole - Fraction(sum(filter(None, own))), Fraction())
        for item, points in zip(items, own, strict=True):
            worth = left / own.count(None) if points is None else Fraction(points)
            if item.task:
                yield item.task, worth
            elif item.included:
                yield from item.included.task_points(None, worth)
            elif item.stretch:
                yield from self.task_points(item.stretch, worth)

    def _children(self, within: ProseSpan | None) -> list[OutlineItem]:
        def holder(item: OutlineItem) -> ProseSpan | None:
            return next((outer for outer in reversed(item.ancestors) if outer.kind in (*PROBLEM_KINDS, "part")), None)

        return [item for item in self.items if holder(item) is within]

    def _points(self, item: OutlineItem) -> Decimal | None:
        if item.included:
            return item.included.total() if self.plan.file.includes == "problems" else None
        return self.total(item.stretch) if item.stretch else Decimal(p) if (p := item.posing.points) else None


def _letter(k: int) -> str:
    return chr(ord("a") + k % 26) * (k // 26 + 1)
