"""A whole case file, in either form."""

from dataclasses import replace
from pathlib import Path

from cayley._errors import Position, refusal
from cayley.reading.case import CaseFile, Conventions, DeriveBlock, Parameters, Request, System
from cayley.reading.expressions import Scope
from cayley.reading.literate import read_literate
from cayley.reading.nodes import (
    Node,
    Pairs,
    as_items,
    as_text,
    choose,
    describe,
    folded,
    is_empty,
    keyed,
    parse_yaml,
    read_truth,
)
from cayley.reading.parameters import read_parameters
from cayley.reading.source import Problems, Text, read_source
from cayley.reading.system import read_system

SUFFIXES = (".yaml", ".yml", ".md")
DETAILS = ("full", "brief")
_HEADING = ("title", "author", "date", "source")
_KEYS = (*_HEADING, "intro", "paper", "detail", "figures", "parameters", "system", "conventions", "derive", "claims")


def read_case_file(path: Path) -> CaseFile:
    if path.suffix.lower() not in SUFFIXES:
        raise refusal(Position(str(path)), f"found a file ending in '{path.suffix}', expected .yaml or .md")
    source = read_source(path)
    literate = read_literate(source) if path.suffix.lower() == ".md" else None
    root = literate.front_matter if literate else parse_yaml(source)
    keys = keyed(root, _KEYS, "a key of a case")
    parameters, scope = read_parameters(keys.get("parameters"), Scope())
    system = read_system(keys["system"], parameters, scope) if "system" in keys else None
    requests = _requests(keys["derive"], system) if "derive" in keys else ()
    if not requests and not literate:
        raise keys.get("derive", root).error("nothing to derive; expected derive: and a list of analyses")
    blocks, problems = [], Problems()
    for start, end, content in literate.blocks if literate else ():
        with problems.collecting():
            blocks.append(DeriveBlock(start, end, _block_requests(content, system, parameters, scope)))
    problems.report()
    texts = {key: as_text(keys[key], f"text; put the {key} in quotes") for key in (*_HEADING, "intro") if key in keys}
    return CaseFile(
        path=path,
        heading={key: text for key, text in texts.items() if key in _HEADING and not is_empty(text)},
        intro=texts.get("intro"),
        paper=choose(keys["paper"], ("a4", "letter"), "a paper size") if "paper" in keys else "a4",
        detail=choose(keys["detail"], DETAILS, "a level of detail") if "detail" in keys else None,
        figures=read_truth(keys["figures"]) if "figures" in keys else None,
        conventions=_conventions(keys.get("conventions")),
        parameters=parameters,
        scope=scope,
        requests=requests,
        claims=_claims(keys.get("claims")),
        prose=literate.prose if literate else None,
        blocks=tuple(blocks),
        inline_values=tuple(literate.inline_values) if literate else (),
    )


def _claims(node: Node | None) -> tuple[tuple[Text, Node], ...]:
    """A mapping, or a list of mappings. The claims about one derivation may stand together under its id."""
    found: list[tuple[Text, Node]] = []
    for item in as_items(node) if node is not None else ():
        if not isinstance(item, Pairs):
            raise item.error(f"found {describe(item)}, expected a claim such as place-poles.K: [[2, 3]]")
        for key, value in item.pairs:
            if isinstance(value, Pairs) and "." not in key.value:
                found += [(replace(name, value=f"{key.value}.{name.value}"), inner) for name, inner in value.pairs]
            else:
                found.append((key, value))
    return tuple(found)


def _conventions(node: Node | None) -> Conventions:
    keys = keyed(node, ("feedback",), "a convention") if node is not None else {}
    if "feedback" not in keys:
        return Conventions()
    return Conventions(choose(keys["feedback"], ("minus", "plus"), "a sign of the feedback"))


def _requests(node: Node, system: System | None) -> tuple[Request, ...]:
    entries: list[tuple[Text, Node]] = []
    for item in as_items(node):
        if isinstance(item, Pairs):
            entries += item.pairs
        else:
            name = as_text(item, "the name of an analysis")
            entries.append((name, name.part(0, 0)))
    return tuple(Request(name, options, system) for name, options in entries)


def _block_requests(node: Node, system: System | None, parameters: Parameters, scope: Scope) -> tuple[Request, ...]:
    """A block is a name, a list, or a mapping of names to options; the mapping may also have its own `system`."""
    requests: tuple[Request, ...] = ()
    if not isinstance(node, Pairs):
        requests = _requests(node, system)
    else:
        own = [value for key, value in node.pairs if folded(key.value) == "system"]
        if len(own) > 1:
            raise own[1].error("system is given twice; keep one")
        system = read_system(own[0], parameters, scope) if own else system
        for key, value in node.pairs:
            if folded(key.value) != "system":
                entry = value if folded(key.value) == "derive" else Pairs(((key, value),), node.start)
                requests += _requests(entry, system)
    if not requests:
        raise node.error("this derive block names no analysis")
    return requests
