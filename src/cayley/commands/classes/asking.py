"""What a variant asks, and its answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from cayley._values import as_text, digits_of
from cayley.algebra.field.scalar import Scalar
from cayley.analyses.answers import Reported, scalars_in
from cayley.analyses.declaration import Task
from cayley.analyses.planning import Plan, load_plan
from cayley.analyses.running import run
from cayley.document.sheet.outline import Outline
from cayley.output.seals import digest
from cayley.reading.course import issued_course
from cayley.reading.draws import Vary
from cayley.reading.mathematics.tokens import spelling, tokens
from cayley.reading.prose.stretches import HIDDEN
from cayley.reading.text.nodes import Node, Pairs, as_items
from cayley.reading.text.source import Text


@dataclass(frozen=True)
class Solved:
    """The `answers` are a row of the key. Students are `asked` for some of them."""

    problem: str
    answers: dict[str, str]
    asked: list[str]


def solved(plan: Plan, problem: str) -> Solved:
    answers, asked = dict[str, str](), list[str]()
    for prefix, inner in plan.with_included():
        for outcome in run(inner.tasks):
            task, digits = outcome.task, digits_of(outcome.task)
            answers |= {
                f"{prefix}{task.id}.{k}": "" if v is None else as_text(v, digits) for k, v in _key(task).items()
            }
            asked += [f"{prefix}{task.id}.{name}" for name in _asked(task)]
    return Solved(problem, answers, asked)


def read_back(variant: Path) -> Solved:
    drawn, plan = (load_plan(variant, issued_course(variant), for_a_draw=is_drawn) for is_drawn in (True, False))
    return solved(plan, combined([fingerprint(inner) for _, inner in drawn.with_included()]))


def _key(task: Task) -> dict[str, Reported]:
    return {answer.name: task.values[answer.name] for answer in task.analysis.answers if answer.is_in_key}


def _asked(task: Task) -> list[str]:
    present = [name for name, value in _key(task).items() if value is not None and value != []]
    wanted = [name for name in task.analysis.asked if name in present]
    is_void = task.values.get("exists") is False
    return ["exists"] if is_void else wanted or [name for name in present if name != "exists"][:1]


def fingerprint(plan: Plan) -> str:
    """Of one file: its data, its options, and the parameters that its words show."""
    asked = [(list(task.system.matrices.items()), list(scalars_in(list(task.options.values())))) for task in plan.tasks]
    asked += [([], task.system.data) for task in plan.tasks if task.system.model]
    names, system = list(_shown(plan)), plan.file.system
    shown: list[object] = [value for name in names if (value := _parameter(plan, name)) is not None]
    shown += [list(system.matrices.items())] if system and not plan.tasks and "system" in names else []
    return digest(repr([*asked, *shown]).encode())


def combined(fingerprints: Sequence[str]) -> str:
    return fingerprints[0] if len(fingerprints) == 1 else digest(" ".join(fingerprints).encode())


def _shown(plan: Plan) -> Iterator[str]:
    """What the inline values that students see are values of."""
    file = plan.file
    posings = [file.posing, *(item.posing for item in Outline(plan).items if not item.is_in_solution)]
    for prose in filter(None, [file.intro, file.prose, *(text for p in posings for text in (p.question, p.hint))]):
        for stretch, around in prose.walk():
            if stretch.kind == "value" and all(outer.kind not in HIDDEN for outer in around):
                owner = prose.body(stretch).partition(".")[0]
                yield "system" if owner.lower() == "system" else spelling(owner)


def _parameter(plan: Plan, name: str) -> Scalar | None:
    return next((value for declared, value in plan.file.scope.names.items() if spelling(declared) == name), None)


def warn_of_unseen_draws(plan: Plan, vary: Vary) -> None:
    """A question in the author's words replaces the data, so the students see only the values that it names."""
    items, shown = [item for item in Outline(plan).items if item.task], set(_shown(plan))
    if not plan.file.posing.question and any(not (item.posing.question or item.is_in_solution) for item in items):
        return
    place = vary.node if isinstance(vary.node, Text) else vary.node.start
    if vary.disguise and "system" not in shown:
        place.warn("the system is disguised, but no question shows it; write `= system` in one")
    for name in vary.draw if "system" not in shown else ():
        if spelling(name) not in shown | _mentioned(plan.file.keys["parameters"], shown):
            place.warn(f"{name} is drawn, but no question shows its value; write `= {name}` in one")


def _mentioned(parameters: Node, shown: set[str]) -> set[str]:
    """The names in the values of the parameters that are shown."""
    pairs = (pair for item in as_items(parameters) if isinstance(item, Pairs) for pair in item.pairs)
    texts = (value.value for key, value in pairs if isinstance(value, Text) and spelling(key.value.strip()) in shown)
    return {spelling(token.text) for text in texts for token in tokens(text)}
