"""The problems of a case, the letters of their parts, and their points."""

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
from cayley.reading.prose.questions import Question, read_span_question
from cayley.reading.prose.spans import HIDDEN_KINDS, ProseSpan
from cayley.reading.text.nodes import as_text


@dataclass(frozen=True, eq=False)
class OutlineItem:
    """An item that can have points: an entry of `derive`, the `span` of a problem or a part, or an `included` case.

    It stands in a `block` of the prose, within the spans `ancestors`, or else after the prose.
    """

    question: Question
    ancestors: tuple[ProseSpan, ...] = ()
    block: FencedBlock | None = None
    task: Task | None = None
    span: ProseSpan | None = None
    included: "SheetOutline | None" = None

    @property
    def problem(self) -> ProseSpan | None:
        return next((outer for outer in reversed(self.ancestors) if outer.kind in PROBLEM_KINDS), None)

    @property
    def is_in_solution(self) -> bool:
        return any(outer.kind in HIDDEN_KINDS for outer in self.ancestors)


@dataclass(frozen=True, eq=False)
class SheetOutline:
    """The items of one case file. `host` is the file that includes it, if any."""

    plan: Plan
    host: CaseFile | None = None

    @cached_property
    def items(self) -> list[OutlineItem]:
        file, tasks, included = self.plan.file, iter(self.plan.tasks), iter(self.plan.included)
        blocks, found = {block.span.start: block for block in file.blocks}, []

        def entry(
            entry: Request | Question, ancestors: tuple[ProseSpan, ...] = (), block: FencedBlock | None = None
        ) -> OutlineItem:
            task = next(tasks) if isinstance(entry, Request) else None
            return OutlineItem(
                entry if isinstance(entry, Question) else task.question if task else Question(), ancestors, block, task
            )

        for span, ancestors in file.prose.walk() if file.prose else ():
            if block := blocks.get(span.start):
                found += [entry(inner, ancestors, block) for inner in block.entries]
                found += [
                    OutlineItem(Question(), ancestors, block, included=SheetOutline(next(included), file))
                    for _ in block.included
                ]
            elif file.prose and span.kind in (*PROBLEM_KINDS, "part") and all(s.kind != "comment" for s in ancestors):
                found.append(OutlineItem(read_span_question(file.prose, span), ancestors, span=span))
        return [*found, *map(entry, file.entries)]

    @cached_property
    def is_problem(self) -> bool:
        """Return whether this included case is numbered as a problem.

        A Markdown case is one if it asks a question and has no headings or problems of its own.
        """
        file = self.plan.file
        if self.host is None or file.is_numbered is not None:
            return bool(self.host and file.is_numbered)
        if file.prose is None:
            return True
        has_sections = file.prose.has_headings or file.prose.of_kind(*PROBLEM_KINDS, "include")
        questions = (file.question, *(item.question for item in self.items))
        asks = any(question.points or question.statement for question in questions) or file.prose.of_kind(
            "part", "solution"
        )
        return not has_sections and bool(asks or ("includes" in self.host.keys and self.items))

    @cached_property
    def letters(self) -> dict[OutlineItem, str]:
        """Return the letter of each part. A sole part has none, and neither has one that the author has labelled."""
        parts = [item for item in self.items if item.problem or self.is_problem or item.span]
        counted = [item for item in parts if self._is_lettered(item)]
        totals, seen = Counter(item.problem for item in counted), Counter[ProseSpan | None]()
        found = dict.fromkeys(parts, "")
        for item in counted:
            seen[item.problem] += 1
            found[item] = _letter(seen[item.problem] - 1) if item.span or totals[item.problem] > 1 else ""
        return found | {item: "" for item in self.items if item.block and not self._is_lettered(item)}

    def _is_lettered(self, item: OutlineItem) -> bool:
        if item.included or item.is_in_solution or item.span:
            return bool(item.span and item.span.kind == "part" and not item.is_in_solution)
        prose = self.plan.file.prose
        is_in_list = prose and item.block and prose.text.value[: item.block.span.start][-1:] not in ("", "\n")
        return not is_in_list and all(outer.kind != "part" for outer in item.ancestors)

    def total(self, within: ProseSpan | None = None) -> Decimal | None:
        """Return the points of the whole case, or of one problem or part. Return None if nothing there has points."""
        own = next((item.question for item in self.items if within and item.span is within), self.plan.file.question)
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
        """Return whether the total says more than the points of a single item."""
        return bool(self.plan.file.question.points) or len(self._children(None)) > 1

    def task_points(
        self, within: ProseSpan | None = None, granted: Fraction = Fraction()
    ) -> Iterator[tuple[Task, Fraction]]:
        """Yield each task with its points.

        Items without points share what is left of the enclosing item's points, or else of those `granted`.
        """
        items, total = self._children(within), self.total(within)
        own = [self._points(item) for item in items]
        whole = granted if total is None else Fraction(total)
        left = max(whole - Fraction(sum(filter(None, own))), Fraction())
        for item, points in zip(items, own, strict=True):
            share = left / own.count(None) if points is None else Fraction(points)
            if item.task:
                yield item.task, share
            elif item.included:
                yield from item.included.task_points(None, share)
            elif item.span:
                yield from self.task_points(item.span, share)

    def _children(self, within: ProseSpan | None) -> list[OutlineItem]:
        def parent(item: OutlineItem) -> ProseSpan | None:
            return next((outer for outer in reversed(item.ancestors) if outer.kind in (*PROBLEM_KINDS, "part")), None)

        return [item for item in self.items if parent(item) is within]

    def _points(self, item: OutlineItem) -> Decimal | None:
        if item.included:
            return item.included.total() if self.plan.file.includes == "problems" else None
        return self.total(item.span) if item.span else Decimal(p) if (p := item.question.points) else None


def _letter(k: int) -> str:
    return chr(ord("a") + k % 26) * (k // 26 + 1)
