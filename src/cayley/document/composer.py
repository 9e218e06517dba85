"""From a plan to a manuscript, in the order in which a reader meets its parts."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from cayley._errors import case_error
from cayley.algebra.field.scalar import Scalar
from cayley.answers.values import scalars_in
from cayley.document.page.page import Page
from cayley.document.rendering import Vocabulary, data_variables, parameter_variables, render
from cayley.document.sheet.feedback import Feedback
from cayley.document.sheet.inline_values import InlineValues
from cayley.document.sheet.manuscript import Manuscript, ManuscriptPart, Passage
from cayley.document.sheet.outline import OutlineItem, SheetOutline
from cayley.document.templating import Templates
from cayley.engine.claims.verdicts import Verdict, judge_claims
from cayley.engine.planner import Plan
from cayley.engine.solver import TaskResult, run_tasks, task_context
from cayley.reading.case import System
from cayley.reading.prose.questions import Question
from cayley.reading.prose.spans import Prose, ProseSpan

EDITIONS = ("worked", "problems", "answers")
# The most terms that an answer may have in all of its expressions of more than LONG_EXPRESSION terms.
MAX_TERMS, LONG_EXPRESSION = 50_000, 500


def compose(plan: Plan, templates: Templates, edition: str = "worked", marks: Feedback | None = None) -> Manuscript:
    words = Vocabulary(templates)
    document = _SharedState(
        templates=templates,
        page=Page(words.where, is_strict=templates.are_builtin),
        words=words,
        edition=edition,
        marks=marks,
    )
    return Manuscript(
        main=_Composer(document, SheetOutline(plan)).part(),
        quotes=document.quotes,
        page=document.page,
        edition=edition,
        words=words,
        marks=marks,
    )


@dataclass
class _SharedState:
    templates: Templates
    page: Page
    words: Vocabulary
    edition: str
    marks: Feedback | None
    quotes: list[Passage] = field(default_factory=list)

    def render(self, template: str, **variables: Any) -> str:
        return render(self.templates, template, self.page, words=self.words, edition=self.edition, **variables)


class _Composer:
    """For one case file."""

    def __init__(self, document: _SharedState, outline: SheetOutline) -> None:
        self.document, self.outline, self.file = document, outline, outline.plan.file
        self.page, self.edition, self.render = document.page, document.edition, document.render
        self.outcomes = {outcome.task.id: outcome for outcome in run_tasks(outline.plan.tasks)}
        self.verdicts: list[Verdict] = []
        self.values = InlineValues(
            file=self.file,
            outcomes=self.outcomes,
            page=self.page,
            render=self.render,
            hides_results=self.edition == "problems",
        )

    def part(self) -> ManuscriptPart:
        file, outline, host = self.file, self.outline, self.outline.host
        if self.document.marks:
            self.verdicts += self.document.marks.verdicts
        elif self.edition == "worked":
            self.verdicts += judge_claims(outline.plan.claims, list(self.outcomes.values()))
        has_total = (outline.is_problem or host is None) and outline.has_total
        total = self.worth(outline.total() if has_total else None)
        kind = "example" if host and host.includes == "examples" else "problem"
        caption = self.render("caption.md", kind=f"{kind}s", number=f"[]{{.counter kind={kind}}}")
        intro = self.passage(file.intro) if file.intro and self.edition != "answers" else None
        posed = self.posed(file.question, file.system) | ({"points": None} if has_total else {})
        opening = self.render("sheet/case.md", is_opening=True, **posed)
        prose = self.passage(file.prose) if file.prose else None
        ending = "\n\n".join([*self.listed(), self.render("sheet/case.md", is_opening=False, **posed)])
        self.page.abbreviations.forget()
        outcomes = list(self.outcomes.values())
        return ManuscriptPart(
            file=file,
            caption=caption * outline.is_problem,
            total=total,
            intro=intro,
            opening=opening,
            prose=prose,
            ending=ending.strip(),
            outcomes=outcomes,
        )

    def worth(self, points: Decimal | None) -> str:
        return "" if points is None else self.render("sheet/points.md", points=f"{points.normalize():f}")

    def listed(self) -> Iterable[str]:
        """The entries under `derive`. Where the author asks the questions, no title of ours gives the method away."""
        items = [item for item in self.outline.items if not (item.block or item.stretch)]
        is_titled = not self.outline.is_problem and (len(self.file.all_entries) > 1 or self.file.prose is not None)
        is_plain = bool(self.file.question.statement) or any(item.posing.statement for item in items)
        for number, item in enumerate(items, 1):
            if is_titled and is_plain:
                heading = self.render("sheet/problem.md", number=number, new_page=item.posing.new_page)
                yield f"{heading}\n\n{self.entry(item, None, part='', new_page=False)}"
            else:
                yield self.entry(item, number if is_titled else None)

    def passage(self, prose: Prose, system: System | None = None) -> Passage:
        if self.edition == "problems":
            prose.check_for_students()
        passage = Passage(prose, self.file)
        items = self.outline.items if prose is self.file.prose else []
        for stretch, around in prose.walk():
            is_shown = all(outer.is_shown_in(self.edition) for outer in around)
            if stretch.kind == "value" and is_shown:
                self.values.fill(passage, stretch, system or self.file.system)
            elif stretch.has_own_heading and self.edition == "problems":
                prose.text.warn("the section under this heading is left out of the problems edition", stretch.start)
            elif stretch.kind in ("derive", "include"):
                self.fill_block(passage, stretch, [item for item in items if item.block and item.block.span is stretch])
            elif item := next((item for item in items if item.stretch is stretch), None):
                self.fill_problem(passage, stretch, item)
        return passage

    def fill_block(self, passage: Passage, stretch: ProseSpan, items: list[OutlineItem]) -> None:
        if items and stretch.kind == "derive":
            passage.generated[stretch.start] = "\n\n".join(self.entry(item, None) for item in items)
        elif items:
            shown = (item.included for item in items if not (item.is_in_solution and self.edition == "problems"))
            passage.included[stretch.start] = tuple(_Composer(self.document, inner).part() for inner in shown if inner)

    def fill_problem(self, passage: Passage, stretch: ProseSpan, item: OutlineItem) -> None:
        posing, points = item.posing, self.worth(self.outline.total(stretch))
        if stretch.kind == "part":
            points = self.render("sheet/part.md", part=self.outline.letters[item], points=posing.points)
        passage.generated[stretch.start] = points
        passage.closings[stretch.start] = self.render("sheet/space.md", space=posing.space)

    def posed(self, posing: Question, system: System | None) -> dict[str, Any]:
        """The variables of a template that say how a question is posed. Only what the edition shows is read."""

        def quote(prose: Prose | None, *editions: str) -> str | None:
            if prose is None or self.edition not in editions:
                return None
            self.document.quotes.append(self.passage(prose, system))
            return f"[]{{.quote number={len(self.document.quotes) - 1}}}"

        return {
            "question": quote(posing.statement, "worked", "problems"),
            "hint": quote(posing.hint, "worked", "problems"),
            "solution": quote(posing.solution, "worked"),
            "own_answer": quote(posing.answer, "worked", "answers"),
            "points": posing.points,
            "space": posing.space,
            "new_page": posing.new_page,
        }

    def entry(self, item: OutlineItem, number: int | None, **overrides: Any) -> str:
        posing, part = item.posing, self.outline.letters.get(item)
        if item.is_in_solution and self.edition == "problems":
            posing = Question(points=posing.points, space=posing.space)
        is_posed = bool(posing.statement or self.file.question.statement or item.is_in_solution)
        part = "" if part is None and is_posed and not posing.statement else part
        variables = (
            self.posed(posing, item.task.system if item.task else None) | {"part": part, "number": number} | overrides
        )
        if item.task is None or (is_posed and self.edition == "problems"):
            return self.render("sheet/question.md", **variables)
        return self.derivation(self.outcomes[item.task.id], variables | {"is_posed": is_posed})

    def derivation(self, outcome: TaskResult, posed: dict[str, Any]) -> str:
        task = outcome.task
        if self.edition != "problems":
            _check_length(outcome)
        self.page.begin(outcome)
        # An author's own templates may have put anything into the idea or the check.
        has_asides = task.full or not self.document.templates.are_builtin
        with task_context(task, task.position):
            markdown = self.render(
                f"analyses/{outcome.derivation.template or task.analysis.name}.md",
                d=outcome.derivation,
                analysis=task.analysis.name,
                full=task.full,
                conditions=outcome.conditions,
                outcome=outcome,
                plus=task.conventions.sign > 0,
                layout=task.conventions.companion,
                options=task.options,
                figures=_first_given(task.options.get("figures"), self.file.figures, task.full),
                ideas=_first_given(task.ideas, has_asides),
                checks=_first_given(task.checks, has_asides),
                verdicts=[verdict for verdict in self.verdicts if verdict.claim.task is task],
                is_marked=self.document.marks is not None,
                **posed,
                **data_variables(task.system),
                **parameter_variables(task, self.page),
            )
            self.page.check(markdown, has_stand_ins=outcome.derivation.is_approximate)
        return markdown


def _printed_terms(x: Scalar) -> int:
    """Count the terms of an expression, with those inside a root or a function each time that it occurs."""
    inner = {g: _printed_terms(g.argument) for g in x.generators if g.argument is not None}
    monomials = (monomial for part in (x.numerator, x.denominator) for _, monomial in part.terms())
    return sum(1 + sum(inner.get(g, 0) for g, _ in monomial) for monomial in monomials)


def _check_length(outcome: TaskResult) -> None:
    """Refuse at once an answer that would fill hundreds of pages, and take minutes to typeset."""
    lengths = [_printed_terms(x) for x in scalars_in(outcome.main_values) if x.has_parameters]
    if (terms := sum(length for length in lengths if length > LONG_EXPRESSION)) > MAX_TERMS:
        message = (
            f"{outcome.task.analysis.name}: the answer has {terms:,} terms, and is too long in the parameters for a "
            "page; give them values, or print it with cayley solve"
        )
        raise case_error(outcome.task.position, message)


def _first_given(*wishes: bool | None) -> bool:
    return next(wish for wish in wishes if wish is not None)
