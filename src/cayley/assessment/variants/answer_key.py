"""What a variant asks, and its answers."""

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
    """The `answers` are a row of the key. Students are `asked` for some of them."""

    fingerprint: str
    answers: dict[str, str]
    asked: list[str]


def solve_key_row(plan: Plan, problem: str) -> KeyRow:
    answers, asked = dict[str, str](), list[str]()
    for prefix, inner in plan.with_included():
        for outcome in run_tasks(inner.tasks):
            task, digits = outcome.task, output_digits(outcome.task)
            answers |= {
                f"{prefix}{task.id}.{k}": "" if v is None else format_value(v, digits)
                for k, v in _key_values(task).items()
            }
            asked += [f"{prefix}{task.id}.{name}" for name in _asked_names(task)]
    return KeyRow(problem, answers, asked)


def read_key_row(variant: Path) -> KeyRow:
    drawn, plan = (load_plan(variant, variant_course(variant), for_a_draw=is_drawn) for is_drawn in (True, False))
    return solve_key_row(plan, combine_fingerprints([fingerprint(inner) for _, inner in drawn.with_included()]))


def _key_values(task: Task) -> dict[str, Value]:
    return {answer.name: task.values[answer.name] for answer in task.analysis.answers if answer.is_in_key}


def _asked_names(task: Task) -> list[str]:
    present = [name for name, value in _key_values(task).items() if value is not None and value != []]
    wanted = [name for name in task.analysis.asked if name in present]
    is_void = task.values.get("exists") is False
    return ["exists"] if is_void else wanted or [name for name in present if name != "exists"][:1]


def fingerprint(plan: Plan) -> str:
    """Of one file: its data, its options, and the parameters that its words show."""
    asked = [(list(task.system.matrices.items()), list(scalars_in(list(task.options.values())))) for task in plan.tasks]
    asked += [([], task.system.expressions) for task in plan.tasks if task.system.model]
    names, system = list(_visible_names(plan)), plan.file.system
    shown: list[object] = [value for name in names if (value := _parameter(plan, name)) is not None]
    shown += [list(system.matrices.items())] if system and not plan.tasks and "system" in names else []
    return digest(repr([*asked, *shown]).encode())


def combine_fingerprints(fingerprints: Sequence[str]) -> str:
    return fingerprints[0] if len(fingerprints) == 1 else digest(" ".join(fingerprints).encode())


def _visible_names(plan: Plan) -> Iterator[str]:
    """What the inline values that students see are values of."""
    file = plan.file
    posings = [file.question, *(item.question for item in SheetOutline(plan).items if not item.is_in_solution)]
    for prose in filter(None, [file.intro, file.prose, *(text for p in posings for text in (p.statement, p.hint))]):
        for stretch, around in prose.walk():
            if stretch.kind == "value" and all(outer.kind not in HIDDEN_KINDS for outer in around):
                owner = prose.body(stretch).partition(".")[0]
                yield "system" if owner.lower() == "system" else normalise_name(owner)


def _parameter(plan: Plan, name: str) -> Scalar | None:
    return next((value for declared, value in plan.file.scope.names.items() if normalise_name(declared) == name), None)


def warn_of_hidden_draws(plan: Plan, vary: VarySpec) -> None:
    """A question in the author's words replaces the data, so the students see only the values that it names."""
    items, shown = [item for item in SheetOutline(plan).items if item.task], set(_visible_names(plan))
    if not plan.file.question.statement and any(not (item.question.statement or item.is_in_solution) for item in items):
        return
    place = vary.node if isinstance(vary.node, Text) else vary.node.start
    if vary.disguise and "system" not in shown:
        place.warn("the system is disguised, but no question shows it; write `= system` in one")
    for name in vary.draw if "system" not in shown else ():
        if normalise_name(name) not in shown | _referenced_names(plan.file.keys["parameters"], shown):
            place.warn(f"{name} is drawn, but no question shows its value; write `= {name}` in one")


def _referenced_names(parameters: Node, shown: set[str]) -> set[str]:
    """The names in the values of the parameters that are shown."""
    pairs = (pair for item in as_items(parameters) if isinstance(item, YamlMapping) for pair in item.pairs)
    texts = (
        value.value for key, value in pairs if isinstance(value, Text) and normalise_name(key.value.strip()) in shown
    )
    return {normalise_name(token.text) for text in texts for token in tokenise(text)}
