"""A whole document: our derivations as Markdown, kept apart from the author's text, which is never a template."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from jinja2 import pass_context
from jinja2.runtime import Context

from cayley._errors import refusal
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import distinct
from cayley.algebra.matrix import Matrix
from cayley.analyses.claims.judging import judge
from cayley.analyses.declaration import Task
from cayley.analyses.planning import Plan
from cayley.analyses.running import Outcome, on_behalf_of, run, scalars_in
from cayley.analyses.steps.model import datum
from cayley.document.figures.diagram import feedback_diagram
from cayley.document.figures.plot import plot
from cayley.document.figures.pole_map import pole_map
from cayley.document.page import Page, Shown, ends
from cayley.document.printer.notation import Notation
from cayley.document.templating import Templates
from cayley.equations.equation import equal
from cayley.equations.functions import Valued
from cayley.equations.terms import lift
from cayley.reading.case import CaseFile

FEWEST_EXACT_DIGITS = 6
# Stands for a value that prints nothing, whose line would otherwise end a paragraph.
_NOTHING = "\ue010"
# What `words.paragraph` prints: blank lines at either end of a macro would be stripped.
_PARAGRAPH = "\ue011"
_FORMULA = re.compile(r"(\$+)([^$]*)\1")


@dataclass(frozen=True)
class Manuscript:
    """`blocks` fill the derive blocks of the prose, `values` its inline values, and `ending` follows it."""

    file: CaseFile
    blocks: tuple[str, ...]
    values: Mapping[str, str]
    ending: str
    page: Page
    outcomes: Sequence[Outcome]


def new_templates() -> Templates:
    templates = Templates(_finalize)
    templates.filters["ends"] = ends
    for name in ("nonzero", "vanishes", "positive", "between", "approximate"):
        templates.filters[name] = _page_filter(name)
    templates.globals |= {"pole_map": pole_map, "plot": plot, "feedback_diagram": feedback_diagram}
    templates.tests["matrix"] = lambda value: isinstance(value, Matrix)
    templates.tests["unseen"] = pass_context(lambda context, item: not context["page"].seen(item))
    return templates


def _page_filter(name: str) -> Any:
    return pass_context(lambda context, x: getattr(context["page"], name)(x))


@pass_context
def _finalize(context: Context, value: Any) -> Any:
    if isinstance(value, Shown | list | tuple):
        return context["page"].inline(value)
    return (value.strip() or _NOTHING) if isinstance(value, str) else value


def compose(plan: Plan, templates: Templates) -> Manuscript:
    file, outcomes = plan.file, run(plan.tasks)
    verdicts = judge(plan.claims, outcomes)
    digits = file.scope.decimals.digits
    words: Any = templates.get_template("words.md").module
    names = [name for task in plan.tasks for name in (*task.system.parameters.symbols, *task.system.states)]
    page = Page(Notation(dict.fromkeys(names)), digits and max(digits, FEWEST_EXACT_DIGITS), words.where)
    shared = {"page": page, "show": page.show, "ref": page.ref, "seen": page.seen, "ends": ends, "words": words}
    remaining = iter(outcomes)

    def derivation(number: int | None) -> str:
        outcome = next(remaining)
        task = outcome.task
        page.begin(task.system)
        template = templates.get_template(f"analyses/{outcome.derivation.template or task.analysis.name}.md")
        variables = {"d": outcome.derivation, "full": task.full, "conditions": outcome.conditions, "number": number}
        given = {"plus": task.conventions.sign > 0, "options": task.options, **_system_variables(task, page)}
        wishes = (task.options.get("figures"), file.figures, task.full)
        given["figures"] = next(wish for wish in wishes if wish is not None)
        claims = [verdict for verdict in verdicts if verdict.claim.task is task]
        with on_behalf_of(task, task.position):
            return _tidy(template.render(**shared, **variables, **given, verdicts=claims))

    blocks = tuple("\n\n".join(derivation(None) for _ in block.requests) for block in file.blocks)
    is_titled = len(file.requests) > 1 or file.prose is not None
    ending = "\n\n".join(derivation(k if is_titled else None) for k in range(1, len(file.requests) + 1))
    page.forget_abbreviations()
    by_id = {outcome.task.id: outcome for outcome in outcomes}
    values = {}
    for inline in file.inline_values:
        owner, _, name = inline.reference.partition(".")
        if (value := by_id[owner].values[name]) is None:
            raise refusal(inline.position, f"{inline.reference} has no value in this case; its derivation says why")
        page.begin(by_id[owner].task.system)
        values[inline.reference] = _tidy(templates.get_template("value.md").render(**shared, value=value))
    return Manuscript(file, blocks, values, ending, page, outcomes)


def _system_variables(task: Task, page: Page) -> dict[str, Any]:
    """A parameter is introduced once, by the first derivation that uses it."""
    system, parameters = task.system, task.system.parameters
    used = {g for entry in scalars_in([*system.typed.values(), *task.options.values()]) for g in entry.symbols}
    new = [x for x in parameters.symbols.values() if x.generator in used or x.generator in parameters.values]
    new = [x for x in new if page.first(x.spelling + repr(parameters.values.get(x.generator)), of_system=False)]
    assumed: dict[str, list[Scalar]] = {}
    for x in new:
        assumed.setdefault(x.generator.assumption, []).append(x)
    valued = [x for x in new if x.generator in parameters.values]
    return {
        "data": {name: datum(system, name) for name in system.matrices},
        "time": system.time,
        "origin": system.origin,
        "varies_with": system.varies_with,
        "discrete": system.time == "discrete",
        "assumptions": assumed,
        "parameter_values": [equal(Valued(lift(x), parameters.values), parameters.values[x.generator]) for x in valued],
        "recurring": _recurring_denominators(list(system.matrices.values())),
    }


def _recurring_denominators(matrices: list[Matrix]) -> list[Scalar]:
    """Long sums of parameters that stand under several entries, and deserve a name."""
    factors = [f for matrix in matrices for entry in matrix for f, _ in entry.denominator.factors()[1]]
    counts = Counter(factor.spelling for factor in factors)
    of_parameters = (f for f in distinct(factors) if not any(symbol.name in "sz" for symbol in f.symbols))
    return [f for f in of_parameters if counts[f.spelling] > 2 and f.size > 24]


def _tidy(markdown: str) -> str:
    """A template may indent, put spaces inside dollar signs, and leave a last stop on a line of its own."""
    lines = (line for line in markdown.splitlines() if _NOTHING not in line or line.replace(_NOTHING, "").strip())
    text = "\n".join(line.replace(_NOTHING, "").strip() for line in lines)
    text = text.replace(_PARAGRAPH, "\n\n")
    text = _FORMULA.sub(lambda formula: f"{formula[1]}{formula[2].strip()}{formula[1]}", text)
    text = re.sub(r"\n+(?=[.,;:](\s|$))", "", text)
    return re.sub(r"\n*(\[[^\[\]\n]*\]\{\.lead\})", r"\n\n\1", text).strip()
