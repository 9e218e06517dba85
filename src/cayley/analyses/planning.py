"""From the requests of a case file to tasks: the analyses are looked up and their options read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cayley.analyses.answers import Reported
from cayley.analyses.claims.stating import Claim
from cayley.analyses.conditions import conditions_of
from cayley.analyses.declaration import NOTHING, Task
from cayley.analyses.fitting import Realisations, fitted
from cayley.analyses.references import check_values, id_meant, plan_claims
from cayley.analyses.running import on_behalf_of
from cayley.analyses.table import ANALYSES, own_name
from cayley.reading.case import CaseFile, Request, System
from cayley.reading.case_file import DETAILS, NUMBERS, read_case_file
from cayley.reading.course import Course
from cayley.reading.draws import read_vary
from cayley.reading.mathematics.scope import Decimals
from cayley.reading.options import read_digits
from cayley.reading.prose.posing import POSING_KEYS, read_posing
from cayley.reading.text.nodes import Node, as_text, choose, folded, keyed, read_truth
from cayley.reading.text.source import Problems, Source, Text, either, suggestion

MOST_STATES_IN_FULL = 8
COMMON_OPTIONS = {
    "id": "the name by which its values are known",
    "detail": "full or brief",
    "ideas": "whether the page has the paragraph on the idea; in full it does",
    "checks": "whether the page shows the closing check, which always runs; in full it does",
    "numbers": "auto, exact or decimal",
    "digits": "the fewest significant digits of a rounded number",
    "on": "the id of an earlier analysis, on whose system it is to work",
    "system": "a system of its own",
    **POSING_KEYS,
}


@dataclass(frozen=True)
class Plan:
    """`tasks` are those of the derive blocks, in order, and then those under `derive`."""

    file: CaseFile
    tasks: tuple[Task, ...]
    claims: tuple[Claim, ...]
    included: tuple["Plan", ...]

    def with_included(self, prefix: str = "") -> Iterator[tuple[str, "Plan"]]:
        """The ids of an included case start with its stem and a slash; a stem that is repeated is numbered."""
        yield prefix, self
        stems = [inner.file.path.stem for inner in self.included]
        for k, (stem, inner) in enumerate(zip(stems, self.included, strict=True)):
            repeats = stems[:k].count(stem)
            yield from inner.with_included(f"{prefix}{stem}{f'-{repeats + 1}' * bool(repeats)}/")


def load_plan(
    path: Path, course: Course | None = None, drafts: Sequence[Source] | None = None, *, for_a_draw: bool = False
) -> Plan:
    """Raises with the faults of the reading and of the planning together."""
    problems, found = Problems(), None
    with problems.collecting():
        found = _plan(read_case_file(path, problems, course, drafts), problems, for_a_draw=for_a_draw)
    problems.report()
    assert found is not None
    return found


def _plan(file: CaseFile, problems: Problems, *, for_a_draw: bool = False) -> Plan:
    tasks: dict[str, Task] = {}
    products: dict[str, System] = {}
    realisations: Realisations = {}
    siblings: list[Task] = []
    claims: tuple[Claim, ...] = ()
    for request in file.requests:
        with problems.collecting():
            if task := _task(request, file, tasks, products, realisations, is_sound=not problems.found):
                siblings.append(replace(task, siblings=siblings, is_for_a_draw=for_a_draw))
                tasks[task.id] = siblings[-1]
    # References are judged only where every derivation that they might mean could be read.
    if not problems.found:
        if file.prose:
            check_values(file.prose, tasks, problems)
        with problems.collecting():
            claims = plan_claims(file.claims, siblings)
        with problems.collecting():
            if "vary" in file.keys:
                plan_claims(read_vary(file).require, siblings)
    included = tuple(_plan(inner, problems, for_a_draw=for_a_draw) for inner in file.included)
    return Plan(file, tuple(siblings), claims, included)


def _task(
    request: Request,
    file: CaseFile,
    earlier: dict[str, Task],
    products: dict[str, System],
    realisations: Realisations,
    *,
    is_sound: bool,
) -> Task | None:
    """None where a fault that is already reported may have left it without its system or its gains."""
    analysis = ANALYSES[own_name(request.name.value) or choose(request.name, ANALYSES, "an analysis")]
    names = [option.name for option in analysis.options]
    nodes = keyed(request.options, [*names, *COMMON_OPTIONS], f"an option of {analysis.name}")
    if not is_sound if "on" in nodes else request.system is None and request.is_given:
        return None
    if not is_sound and any(option.takes_an_id and option.name in nodes for option in analysis.options):
        return None
    system = _produced(nodes["on"], earlier, products) if "on" in nodes else request.system
    if system is None and NOTHING in analysis.needs:
        system = System("continuous", {}, {}, file.parameters, replace(file.scope, decimals=Decimals()), {})
    if system is None:
        raise request.name.error(f"{analysis.name} has no system to work on; expected a key system:")
    system = fitted(analysis, system, nodes, request.name, realisations)
    chosen = [name for name in analysis.one_of if name in nodes]
    if analysis.one_of and not chosen:
        raise request.name.error(f"{analysis.name} needs the option {either(list(analysis.one_of))}")
    if len(chosen) > 1:
        raise nodes[chosen[1]].error(f"found both {chosen[0]} and {chosen[1]}; keep one")
    options, borrowed, problems = {}, [], Problems()
    for option in analysis.options:
        with problems.collecting():
            if option.takes_an_id and (source := _named(nodes.get(option.name), earlier, system)):
                borrowed.append(source)
                options[option.name] = _value_of(source, option.name, nodes[option.name])
                continue
            options[option.name] = option.read(nodes[option.name], system) if option.name in nodes else option.default
    posing = read_posing(nodes, problems)
    problems.report()
    detail = choose(nodes["detail"], DETAILS, "a level of detail") if "detail" in nodes else file.detail
    is_small = max((min(matrix.shape) for matrix in system.matrices.values()), default=0) <= MOST_STATES_IN_FULL
    return Task(
        id=_id(nodes.get("id"), folded(request.name.value), earlier),
        analysis=analysis,
        system=system,
        options=options,
        conventions=file.conventions,
        full=detail == "full" if detail else is_small,
        position=request.name.position(),
        warn=request.name.warn,
        numbers=choose(nodes["numbers"], NUMBERS, "a choice for numbers") if "numbers" in nodes else file.numbers,
        digits=read_digits(nodes["digits"]) if "digits" in nodes else file.digits,
        posing=posing,
        borrowed=tuple(borrowed),
        ideas=read_truth(nodes["ideas"]) if "ideas" in nodes else file.ideas,
        checks=read_truth(nodes["checks"]) if "checks" in nodes else file.checks,
    )


def _named(node: Node | None, earlier: dict[str, Task], system: System) -> Task | None:
    """The task whose id this is. A parameter of the same name goes first."""
    if not isinstance(node, Text) or system.scope.meaning(node.value.strip()) is not None:
        return None
    name = node.value.strip()
    found = None if name.isdigit() else earlier.get(id_meant(name, earlier))
    if found is None and re.fullmatch(r"[^\W\d][\w]*|[a-z]{2,}(-\w+)+", name):
        advice = f"; {suggestion(name, earlier)}" * bool(earlier)
        raise node.error(f"found {name}, expected a matrix or the id of an earlier analysis{advice}")
    return found


def _value_of(source: Task, name: str, node: Node) -> Reported:
    with on_behalf_of(source, source.position):
        values = source.values
    if values.get(name) is None:
        raise node.error(f"{source.id} has no value {name}" + " in this case" * (name in values))
    if values.get("K_i") is not None:
        raise node.error(f"{source.id} has integral action, so its {name} closes no loop alone; work on: {source.id}")
    return values[name]


def _produced(node: Node, earlier: dict[str, Task], products: dict[str, System]) -> System:
    """The options of an analysis are read against its system, so the one that produces it has to run now."""
    name = id_meant(as_text(node, "the id of an earlier analysis").value.strip(), earlier)
    if name not in earlier:
        raise node.error(f"found {name}, which is not the id of an earlier analysis; {suggestion(name, earlier)}")
    source = earlier[name]
    if source.analysis.produces is None:
        able = [analysis.name for analysis in ANALYSES.values() if analysis.produces]
        raise node.error(f"{source.analysis.name} produces no system; expected the id of a {either(able)}")
    with on_behalf_of(source, source.position):
        derivation = source.derivation
    if not getattr(derivation, "exists", True):
        raise node.error(f"{name} has no solution in this case, and so no system to work on")
    if name not in products:
        with on_behalf_of(source, node.position()):
            product = source.analysis.produces(source, derivation)
            is_approximate = product.is_approximate or source.is_approximate
            products[name] = replace(product, conditions=conditions_of(source), is_approximate=is_approximate)
    return products[name]


def _id(node: Node | None, default: str, earlier: dict[str, Task]) -> str:
    """An analysis that is repeated without an id is numbered: place-poles, place-poles-2, …"""
    if node is None:
        candidates = (default, *(f"{default}-{number}" for number in range(2, len(earlier) + 2)))
        return next(name for name in candidates if name not in earlier)
    name = as_text(node, "an id").value.strip()
    if not re.fullmatch(r"[\w-]+", name):
        raise node.error(f"found '{name}', expected an id of letters, digits, _ and -")
    if name in earlier:
        raise node.error(f"the id {name} is already used on line {earlier[name].position.line}; choose another")
    return name
