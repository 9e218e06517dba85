"""Set up the filters and variables of the templates, and render one template to tidy Markdown."""

import re
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import pass_context
from jinja2.runtime import Context

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import distinct
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Task
from cayley.analyses.steps.spectrum.roots import count_distinct_roots
from cayley.document.figures.block_diagram import connection_diagram
from cayley.document.figures.frequency import bode_plot, nyquist_plot
from cayley.document.figures.pole_map import pole_map
from cayley.document.figures.state_feedback import feedback_diagram
from cayley.document.figures.time_response import comparison_plot, response_plot
from cayley.document.page.displays import Displayable
from cayley.document.page.page import Page
from cayley.document.templating import Templates
from cayley.engine.statement import SystemStatement, used_parameters
from cayley.equations.equation import Equation, ends, equal, without_result
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import Term, lift

# This marks a value that prints nothing, whose line would otherwise end a paragraph.
_NOTHING = "\ue010"
# `words.paragraph` prints this, because blank lines at either end of a macro would be stripped.
_PARAGRAPH = "\ue011"


class Phrases:
    """The phrases of `words.md`. A phrase that the author's copy lacks comes from the built-in file."""

    def __init__(self, templates: Templates) -> None:
        self._modules = [templates.get_template(name).module for name in ("words.md", "cayley/words.md")]

    def __getattr__(self, name: str) -> Any:
        override, builtin = self._modules
        return getattr(override if hasattr(override, name) else builtin, name)


def create_templates(overrides: Path | None = None) -> Templates:
    templates = Templates(_finalize, overrides)
    templates.filters |= {"ends": ends, "unfinished": without_result, "then": _then, "formula": _formula}
    templates.filters["inline"] = pass_context(lambda context, x: context["page"].inline(x))
    templates.filters["spelt"] = pass_context(lambda context, x: context["page"].box(x).text)
    templates.filters["approximate"] = pass_context(lambda context, x: context["page"].printing.printer.approximate(x))
    templates.filters |= {
        name: _condition(name) for name in ("nonzero", "vanishes", "positive", "between", "constraint")
    }
    templates.globals |= {
        "equal": equal,
        "pole_map": pole_map,
        "plot": response_plot,
        "comparison": comparison_plot,
        "feedback_diagram": feedback_diagram,
        "connection_diagram": connection_diagram,
        "bode_plot": bode_plot,
        "nyquist_plot": nyquist_plot,
    }
    templates.filters["plain"] = lambda text: text.replace(_NOTHING, "").strip()
    templates.tests["matrix"] = lambda value: isinstance(value, Matrix)
    templates.tests["several_roots"] = lambda groups: count_distinct_roots(groups) > 1
    templates.tests["by_name"] = pass_context(lambda context, group: context["page"].printing.by_name(group))
    templates.tests["apart"] = pass_context(
        lambda context, group: context["page"].printing.rounds and bool(group.separate_pairs)
    )
    templates.tests["unseen"] = pass_context(lambda context, item: not context["page"].references.seen(item))
    return templates


def _then(equation: Equation, side: Term) -> Equation:
    return equal(*equation.sides, side)


def _formula(equation: Equation) -> Equation:
    return equal(*equation.sides[:2])


def _condition(name: str) -> Any:
    return pass_context(lambda context, x: getattr(context["page"].printing.conditions, name)(x))


@pass_context
def _finalize(context: Context, value: Any) -> Any:
    if isinstance(value, Displayable | list | tuple):
        return context["page"].inline(value)
    return (value.strip() or _NOTHING) if isinstance(value, str) else value


def render(templates: Templates, name: str, page: Page, **variables: Any) -> str:
    shared: dict[str, Any] = {"page": page, "show": page.show, "ends": ends}
    shared |= {"ref": page.references.ref, "seen": page.references.seen}
    # Only the worked edition refers to earlier answers, so only it numbers them.
    shared["framed"] = partial(page.show, number=variables.get("edition") == "worked")
    return page.replace_formulas(_tidy(templates.get_template(name).render(**shared, **variables)))


def system_variables(statement: SystemStatement) -> dict[str, Any]:
    """Return the template variables that state a system."""
    system, source = statement.system, statement.source
    return {
        "data": statement.matrices,
        "as_typed": statement.as_typed,
        "uncancelled": statement.uncancelled,
        "setup": statement.modelling,
        "source": system_variables(source) | {"realising": statement.realisation} if source else None,
        "time": system.time,
        "origin": system.origin,
        "varies_with": system.varies_with,
        "discrete": system.time == "discrete",
        "recurring": _recurring_denominators(list(system.matrices.values())),
    }


def parameter_variables(task: Task, page: Page) -> dict[str, Any]:
    """Return the template variables that introduce the parameters which no earlier derivation has used."""
    parameters, values = task.system.parameters, task.system.parameters.values
    new = [x for x in used_parameters(task) if page.remarks.first(f"{id(parameters)} {x.key}", of_system=False)]
    assumed: dict[str, list[Scalar]] = {}
    for x in new:
        assumed.setdefault(x.generator.assumption, []).append(x)
    equations = [equal(BoundTerm(lift(x), values), values[x.generator]) for x in new if x.generator in values]
    return {"assumptions": assumed, "parameter_values": equations}


def _recurring_denominators(matrices: list[Matrix]) -> list[Scalar]:
    """Return the long factors in the parameters that divide several entries, and so get an abbreviation."""
    entries = (entry for matrix in matrices for entry in matrix if not entry.den.is_one())
    factors = [f for entry in entries for f, _ in entry.denominator.factors()[1]]
    counts = Counter(factor.key for factor in factors)
    of_parameters = (f for f in distinct(factors) if not any(symbol.name in ("s", "z") for symbol in f.symbols))
    return [f for f in of_parameters if counts[f.key] > 2 and f.size > 24]


def _tidy(markdown: str) -> str:
    """Strip the indentation of a template, and join punctuation on a line of its own to the text before it."""
    lines = (line for line in markdown.splitlines() if _NOTHING not in line or line.replace(_NOTHING, "").strip())
    text = "\n".join(line.replace(_NOTHING, "").strip() for line in lines).replace(_PARAGRAPH, "\n\n")
    text = re.sub(r"\n+(?=[.,;:](\s|$))", "", text)
    return re.sub(r"\n*(\[[^\[\]\n]*\]\{\.lead[ .a-z]*\})", r"\n\n\1", text).strip()
