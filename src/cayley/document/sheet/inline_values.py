"""Fill in the parameters, data and results that the author's prose refers to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from cayley._errors import case_error
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.answers.values import Value
from cayley.document.page.page import Page
from cayley.document.rendering import system_variables
from cayley.document.sheet.manuscript import Passage
from cayley.engine.references import reference_error
from cayley.engine.results import TaskResult
from cayley.engine.statement import system_statement
from cayley.equations.terms import Term
from cayley.formulas.writers.tex import to_tex
from cayley.reading.case import CaseFile, System
from cayley.reading.expressions.tokens import normalise_name
from cayley.reading.prose.spans import ProseSpan
from cayley.reading.text.source import suggest_name

_BLANK = r"\ldots\ldots"


@dataclass(frozen=True)
class InlineValues:
    """The inline values of one case. With `hides_results`, as in the problems edition, a result prints as a blank."""

    file: CaseFile
    results: Mapping[str, TaskResult]
    page: Page
    render: Callable[..., str]
    hides_results: bool

    def fill(self, passage: Passage, span: ProseSpan, system: System | None) -> None:
        """Fill in one value, where `system` is the subject of the passage. An unknown name is left as code."""
        owner, _, name = passage.prose.body(span).partition(".")
        if owner in self.results and name in self.results[owner].values:
            if (value := self.results[owner].values[name]) is None:
                message = f"{owner}.{name} has no value in this case; its derivation says why"
                raise case_error(passage.prose.position(span.body.start), message)
            self.page.begin(self.results[owner])
            self._put(passage, span, None if self.hides_results else value)
        elif error := self._fill_data(passage, span, system, owner, name):
            passage.prose.text.warn(f"this is printed as code: {error}", span.body.start)

    def _fill_data(self, passage: Passage, span: ProseSpan, system: System | None, owner: str, name: str) -> str | None:
        """Fill in a parameter or a matrix of the system. Return an error message if there is none of that name."""
        file, declared = self.file, {normalise_name(key): x for key, x in self.file.parameters.symbols.items()}
        self.page.begin_data(
            system
            or System("continuous", matrices={}, symbolic={}, parameters=file.parameters, scope=file.scope, states={}),
            file,
        )
        if not name and (x := declared.get(normalise_name(owner))) is not None:
            self._put(passage, span, file.parameters.values.get(x.generator, x))
        elif owner.lower() != "system":
            tasks = {id: result.task for id, result in self.results.items()}
            unknown = f"{owner} is no parameter; {suggest_name(owner, [*file.parameters.symbols, 'system'])}"
            return reference_error(f"{owner}.{name}", tasks) if name else unknown
        elif system is None or not (system.matrices or system.model):
            return "there is no system here; expected a key system:"
        elif name and name.upper() not in system.matrices:
            return f"the system has no {name}; {suggest_name(name, system.matrices)}"
        elif system.origin and self.hides_results:
            self._put(passage, span, None)
        elif name:
            statement, key = system_statement(system), name.upper()
            self._put(passage, span, statement.as_typed.get(key) or statement.matrices[key].written)
        else:
            passage.generated[span.start] = self.render("sheet/system.md", **system_variables(system_statement(system)))
        return None

    def _put(self, passage: Passage, span: ProseSpan, value: Value | Term) -> None:
        passage.generated[span.start] = self.render("value.md", value=value)
        listed = value if isinstance(value, list) else [value]
        printable = [x for x in listed if isinstance(x, Scalar | Matrix | Term | int) and not isinstance(x, bool)]
        if value is None:
            passage.values_tex[span.start] = _BLANK
        elif listed and len(printable) == len(listed):
            passage.values_tex[span.start] = ", ".join(to_tex(self.page.box(x)) for x in printable)
