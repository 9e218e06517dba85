"""Jinja, with delimiters that TeX leaves alone: << value >>, <% statement %> and <# comment #>."""

import re
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zlib import crc32

from jinja2 import (
    BytecodeCache,
    ChoiceLoader,
    Environment,
    FileSystemBytecodeCache,
    FileSystemLoader,
    PrefixLoader,
    StrictUndefined,
    Template,
    TemplateError,
    TemplateSyntaxError,
)
from jinja2.ext import Extension

from cayley._errors import Position, case_error
from cayley._resources import TEMPLATES

_TAG_OR_DOLLARS = re.compile(r"(<<.*?>>|<%.*?%>|<#.*?#>|\$+)", re.S)


class ValuesInFormulas(Extension):
    """Between dollar signs each value goes through `tex`."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        if not name or not name.endswith(".md"):
            return source
        pieces: list[str] = []
        in_math = False
        for piece in _TAG_OR_DOLLARS.split(source):
            in_math ^= piece.startswith("$")
            pieces.append(f"<< page.tex({piece[2:-2]}) >>" if in_math and piece.startswith("<<") else piece)
        return "".join(pieces)


class Templates(Environment):
    """`used` are the files that have been read, for make. A file in `overrides` takes the place of ours.

    Ours stays within reach under the prefix cayley/.
    """

    def __init__(self, finalize: Callable[..., Any] | None = None, overrides: Path | None = None) -> None:
        self._folders = [*([overrides] if overrides else []), TEMPLATES]
        super().__init__(
            loader=ChoiceLoader(
                [PrefixLoader({"cayley": FileSystemLoader(TEMPLATES)}), FileSystemLoader(self._folders)]
            ),
            bytecode_cache=_bytecode_cache(finalize is not None),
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
            extensions=[ValuesInFormulas],
            finalize=finalize,
        )
        self.used: set[Path] = set()
        self.are_builtin = overrides is None

    def get_template(self, name: str | Template, parent: str | None = None, globals: Any = None) -> Template:
        template = super().get_template(name, parent, globals)
        self.used.add(Path(template.filename or ""))
        return template

    def read_bytes(self, name: str) -> bytes:
        path = next(folder / name for folder in self._folders if (folder / name).is_file())
        self.used.add(path)
        return path.read_bytes()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """A fault in one of the user's templates is bad input, with a file and a line."""
        try:
            yield
        except (TemplateError, TypeError, AttributeError, KeyError, UnicodeError) as error:
            places = [(frame.filename, frame.lineno or 1) for frame in traceback.extract_tb(error.__traceback__)]
            places += [(error.filename or "", error.lineno)] if isinstance(error, TemplateSyntaxError) else []
            theirs = [place for place in places if any(Path(place[0]).is_relative_to(f) for f in self._folders[:-1])]
            if not theirs:
                raise
            raise case_error(Position(*theirs[-1]), f"this template fails: {error}") from None


def _bytecode_cache(is_finalized: bool) -> BytecodeCache | None:
    """Compiling the templates takes longer than running them. Jinja keeps these in a private temporary folder."""
    try:
        return FileSystemBytecodeCache(
            pattern=f"cayley-{crc32(Path(__file__).read_bytes()):x}-{is_finalized:d}-%s.cache"
        )
    except (OSError, RuntimeError):
        return None
