"""Read the `conventions` key."""

import re
from collections.abc import Iterable

from cayley.reading.case import Conventions
from cayley.reading.text.nodes import Node, as_pairs, as_text, describe_node, read_choice, read_keys

CHOICES = {
    "feedback": ("minus", "plus"),
    "companion": ("last-row", "first-row", "last-column"),
    "imaginary": ("j", "i"),
}
_LETTER = "[A-Za-zα-ωΓΔΘΛΞΠΣΦΨΩ]"


def read_conventions(nodes: Iterable[Node]) -> Conventions:
    """Merge the conventions of several nodes. A later node overrides an earlier one, key by key."""
    keys: dict[str, Node] = {}
    for node in nodes:
        keys |= read_keys(node, (*CHOICES, "symbols"), "a convention")
    chosen = {name: read_choice(keys[name], CHOICES[name], f"a choice for {name}") for name in CHOICES if name in keys}
    return Conventions(**chosen, symbols=_symbols(keys["symbols"]) if "symbols" in keys else {})


def _symbols(node: Node) -> dict[str, str]:
    symbols: dict[str, str] = {}
    for key, value in as_pairs(node, "letters with their replacements, as in {K: F}"):
        old, new = key.value.strip(), as_text(value, "a letter").value.strip()
        for letter, place in ((old, key), (new, value)):
            if not re.fullmatch(_LETTER, letter) or letter in "ϊϋςο":
                raise place.error(f"found {describe_node(place)}, expected one Latin or Greek letter")
        if old in symbols or new in symbols.values():
            raise key.error(f"{old if old in symbols else new} is used twice; keep one")
        symbols[old] = new
    return symbols
