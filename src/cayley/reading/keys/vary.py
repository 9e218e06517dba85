"""Read the `vary` key."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.field.signs import allows
from cayley.reading.case import CaseFile
from cayley.reading.expressions.reader import read_expression
from cayley.reading.expressions.scope import Scope
from cayley.reading.keys.claims import read_claim_pairs
from cayley.reading.options import read_integer
from cayley.reading.text.nodes import Node, as_items, as_pairs, as_text, read_bool, read_keys
from cayley.reading.text.source import Text, suggest_name

KEYS = ("draw", "disguise", "require", "largest")
_RANGE = re.compile(r"\s*(-?\d{1,9})\s*\.\.\s*(-?\d{1,9})\s*")


@dataclass(frozen=True)
class VarySpec:
    """The contents of the `vary` key. `draw` maps each parameter to its possible values, as integers or as text."""

    node: Node
    draw: dict[str, Sequence[int | str]]
    disguise: bool
    require: tuple[tuple[Text, Node], ...]
    largest: int | None


def read_vary(file: CaseFile) -> VarySpec:
    node = file.keys["vary"]
    keys = read_keys(node, KEYS, "a key of vary")
    disguise = "disguise" in keys and read_bool(keys["disguise"])
    if disguise and not (file.system and "A" in file.system.matrices and file.system.matrices["A"].is_square):
        raise keys["disguise"].error("a disguise is a change of basis, so the case needs a system with a square A")
    if disguise and file.system and file.system.model:
        raise keys["disguise"].error("a disguise is a change of basis, so it needs matrices and not equations")
    if not disguise and "draw" not in keys:
        raise node.error("nothing varies; expected draw, or disguise: true")
    largest = read_integer(keys["largest"], 1, 10**100) if "largest" in keys else None
    draw = _draws(keys["draw"], file) if "draw" in keys else {}
    return VarySpec(node, draw, disguise, read_claim_pairs(keys["require"]) if "require" in keys else (), largest)


def _draws(node: Node, file: CaseFile) -> dict[str, Sequence[int | str]]:
    draws: dict[str, Sequence[int | str]] = {}
    for key, value in as_pairs(node, "parameters with their values, as in {a: 1..5, p: [-1, -2]}"):
        name, symbols = key.value.strip(), file.parameters.symbols
        if name in draws:
            raise key.error(f"{name} is drawn twice")
        if name not in symbols:
            raise key.error(f"{name} is not declared under parameters; {suggest_name(name, symbols)}")
        texts = [as_text(item, "a value") for item in as_items(value)]
        ends = _RANGE.fullmatch(texts[0].value.replace("−", "-")) if len(texts) == 1 else None
        draws[name] = values = range(int(ends[1]), int(ends[2]) + 1) if ends else [text.value for text in texts]
        if not values:
            raise value.error("there are no values here; expected a list, or a rising range such as 1..5")
        if ends:
            texts = [texts[0].with_value(str(v)) for v in (values[0], values[-1], *[0] * (0 in values))]
        for text in texts:
            if not allows(symbols[name], read_expression(text, Scope())):
                assumption = symbols[name].generator.assumption
                raise value.error(f"{name} is declared {assumption}, but may be drawn as {text.value}")
    return draws
