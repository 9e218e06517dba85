"""A whole document: our derivations as Markdown, kept apart from the author's text, which is never a template."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from cayley._errors import refusal
from cayley.analyses.claims.judging import Verdict, judge
from cayley.analyses.planning import Plan
from cayley.analyses.running import Outcome, on_behalf_of, run
from cayley.document.page.page import Page
from cayley.document.rendering import render, system_variables
from cayley.document.templating import Templates
from cayley.reading.case import CaseFile

EDITIONS = ("worked", "problems", "answers")


@dataclass(frozen=True)
class Part:
    """One case file. `blocks` fill the fenced blocks of its prose, `values` its inline values.

    `opening` and `ending` stand around the prose. An included case has a `caption` such as "Problem 2".
    """

    file: CaseFile
    caption: str
    opening: str
    blocks: tuple["str | tuple[Part, ...]", ...]
    values: Mapping[str, str]
    ending: str
    outcomes: Sequence[Outcome]

    def parts(self) -> Iterator["Part"]:
        yield self
        yield from (
            part for block in self.blocks if isinstance(block, tuple) for inner in block for part in inner.parts()
        )


@dataclass(frozen=True)
class Manuscript:
    main: Part
    page: Page
    edition: str
    words: Any


def compose(plan: Plan, templates: Templates, edition: str = "worked") -> Manuscript:
    words: Any = templates.get_template("words.md").module
    page = Page(words.where, is_strict=templates.are_ours)
    return Manuscript(_Composer(templates, page, words, edition, count(1)).part(plan, None), page, edition, words)


@dataclass
class _Composer:
    templates: Templates
    page: Page
    words: Any
    edition: str
    numbers: Iterator[int]

    def render(self, template: str, **variables: Any) -> str:
        return render(self.templates, template, self.page, words=self.words, edition=self.edition, **variables)

    def part(self, plan: Plan, host: CaseFile | None) -> Part:
        file, outcomes = plan.file, run(plan.tasks)
        verdicts = judge(plan.claims, outcomes) if self.edition == "worked" else []
        remaining, included = iter(outcomes), iter(plan.included)
        is_problem = host is not None and file.prose is None
        caption = (
            self.render("caption.md", kind=host.includes, number=next(self.numbers)) if host and is_problem else ""
        )
        opening = self.render("opening.md", points=file.points, hint=file.hint and self.page.quote(file.hint, file))
        blocks = tuple(
            tuple(self.part(next(included), file) for _ in block.included)
            or "\n\n".join(self.derivation(next(remaining), file, verdicts) for _ in block.requests)
            for block in file.blocks
        )
        is_titled = not is_problem and (len(file.requests) > 1 or file.prose is not None)
        letters = [_letter(k) if len(file.requests) > 1 else "" for k in range(len(file.requests))]
        ending = "\n\n".join(
            self.derivation(outcome, file, verdicts, k + 1 if is_titled else None, letters[k] if is_problem else None)
            for k, outcome in enumerate(remaining)
        )
        self.page.forget_abbreviations()
        return Part(file, caption, opening, blocks, self.values(file, outcomes), ending, outcomes)

    def derivation(
        self,
        outcome: Outcome,
        file: CaseFile,
        verdicts: list[Verdict],
        number: int | None = None,
        part: str | None = None,
    ) -> str:
        task = outcome.task
        self.page.begin(outcome)
        # An author's own templates may have put anything into the idea or the check.
        has_asides = task.full or not self.templates.are_ours
        with on_behalf_of(task, task.position):
            markdown = self.render(
                f"analyses/{outcome.derivation.template or task.analysis.name}.md",
                d=outcome.derivation,
                analysis=task.analysis.name,
                full=task.full,
                conditions=outcome.conditions,
                outcome=outcome,
                number=number,
                part=part,
                points=task.points,
                hint=task.hint and self.page.quote(task.hint, file),
                plus=task.conventions.sign > 0,
                layout=task.conventions.companion,
                options=task.options,
                figures=_first_said(task.options.get("figures"), file.figures, task.full),
                ideas=_first_said(task.ideas, has_asides),
                checks=_first_said(task.checks, has_asides),
                verdicts=[verdict for verdict in verdicts if verdict.claim.task is task],
                **system_variables(task, self.page),
            )
            self.page.check(markdown)
        return markdown

    def values(self, file: CaseFile, outcomes: Sequence[Outcome]) -> dict[str, str]:
        by_id, values = {outcome.task.id: outcome for outcome in outcomes}, {}
        for inline in file.inline_values:
            owner, _, name = inline.reference.partition(".")
            if (value := by_id[owner].values[name]) is None:
                raise refusal(inline.position, f"{inline.reference} has no value in this case; its derivation says why")
            self.page.begin(by_id[owner])
            values[inline.reference] = self.render("value.md", value=None if self.edition == "problems" else value)
        return values


def _first_said(*wishes: bool | None) -> bool:
    return next(wish for wish in wishes if wish is not None)


def _letter(k: int) -> str:
    return chr(ord("a") + k % 26) * (k // 26 + 1)
