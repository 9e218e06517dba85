"""Jinja, with delimiters that TeX leaves alone: << value >>, <% statement %> and <# comment #>."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from jinja2.ext import Extension

from cayley._resources import TEMPLATES

_TAG_OR_DOLLARS = re.compile(r"(<<.*?>>|<%.*?%>|<#.*?#>|\$+)", re.S)
_COMMAND_OR_LETTER = re.compile(
    r"\\(?:text|mathrm|mathsf|mathcal|operatorname|begin|end)\{[^}]*\}|\\[A-Za-z]+|_[A-Za-z](?<![ijk])"
    r"|(?P<letter>[A-Za-zα-ωΑ-Ω])(?=(?P<subscript>_?))"
)


class OwnLetters(Extension):
    """Between dollar signs each letter goes through `letter`, and each value through `tex`.

    So a template writes $\\det(sI - A)$, and gets z in discrete time and a bold I beside a parameter I.
    """

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        if not name or not name.endswith(".md"):
            return source
        pieces: list[str] = []
        in_math = False
        for piece in _TAG_OR_DOLLARS.split(source):
            if piece.startswith("$"):
                in_math = not in_math
            elif in_math and piece.startswith("<<"):
                piece = f" << page.tex({piece[2:-2]}) >>"
            elif in_math and not piece.startswith(("<%", "<#")):
                piece = _COMMAND_OR_LETTER.sub(_through_notation, piece)
            pieces.append(piece)
        return "".join(pieces)


def _through_notation(match: re.Match[str]) -> str:
    if not match["letter"]:
        return match[0]
    return f' << page.letter("{match["letter"]}", {bool(match["subscript"])}) >>'


class Templates(Environment):
    """`used` are the files that have been read, for make."""

    def __init__(self, finalize: Callable[..., Any] | None = None) -> None:
        super().__init__(
            loader=FileSystemLoader(TEMPLATES),
            variable_start_string="<<",
            variable_end_string=">>",
            block_start_string="<%",
            block_end_string="%>",
            comment_start_string="<#",
            comment_end_string="#>",
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            undefined=StrictUndefined,
            extensions=[OwnLetters],
            finalize=finalize,
        )
        self.used: set[Path] = set()

    def get_template(self, name: str | Template, parent: str | None = None, globals: Any = None) -> Template:
        template = super().get_template(name, parent, globals)
        self.used.add(Path(template.filename or ""))
        return template

    def read_bytes(self, name: str) -> bytes:
        self.used.add(TEMPLATES / name)
        return (TEMPLATES / name).read_bytes()
