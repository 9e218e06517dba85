"""The inline values of the author's prose: parameters, data and results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from cayley._errors import case_error
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.answers.values import Value
from cayley.document.page.page import Page
from cayley.document.rendering import data_variables
from cayley.document.sheet.manuscript import Passage
from cayley.engine.references import reference_error
from cayley.engine.solver import TaskResult
from cayley.equations.terms import Term
from cayley.formulas.writers.tex import to_tex
from cayley.reading.case import CaseFile, System
from cayley.reading.expressions.tokens import normalise_name
from cayley.reading.prose.spans import ProseSpan
from cayley.reading.text.source import suggest_name

_BLANK = r"\ldots\ldots"


@dataclass(frozen=True)
class InlineValues:
    """Those of one case. With `hides_results`, as in the problems edition, a result is a blank."""

    file: CaseFile
    outcomes: Mapping[str, TaskResult]
    page: Page
    render: Callable[..., str]
    hides_results: bool

    def fill(self, passage: Passage, stretch: ProseSpan, system: System | None) -> None:
        """`system` is the one that the passage speaks of. A value that names nothing is left as code."""
        owner, _, name = passage.prose.body(stretch).partition(".")
        if owner in self.outcomes and name in self.outcomes[owner].values:
            if (value := self.outcomes[owner].values[name]) is None:
                message = f"{owner}.{name} has no value in this case; its derivation says why"
                raise case_error(passage.prose.position(stretch.body.start), message)
            self.page.begin(self.outcomes[owner])
            self._put(passage, stretch, None if self.hides_results else value)
        elif fault := self._datum(passage, stretch, system, owner, name):
            passage.prose.text.warn(f"this is printed as code: {fault}", stretch.body.start)

    def _datum(self, passage: Passage, stretch: ProseSpan, system: System | None, owner: str, name: str) -> str | None:
        """What is wrong with it, if anything."""
        file, declared = self.file, {normalise_name(key): x for key, x in self.file.parameters.symbols.items()}
        self.page.begin_data(
            system
            or System("continuous", matrices={}, symbolic={}, parameters=file.parameters, scope=file.scope, states={}),
            file,
        )
        if not name and (x := declared.get(normalise_name(owner))) is not None:
            self._put(passage, stretch, file.parameters.values.get(x.generator, x))
        elif owner.lower() != "system":
            tasks = {id: outcome.task for id, outcome in self.outcomes.items()}
            unknown = f"{owner} is no parameter; {suggest_name(owner, [*file.parameters.symbols, 'system'])}"
            return reference_error(f"{owner}.{name}", tasks) if name else unknown
        elif system is None or not (system.matrices or system.model):
            return "there is no system here; expected a key system:"
        elif name and name.upper() not in system.matrices:
            return f"the system has no {name}; {suggest_name(name, system.matrices)}"
        elif system.origin and self.hides_results:
            self._put(passage, stretch, None)
        elif name:
            variables = data_variables(system)
            self._put(
                passage, stretch, variables["as_typed"].get(name.upper()) or variables["data"][name.upper()].written
            )
        else:
            passage.generated[stretch.start] = self.render("sheet/system.md", **data_variables(system))
        return None

    def _put(self, passage: Passage, stretch: ProseSpan, value: Value | Term) -> None:
        passage.generated[stretch.start] = self.render("value.md", value=value)
        listed = value if isinstance(value, list) else [value]
        fitting = [x for x in listed if isinstance(x, Scalar | Matrix | Term | int) and not isinstance(x, bool)]
        if value is None:
            passage.values_tex[stretch.start] = _BLANK
        elif listed and len(fitting) == len(listed):
            passage.values_tex[stretch.start] = ", ".join(to_tex(self.page.box(x)) for x in fitting)
