"""Read the `conventions` key."""

import re
from collections.abc import Iterable

from cayley.reading.case import Conventions
from cayley.reading.text.nodes import Node, YamlMapping, as_text, describe, read_choice, read_keys

CHOICES = {
    "feedback": ("minus", "plus"),
    "companion": ("last-row", "first-row", "last-column"),
    "imaginary": ("j", "i"),
}
_LETTER = "[A-Za-zα-ωΓΔΘΛΞΠΣΦΨΩ]"


def read_conventions(nodes: Iterable[Node]) -> Conventions:
    """Merge the conventions of several nodes. A later node overrides an earlier one, key by key."""
    keys = {
        key: value for node in nodes for key, value in read_keys(node, (*CHOICES, "symbols"), "a convention").items()
    }
    chosen = {
        name: read_choice(keys[name], options, f"a choice for {name}")
        for name, options in CHOICES.items()
        if name in keys
    }
    return Conventions(**chosen, symbols=_symbols(keys["symbols"]) if "symbols" in keys else {})


def _symbols(node: Node) -> dict[str, str]:
    if not isinstance(node, YamlMapping):
        raise node.error(f"found {describe(node)}, expected letters with their replacements, as in {{K: F}}")
    symbols: dict[str, str] = {}
    for key, value in node.pairs:
        ours, theirs = key.value.strip(), as_text(value, "a letter").value.strip()
        for letter, place in ((ours, key), (theirs, value)):
            if not re.fullmatch(_LETTER, letter) or letter in "ϊϋςο":
                raise place.error(f"found {describe(place)}, expected one Latin or Greek letter")
        if ours in symbols or theirs in symbols.values():
            raise key.error(f"{ours if ours in symbols else theirs} is used twice; keep one")
        symbols[ours] = theirs
    return symbols
