"""Formulas on their way through pandoc to Typst. What pandoc would lose goes in as a mark, and is put back after."""

import re

from cayley.output.pandoc import Node
from cayley.output.tree import node
from cayley.output.writers.equations import RULES, with_environments, with_marked_rules

# Pandoc's spelling of a formula, or of a mark that `formula_nodes` put into it, and what Typst needs instead.
_REPAIRS = (
    (r'delim: "\{", upright\("⟦bare (\w+)⟧"\) ?', lambda m: f"delim: #none, align: #{m[1]}, "),
    (
        rf'upright\("{RULES}"\) ?',
        lambda m: f"augment: #(hline: ({_listed(m[1])}), vline: ({_listed(m[2])}), stroke: 0.4pt), ",
    ),
    (r'upright\("⟦left⟧"\) ?([{⟨⌈⌊])?', lambda m: "lr(\\" + m[1] if m[1] else "lr("),
    (r'([}⟩⌉⌋])? ?upright\("⟦right⟧"\)', lambda m: f"\\{m[1]})" if m[1] else ")"),
    ("∥", lambda _: "‖"),
    (r'upright\("⟦tab⟧"\)', lambda _: "&"),
    (r'upright\("⟦empty⟧"\)', lambda _: 'class("normal", zws)'),
    (r'upright\("⟦op (\w+)⟧"\)', lambda m: f'op("{m[1]}")'),
    (r"#box\(stroke: black, inset: 3pt, \[\$ ?(.*?) ?\$\]\)", lambda m: f"boxed({m[1]})"),
    (r"#scale\(x: (\d+)%, y: \d+%\)\[(\\?.)\]", lambda m: f"stretch({m[2]}, size: #{m[1]}%)"),
)


def with_repaired_formulas(source: str) -> str:
    return re.sub(r"(?s)\ue001(.*?)\ue002", lambda formula: _repaired(formula[1]), source)


def _listed(numbers: str) -> str:
    return numbers + "," if numbers else ""


def _repaired(formula: str) -> str:
    for pattern, replacement in _REPAIRS:
        formula = re.sub(pattern, replacement, formula)
    return formula


def formula_nodes(tex: str, kind: str) -> list[Node]:
    """Marked off, so that the repairs touch nothing else."""
    tex = re.sub(r"\\operatorname\{(\w+)\}", r"\\text{⟦op \1⟧}", with_marked_rules(tex))
    tex = with_environments(tex, _marked_if_bare).replace("quad {}", r"quad \text{⟦empty⟧}")
    return [
        node("RawInline", ["typst", "\ue001"]),
        node("Math", [{"t": kind}, _with_growing_brackets(tex)]),
        node("RawInline", ["typst", "\ue002"]),
    ]


def _with_growing_brackets(tex: str) -> str:
    """Pandoc would not let a bracket grow that has no partner, nor the bars of a norm."""
    pieces = re.split(r"(\\(?:left|right)(?![A-Za-z])\s*(?:\\[A-Za-z]+|\\?.))", tex)
    unclosed = []
    for k in range(1, len(pieces), 2):
        if pieces[k].startswith(r"\left"):
            unclosed.append(k)
        elif unclosed and re.search(r"\.|\\\||Vert", pieces[start := unclosed.pop()] + pieces[k]):
            pieces[start], pieces[k] = r"\text{⟦left⟧}" + pieces[start], pieces[k] + r"\text{⟦right⟧}"
    return "".join(pieces)


def _marked_if_bare(table: re.Match[str]) -> str | None:
    """Pandoc would turn the rows of a table without brackets into lines of the whole equation."""
    name, body = table["name"], table["body"]
    if name == "cases":
        return r"\begin{cases}" + re.sub(r"(?<!\\)&", r"& \\quad ", body) + r"\end{cases}"
    if name in ("aligned", "split", "gathered"):
        if table[0] == table.string.strip():
            return None
        body = re.sub(r"(?<!\\)&", r"\\text{⟦tab⟧}", body)
    elif name not in ("matrix", "array") or (
        table["left"] and table["right"] and "." not in table["left"] + table["right"]
    ):
        return None
    side = "left" if set(table["sides"] or "") == {"l"} else "center"
    return rf"\begin{{Bmatrix}}\text{{⟦bare {side}⟧}}{body}\end{{Bmatrix}}"
