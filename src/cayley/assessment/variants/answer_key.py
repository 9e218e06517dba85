"""Compute a variant's row of the key, and the fingerprint that tells whether two variants pose the same problem."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from cayley.algebra.field.scalar import Scalar
from cayley.analyses.declaration import Task
from cayley.answers.values import Value, scalars_in
from cayley.api.conversion import format_value, output_digits
from cayley.document.sheet.outline import SheetOutline
from cayley.engine.planner import Plan, load_plan
from cayley.engine.solver import run_tasks
from cayley.reading.course import variant_course
from cayley.reading.expressions.tokens import normalise_name, tokenise
from cayley.reading.keys.vary import VarySpec
from cayley.reading.prose.spans import HIDDEN_KINDS
from cayley.reading.text.nodes import Node, YamlMapping, as_items
from cayley.reading.text.source import Text
from cayley.writers.checksums import digest


@dataclass(frozen=True)
class KeyRow:
    """The answers of a variant by column name, and the columns that students are asked to fill in."""

    fingerprint: str
    answers: dict[str, str]
    asked: list[str]


def solve_key_row(plan: Plan, fingerprint: str) -> KeyRow:
    row = KeyRow(fingerprint, {}, [])
    for prefix, inner in plan.with_included():
        for task in (result.task for result in run_tasks(inner.tasks)):
            digits = output_digits(task)
            for name, value in _key_values(task).items():
                row.answers[f"{prefix}{task.id}.{name}"] = "" if value is None else format_value(value, digits)
            row.asked.extend(f"{prefix}{task.id}.{name}" for name in _asked_names(task))
    return row


def read_key_row(variant: Path) -> KeyRow:
    drawn, plan = (load_plan(variant, variant_course(variant), for_a_draw=is_drawn) for is_drawn in (True, False))
    return solve_key_row(plan, combine_fingerprints([fingerprint(inner) for _, inner in drawn.with_included()]))


def _key_values(task: Task) -> dict[str, Value]:
    return {answer.name: task.values[answer.name] for answer in task.analysis.answers if answer.is_in_key}


def _asked_names(task: Task) -> list[str]:
    present = [name for name, value in _key_values(task).items() if value is not None and value != []]
    wanted = [name for name in task.analysis.asked if name in present]
    has_no_solution = task.values.get("exists") is False
    return ["exists"] if has_no_solution else wanted or [name for name in present if name != "exists"][:1]


def fingerprint(plan: Plan) -> str:
    """Hash the data and options of one case file, and the parameters that its text shows. Manifests store the hash."""
    inputs = [(list(t.system.matrices.items()), list(scalars_in(list(t.options.values())))) for t in plan.tasks]
    inputs += [([], task.system.expressions) for task in plan.tasks if task.system.model]
    names, system = list(_visible_names(plan)), plan.file.system
    visible: list[object] = [value for name in names if (value := _parameter(plan, name)) is not None]
    visible += [list(system.matrices.items())] if system and not plan.tasks and "system" in names else []
    return digest(repr([*inputs, *visible]).encode())


def combine_fingerprints(fingerprints: Sequence[str]) -> str:
    return fingerprints[0] if len(fingerprints) == 1 else digest(" ".join(fingerprints).encode())


def _visible_names(plan: Plan) -> Iterator[str]:
    """Yield the names whose values appear inline in the text that students see."""
    file = plan.file
    questions = [file.question, *(item.question for item in SheetOutline(plan).items if not item.is_in_solution)]
    for prose in filter(None, [file.intro, file.prose, *(text for q in questions for text in (q.statement, q.hint))]):
        for span, enclosing in prose.walk():
            if span.kind == "value" and all(outer.kind not in HIDDEN_KINDS for outer in enclosing):
                owner = prose.body(span).partition(".")[0]
                yield "system" if owner.lower() == "system" else normalise_name(owner)


def _parameter(plan: Plan, name: str) -> Scalar | None:
    return next((value for declared, value in plan.file.scope.names.items() if normalise_name(declared) == name), None)


def warn_of_hidden_draws(plan: Plan, vary: VarySpec) -> None:
    """Warn of drawn values that students cannot see, because the author's own question replaces the problem data."""
    items, visible = [item for item in SheetOutline(plan).items if item.task], set(_visible_names(plan))
    if not plan.file.question.statement and any(not (item.question.statement or item.is_in_solution) for item in items):
        return
    node = vary.node if isinstance(vary.node, Text) else vary.node.start
    if vary.disguise and "system" not in visible:
        node.warn("the system is disguised, but no question shows it; write `= system` in one")
    for name in vary.draw if "system" not in visible else ():
        if normalise_name(name) not in visible | _referenced_names(plan.file.keys["parameters"], visible):
            node.warn(f"{name} is drawn, but no question shows its value; write `= {name}` in one")


def _referenced_names(parameters: Node, names: set[str]) -> set[str]:
    """Return the names that occur in the definitions of the named parameters."""
    pairs = (pair for item in as_items(parameters) if isinstance(item, YamlMapping) for pair in item.pairs)
    texts = (node.value for key, node in pairs if isinstance(node, Text) and normalise_name(key.value.strip()) in names)
    return {normalise_name(token.text) for text in texts for token in tokenise(text)}
