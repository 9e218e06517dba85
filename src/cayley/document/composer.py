"""Render the templates of a solved case in reading order, and collect the Markdown in a manuscript."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from cayley._errors import case_error
from cayley.algebra.field.scalar import Scalar
from cayley.answers.values import scalars_in
from cayley.document.page.page import Page
from cayley.document.rendering import Phrases, parameter_variables, render, system_variables
from cayley.document.sheet.feedback import Feedback
from cayley.document.sheet.inline_values import InlineValues
from cayley.document.sheet.manuscript import Manuscript, ManuscriptPart, Passage
from cayley.document.sheet.outline import OutlineItem, SheetOutline
from cayley.document.templating import Templates
from cayley.engine.results import TaskResult, task_context
from cayley.engine.solution import SolvedCase
from cayley.reading.case import System
from cayley.reading.prose.questions import Question
from cayley.reading.prose.spans import Prose, ProseSpan

EDITIONS = ("worked", "problems", "answers")
# An answer may have MAX_TERMS terms in all, counted over its expressions of more than LONG_EXPRESSION terms.
MAX_TERMS, LONG_EXPRESSION = 50_000, 500


def compose(
    solved: SolvedCase, templates: Templates, edition: str = "worked", feedback: Feedback | None = None
) -> Manuscript:
    """Render one edition of a solved case. The verdicts of the `feedback` replace those on the author's claims."""
    words = Phrases(templates)
    page = Page(words.where, is_strict=templates.are_builtin)
    document = _SharedState(solved, templates, page, words, edition, feedback)
    main = _Composer(document, SheetOutline(solved.plan)).part()
    return Manuscript(main, document.quotes, page, edition, words, feedback)


@dataclass
class _SharedState:
    solved: SolvedCase
    templates: Templates
    page: Page
    words: Phrases
    edition: str
    feedback: Feedback | None
    quotes: list[Passage] = field(default_factory=list)

    def render(self, template: str, **variables: Any) -> str:
        return render(self.templates, template, self.page, words=self.words, edition=self.edition, **variables)


class _Composer:
    """Compose the part of the manuscript that comes from one case file."""

    def __init__(self, document: _SharedState, outline: SheetOutline) -> None:
        self.document, self.outline, self.file = document, outline, outline.plan.file
        self.page, self.edition, self.render = document.page, document.edition, document.render
        self.results = {task.id: document.solved.results[task] for task in outline.plan.tasks}
        self.verdicts = (document.feedback or document.solved).verdicts
        self.values = InlineValues(
            file=self.file,
            results=self.results,
            page=self.page,
            render=self.render,
            hides_results=self.edition == "problems",
        )

    def part(self) -> ManuscriptPart:
        file, outline, host = self.file, self.outline, self.outline.host
        has_total = (outline.is_problem or host is None) and outline.has_total
        total = self.points(outline.total() if has_total else None)
        kind = "example" if host and host.includes == "examples" else "problem"
        caption = self.render("caption.md", kind=f"{kind}s", number=f"[]{{.counter kind={kind}}}")
        intro = self.passage(file.intro) if file.intro and self.edition != "answers" else None
        posed = self.question_variables(file.question, file.system) | ({"points": None} if has_total else {})
        opening = self.render("sheet/case.md", is_opening=True, **posed)
        prose = self.passage(file.prose) if file.prose else None
        ending = "\n\n".join([*self.derive_entries(), self.render("sheet/case.md", is_opening=False, **posed)])
        self.page.abbreviations.forget()
        return ManuscriptPart(
            file=file,
            caption=caption * outline.is_problem,
            total=total,
            intro=intro,
            opening=opening,
            prose=prose,
            ending=ending.strip(),
            outcomes=list(self.results.values()),
        )

    def points(self, points: Decimal | None) -> str:
        return "" if points is None else self.render("sheet/points.md", points=f"{points.normalize():f}")

    def derive_entries(self) -> Iterable[str]:
        """Render the entries under `derive`. If the author poses the questions, omit titles, which name the method."""
        items = [item for item in self.outline.items if not (item.block or item.span)]
        is_titled = not self.outline.is_problem and (len(self.file.all_entries) > 1 or self.file.prose is not None)
        is_plain = bool(self.file.question.statement) or any(item.question.statement for item in items)
        for number, item in enumerate(items, 1):
            if is_titled and is_plain:
                heading = self.render("sheet/problem.md", number=number, new_page=item.question.new_page)
                yield f"{heading}\n\n{self.entry(item, None, part='', new_page=False)}"
            else:
                yield self.entry(item, number if is_titled else None)

    def passage(self, prose: Prose, system: System | None = None) -> Passage:
        if self.edition == "problems":
            prose.check_for_students()
        passage = Passage(prose, self.file)
        items = self.outline.items if prose is self.file.prose else []
        for span, ancestors in prose.walk():
            is_shown = all(outer.is_shown_in(self.edition) for outer in ancestors)
            if span.kind == "value" and is_shown:
                self.values.fill(passage, span, system or self.file.system)
            elif span.has_own_heading and self.edition == "problems":
                prose.text.warn("the section under this heading is left out of the problems edition", span.start)
            elif span.kind in ("derive", "include"):
                self.fill_block(passage, span, [item for item in items if item.block and item.block.span is span])
            elif item := next((item for item in items if item.span is span), None):
                self.fill_problem(passage, span, item)
        return passage

    def fill_block(self, passage: Passage, span: ProseSpan, items: list[OutlineItem]) -> None:
        if items and span.kind == "derive":
            passage.generated[span.start] = "\n\n".join(self.entry(item, None) for item in items)
        elif items:
            shown = (item.included for item in items if not (item.is_in_solution and self.edition == "problems"))
            passage.included[span.start] = tuple(_Composer(self.document, inner).part() for inner in shown if inner)

    def fill_problem(self, passage: Passage, span: ProseSpan, item: OutlineItem) -> None:
        question, points = item.question, self.points(self.outline.total(span))
        if span.kind == "part":
            points = self.render("sheet/part.md", part=self.outline.letters[item], points=question.points)
        passage.generated[span.start] = points
        passage.closings[span.start] = self.render("sheet/space.md", space=question.space)

    def question_variables(self, question: Question, system: System | None) -> dict[str, Any]:
        """Return the template variables of a question. Prose that the edition hides is never parsed."""

        def quote(prose: Prose | None, *editions: str) -> str | None:
            if prose is None or self.edition not in editions:
                return None
            self.document.quotes.append(self.passage(prose, system))
            return f"[]{{.quote number={len(self.document.quotes) - 1}}}"

        return {
            "question": quote(question.statement, "worked", "problems"),
            "hint": quote(question.hint, "worked", "problems"),
            "solution": quote(question.solution, "worked"),
            "own_answer": quote(question.answer, "worked", "answers"),
            "points": question.points,
            "space": question.space,
            "new_page": question.new_page,
        }

    def entry(self, item: OutlineItem, number: int | None, **overrides: Any) -> str:
        question, part = item.question, self.outline.letters.get(item)
        if item.is_in_solution and self.edition == "problems":
            question = Question(points=question.points, space=question.space)
        is_posed = bool(question.statement or self.file.question.statement or item.is_in_solution)
        part = "" if part is None and is_posed and not question.statement else part
        variables = self.question_variables(question, item.task.system if item.task else None)
        variables |= {"part": part, "number": number} | overrides
        if item.task is None or (is_posed and self.edition == "problems"):
            return self.render("sheet/question.md", **variables)
        return self.derivation(self.results[item.task.id], variables | {"is_posed": is_posed})

    def derivation(self, result: TaskResult, posed: dict[str, Any]) -> str:
        task = result.task
        if self.edition != "problems":
            _check_length(result)
        self.page.begin(result)
        # An author's own templates may have put anything into the idea or the check.
        has_asides = task.full or not self.document.templates.are_builtin
        with task_context(task, task.position):
            markdown = self.render(
                f"analyses/{result.derivation.template or task.analysis.name}.md",
                d=result.derivation,
                analysis=task.analysis.name,
                full=task.full,
                conditions=result.conditions,
                outcome=result,
                plus=task.conventions.sign > 0,
                layout=task.conventions.companion,
                options=task.options,
                figures=_first_given(task.options.get("figures"), self.file.figures, task.full),
                ideas=_first_given(task.ideas, has_asides),
                checks=_first_given(task.checks, has_asides),
                verdicts=[verdict for verdict in self.verdicts if verdict.claim.task is task],
                is_marked=self.document.feedback is not None,
                **posed,
                **system_variables(result.statement),
                **parameter_variables(task, self.page),
            )
            self.page.check(markdown, is_approximate=result.derivation.is_approximate)
        return markdown


def _printed_terms(x: Scalar) -> int:
    """Count the terms of an expression, with those inside a root or a function each time that it occurs."""
    inner = {g: _printed_terms(g.argument) for g in x.generators if g.argument is not None}
    monomials = (monomial for part in (x.numerator, x.denominator) for _, monomial in part.terms())
    return sum(1 + sum(inner.get(g, 0) for g, _ in monomial) for monomial in monomials)


def _check_length(result: TaskResult) -> None:
    """Refuse at once an answer that would fill hundreds of pages, and take minutes to typeset."""
    lengths = [_printed_terms(x) for x in scalars_in(result.main_values) if x.has_parameters]
    if (terms := sum(length for length in lengths if length > LONG_EXPRESSION)) > MAX_TERMS:
        message = (
            f"{result.task.analysis.name}: the answer has {terms:,} terms, and is too long in the parameters for a "
            "page; give them values, or print it with cayley solve"
        )
        raise case_error(result.task.position, message)


def _first_given(*settings: bool | None) -> bool:
    return next(setting for setting in settings if setting is not None)
