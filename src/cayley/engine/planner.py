"""Turn the requests of a case file into tasks: look up each analysis, and read its options."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cayley.analyses.conditions import conditions_of
from cayley.analyses.declaration import NO_SYSTEM, Task
from cayley.analyses.discovery import ANALYSES, canonical_name
from cayley.answers.values import Value
from cayley.engine.applicability import RealisationCache, prepare_system
from cayley.engine.claims.claim import Claim
from cayley.engine.references import check_value_references, read_claims, resolve_id
from cayley.engine.results import task_context
from cayley.reading.case import CaseFile, Request, System
from cayley.reading.case_file import DETAILS, NUMBERS, read_case_file
from cayley.reading.course import Course
from cayley.reading.expressions.scope import DecimalUsage
from cayley.reading.keys.vary import read_vary
from cayley.reading.options import read_digits
from cayley.reading.prose.questions import QUESTION_KEYS, read_question
from cayley.reading.text.nodes import Node, as_text, fold_key, read_bool, read_choice, read_keys
from cayley.reading.text.source import ErrorCollector, Source, Text, join_with_or, suggest_name

MAX_STATES_IN_FULL = 8
COMMON_OPTIONS = {
    "id": "the name by which its values are known",
    "detail": "full or brief",
    "ideas": "whether the page has the paragraph on the idea; in full it does",
    "checks": "whether the page shows the closing check, which always runs; in full it does",
    "numbers": "auto, exact or decimal",
    "digits": "the fewest significant digits of a rounded number",
    "on": "the id of an earlier analysis, on whose system it is to work",
    "system": "a system of its own",
    **QUESTION_KEYS,
}


@dataclass(frozen=True)
class Plan:
    """A case file with its tasks, its claims and the plans of the cases that it includes.

    The tasks of the derive blocks come first, in order, and then those under `derive`.
    """

    file: CaseFile
    tasks: tuple[Task, ...]
    claims: tuple[Claim, ...]
    included: tuple["Plan", ...]

    def with_included(self, prefix: str = "") -> Iterator[tuple[str, "Plan"]]:
        """Yield this plan and every included one, each with the prefix of its ids.

        The prefix is the stem of the file and a slash. A repeated stem is numbered.
        """
        yield prefix, self
        stems = [inner.file.path.stem for inner in self.included]
        for k, (stem, inner) in enumerate(zip(stems, self.included, strict=True)):
            repeats = stems[:k].count(stem)
            yield from inner.with_included(f"{prefix}{stem}{f'-{repeats + 1}' * bool(repeats)}/")


def load_plan(
    path: Path, course: Course | None = None, drafts: Sequence[Source] | None = None, *, for_a_draw: bool = False
) -> Plan:
    """Read and plan a case file. Raise one `CaseError` with the errors of both stages."""
    errors, found = ErrorCollector(), None
    with errors.collect():
        found = _plan(read_case_file(path, errors, course, drafts), errors, for_a_draw=for_a_draw)
    errors.raise_if_any()
    assert found is not None
    return found


def _plan(file: CaseFile, errors: ErrorCollector, *, for_a_draw: bool = False) -> Plan:
    tasks: dict[str, Task] = {}
    products: dict[str, System] = {}
    realisations: RealisationCache = {}
    siblings: list[Task] = []
    claims: tuple[Claim, ...] = ()
    for request in file.requests:
        with errors.collect():
            if task := _task(request, file, tasks, products, realisations, is_sound=not errors.diagnostics):
                siblings.append(replace(task, siblings=siblings, is_for_variant=for_a_draw))
                tasks[task.id] = siblings[-1]
    # References are judged only where every derivation that they might mean could be read.
    if not errors.diagnostics:
        if file.prose:
            check_value_references(file.prose, tasks, errors)
        with errors.collect():
            claims = read_claims(file.claims, siblings)
        with errors.collect():
            if "vary" in file.keys:
                read_claims(read_vary(file).require, siblings)
    included = tuple(_plan(inner, errors, for_a_draw=for_a_draw) for inner in file.included)
    return Plan(file, tuple(siblings), claims, included)


def _task(
    request: Request,
    file: CaseFile,
    earlier: dict[str, Task],
    products: dict[str, System],
    realisations: RealisationCache,
    *,
    is_sound: bool,
) -> Task | None:
    """Plan one request. Return None if an error that is already reported may have left it without a system or gain."""
    analysis = ANALYSES[canonical_name(request.name.value) or read_choice(request.name, ANALYSES, "an analysis")]
    names = [option.name for option in analysis.options]
    nodes = read_keys(request.options, [*names, *COMMON_OPTIONS], f"an option of {analysis.name}")
    if not is_sound if "on" in nodes else request.system is None and request.has_system:
        return None
    if not is_sound and any(option.accepts_id and option.name in nodes for option in analysis.options):
        return None
    system = _produced_system(nodes["on"], earlier, products) if "on" in nodes else request.system
    if system is None and NO_SYSTEM in analysis.needs:
        system = System("continuous", {}, {}, file.parameters, replace(file.scope, decimals=DecimalUsage()), {})
    if system is None:
        raise request.name.error(f"{analysis.name} has no system to work on; expected a key system:")
    system = prepare_system(analysis, system, nodes, request.name, realisations)
    chosen = [name for name in analysis.one_of if name in nodes]
    if analysis.one_of and not chosen:
        raise request.name.error(f"{analysis.name} needs the option {join_with_or(list(analysis.one_of))}")
    if len(chosen) > 1:
        raise nodes[chosen[1]].error(f"found both {chosen[0]} and {chosen[1]}; keep one")
    options, sources, errors = {}, [], ErrorCollector()
    for option in analysis.options:
        with errors.collect():
            if option.accepts_id and (source := _referenced_task(nodes.get(option.name), earlier, system)):
                sources.append(source)
                options[option.name] = _value_of(source, option.name, nodes[option.name])
                continue
            options[option.name] = option.read(nodes[option.name], system) if option.name in nodes else option.default
    question = read_question(nodes, errors)
    errors.raise_if_any()
    detail = read_choice(nodes["detail"], DETAILS, "a level of detail") if "detail" in nodes else file.detail
    is_small = max((min(matrix.shape) for matrix in system.matrices.values()), default=0) <= MAX_STATES_IN_FULL
    return Task(
        id=_id(nodes.get("id"), fold_key(request.name.value), earlier),
        analysis=analysis,
        system=system,
        options=options,
        conventions=file.conventions,
        full=detail == "full" if detail else is_small,
        position=request.name.position(),
        warn=request.name.warn,
        numbers=read_choice(nodes["numbers"], NUMBERS, "a choice for numbers") if "numbers" in nodes else file.numbers,
        digits=read_digits(nodes["digits"]) if "digits" in nodes else file.digits,
        question=question,
        option_sources=tuple(sources),
        ideas=read_bool(nodes["ideas"]) if "ideas" in nodes else file.ideas,
        checks=read_bool(nodes["checks"]) if "checks" in nodes else file.checks,
    )


def _referenced_task(node: Node | None, earlier: dict[str, Task], system: System) -> Task | None:
    """Return the earlier task that an option names by its id. A parameter of the same name takes precedence."""
    if not isinstance(node, Text) or system.scope.lookup(node.value.strip()) is not None:
        return None
    name = node.value.strip()
    found = None if name.isdigit() else earlier.get(resolve_id(name, earlier))
    if found is None and re.fullmatch(r"[^\W\d][\w]*|[a-z]{2,}(-\w+)+", name):
        advice = f"; {suggest_name(name, earlier)}" * bool(earlier)
        raise node.error(f"found {name}, expected a matrix or the id of an earlier analysis{advice}")
    return found


def _value_of(source: Task, name: str, node: Node) -> Value:
    with task_context(source, source.position):
        values = source.values
    if values.get(name) is None:
        raise node.error(f"{source.id} has no value {name}" + " in this case" * (name in values))
    if values.get("K_i") is not None:
        raise node.error(f"{source.id} has integral action, so its {name} closes no loop alone; work on: {source.id}")
    return values[name]


def _produced_system(node: Node, earlier: dict[str, Task], products: dict[str, System]) -> System:
    """Return the system that an earlier task produces.

    That task has to run during planning, because the options of an analysis are read against its system.
    """
    name = resolve_id(as_text(node, "the id of an earlier analysis").value.strip(), earlier)
    if name not in earlier:
        raise node.error(f"found {name}, which is not the id of an earlier analysis; {suggest_name(name, earlier)}")
    source = earlier[name]
    if source.analysis.produces is None:
        able = [analysis.name for analysis in ANALYSES.values() if analysis.produces]
        raise node.error(f"{source.analysis.name} produces no system; expected the id of a {join_with_or(able)}")
    with task_context(source, source.position):
        derivation = source.derivation
    if not getattr(derivation, "exists", True):
        raise node.error(f"{name} has no solution in this case, and so no system to work on")
    if name not in products:
        with task_context(source, node.position()):
            product = source.analysis.produces(source, derivation)
            is_approximate = product.is_approximate or source.is_approximate
            products[name] = replace(product, conditions=conditions_of(source), is_approximate=is_approximate)
    return products[name]


def _id(node: Node | None, default: str, earlier: dict[str, Task]) -> str:
    """Return the id of a task. An analysis that is repeated without one is numbered: place-poles, place-poles-2, …"""
    if node is None:
        candidates = (default, *(f"{default}-{number}" for number in range(2, len(earlier) + 2)))
        return next(name for name in candidates if name not in earlier)
    name = as_text(node, "an id").value.strip()
    if not re.fullmatch(r"[\w-]+", name):
        raise node.error(f"found '{name}', expected an id of letters, digits, _ and -")
    if name in earlier:
        raise node.error(f"the id {name} is already used on line {earlier[name].position.line}; choose another")
    return name
