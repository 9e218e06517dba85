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
from cayley.analyses.running import Outcome
from cayley.analyses.steps.model import datum
from cayley.document.page import Page, Shown, ends
from cayley.document.printer.notation import Notation
from cayley.document.templating import Templates
from cayley.equations.equation import equal
from cayley.equations.functions import Valued
from cayley.equations.terms import lift
from cayley.reading.case import CaseFile, System

FEWEST_EXACT_DIGITS = 6


@dataclass(frozen=True)
class Manuscript:
    """`blocks` fill the derive blocks of the prose, `values` its inline values, and `ending` follows it."""

    file: CaseFile
    blocks: tuple[str, ...]
    values: Mapping[str, str]
    ending: str
    page: Page


def new_templates() -> Templates:
    templates = Templates(_finalize)
    templates.filters["ends"] = ends
    templates.filters["nonzero"] = pass_context(lambda context, x: context["page"].nonzero(x))
    templates.filters["vanishes"] = pass_context(lambda context, x: context["page"].vanishes(x))
    templates.tests["unseen"] = pass_context(lambda context, item: not context["page"].seen(item))
    return templates


@pass_context
def _finalize(context: Context, value: Any) -> Any:
    if isinstance(value, Shown | list | tuple):
        return context["page"].inline(value)
    return value.strip() if isinstance(value, str) else value


def compose(file: CaseFile, outcomes: Sequence[Outcome], templates: Templates) -> Manuscript:
    digits = file.scope.decimals.digits
    words: Any = templates.get_template("words.md").module
    page = Page(Notation(file.parameters.symbols), digits and max(digits, FEWEST_EXACT_DIGITS), words.where)
    shared = {"page": page, "show": page.show, "ref": page.ref, "seen": page.seen, "ends": ends, "words": words}
    remaining = iter(outcomes)

    def derivation(number: int | None) -> str:
        outcome = next(remaining)
        task = outcome.task
        page.begin(task.system)
        template = templates.get_template(f"analyses/{task.analysis.name}.md")
        variables = {"d": outcome.derivation, "full": task.full, "conditions": outcome.conditions, "number": number}
        given = {"plus": task.conventions.sign > 0, "options": task.options, **_system_variables(task.system)}
        return _tidy(template.render(**shared, **variables, **given))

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
    return Manuscript(file, blocks, values, ending, page)


def _system_variables(system: System) -> dict[str, Any]:
    parameters = system.parameters
    free = {name: x for name, x in parameters.symbols.items() if x.generator not in parameters.values}
    assumed: dict[str, list[Scalar]] = {}
    for x in free.values():
        assumed.setdefault(x.generator.assumption, []).append(x)
    valued = [x for x in parameters.symbols.values() if x.generator in parameters.values]
    return {
        "data": {name: datum(system, name) for name in system.matrices},
        "time": system.time,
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
    """A template may indent freely, and may leave a sentence's last stop on a line of its own."""
    text = "\n".join(line.strip() for line in markdown.splitlines())
    text = re.sub(r"\n+(?=[.,;:](\s|$))", "", text)
    return re.sub(r"\n*(\[[^\[\]\n]*\]\{\.lead\})", r"\n\n\1", text).strip()
