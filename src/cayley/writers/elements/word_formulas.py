"""The rewriting of TeX formulas before pandoc converts them to Word's equations."""

import re
from contextlib import suppress

from cayley.formulas.errors import FormulaError
from cayley.formulas.parser.grammar import parse
from cayley.formulas.writers.word import to_word
from cayley.pandoc.ast import Math, Node

_SCRIPT = dict(zip("COLZ", "𝒞𝒪ℒ𝒵", strict=True))
_EMPTY_CELL = re.compile(r"(&|\\\\(?=\s*&)|\\begin\{\w+\}(\{[lcr|]*\})?(?=\s*&))(?=\s*(&|\\\\|\\end))")
_TOKEN = re.compile(
    r"(?s)(?P<opens>\{|\\begin|\\left\b\s*[()]?)|(?P<closes>\}|\\end|\\right\b\s*[()]?)"
    r"|\\text\w*\{(?:[^{}\\]|\\.)*\}|\\(?:[Bb]ig+[lr]?|middle)\s*[()]|\\?."
)


def adapt_for_word(node: Node) -> list[Node] | None:
    """Avoid what LibreOffice garbles or loses: empty cells, bare parentheses, bars, wide spaces and script letters."""
    if not isinstance(node, Math):
        return None
    tex = node.text
    with suppress(FormulaError):  # A generated formula may exceed the limits that are set for an author's.
        tex = to_word(parse(tex))
    tex = _EMPTY_CELL.sub(r"\1 \\text{ }", _pair_parentheses(tex)).replace(r"\bar{", r"\overline{")
    tex = re.sub(r"\\(qq?)uad(?![A-Za-z])", lambda space: r"\text{" + "\u00a0" * 3 * len(space[1]) + "}", tex)
    tex = re.sub(r"\\mathcal\{([COLZ])\}", lambda letter: rf"\text{{{_SCRIPT[letter[1]]}}}", tex)
    return [Math(tex, node.is_display)]


def _pair_parentheses(tex: str) -> str:
    """Turn parentheses that are matched within their group into delimiters, and the others into text."""
    pieces: list[str] = []
    groups: list[list[int]] = [[]]
    for token in _TOKEN.finditer(tex):
        pieces.append(rf"\text{{{token[0]}}}" if token[0] in ("(", ")") else token[0])
        if token["opens"]:
            groups.append([])
        elif token["closes"]:
            groups = groups[:-1] or [[]]
        elif token[0] in ("&", r"\\"):
            groups[-1].clear()
        elif token[0] == "(":
            groups[-1].append(len(pieces) - 1)
        elif token[0] == ")" and groups[-1]:
            pieces[groups[-1].pop()], pieces[-1] = r"\left(", r"\right)"
    return "".join(pieces)
