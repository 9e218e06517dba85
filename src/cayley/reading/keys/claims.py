"""Read the `claims` key, whose syntax the `require` of `vary` shares."""

from dataclasses import replace

from cayley.reading.text.nodes import Node, YamlMapping, as_items, as_pairs
from cayley.reading.text.source import Text


def read_claim_pairs(node: Node) -> tuple[tuple[Text, Node], ...]:
    """Read a mapping of claims, or a list of them. The claims about one derivation may be grouped under its id."""
    claims: list[tuple[Text, Node]] = []
    for item in as_items(node):
        for key, value in as_pairs(item, "a claim such as place-poles.K: [[2, 3]]"):
            if isinstance(value, YamlMapping) and "." not in key.value:
                claims += [(replace(name, value=f"{key.value}.{name.value}"), inner) for name, inner in value.pairs]
            else:
                claims.append((key, value))
    return tuple(claims)
