"""The Jinja environment. Its delimiters do not clash with TeX: << value >>, <% statement %> and <# comment #>."""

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
    pass_context,
)
from jinja2.ext import Extension
from jinja2.runtime import Context

from cayley._errors import Position, case_error
from cayley._resources import TEMPLATES

_TAG_OR_DOLLARS = re.compile(r"(<<.*?>>|<%.*?%>|<#.*?#>|\$+)", re.S)


class ValuesInFormulas(Extension):
    """A Jinja extension that passes each value between dollar signs through `page.tex`."""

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
    """The templates of a build. A file in `overrides` replaces the built-in one, which keeps the prefix cayley/.

    `used` collects the files that have been read, as dependencies for make.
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
        self.globals["wording"] = self._wording

    def get_template(self, name: str | Template, parent: str | None = None, globals: Any = None) -> Template:
        template = super().get_template(name, parent, globals)
        self.used.add(Path(template.filename or ""))
        return template

    @pass_context
    def _wording(self, context: Context, block: str, of: str | None = None, **variables: Any) -> str:
        """Render one block of an analysis' template for a shared template, or return "" if there is no such block.

        The analysis is the one being rendered, unless `of` names another. If the user's template lacks the block,
        the built-in one supplies it. A space in the name of the block stands for an underscore.
        """
        name, block = f"analyses/{of or context['analysis']}.md", block.replace(" ", "_")
        for template in map(self.get_template, [name] if self.are_builtin else [name, f"cayley/{name}"]):
            if block in template.blocks:
                return "".join(template.blocks[block](template.new_context(context.get_all() | variables))).strip()
        return ""

    def read_bytes(self, name: str) -> bytes:
        path = next(folder / name for folder in self._folders if (folder / name).is_file())
        self.used.add(path)
        return path.read_bytes()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Report a fault in one of the user's templates as bad input, with its file and line."""
        try:
            yield
        except (TemplateError, TypeError, AttributeError, KeyError, UnicodeError) as error:
            places = [(frame.filename, frame.lineno or 1) for frame in traceback.extract_tb(error.__traceback__)]
            places += [(error.filename or "", error.lineno)] if isinstance(error, TemplateSyntaxError) else []
            in_overrides = [p for p in places if any(Path(p[0]).is_relative_to(f) for f in self._folders[:-1])]
            if not in_overrides:
                raise
            raise case_error(Position(*in_overrides[-1]), f"this template fails: {error}") from None


def _bytecode_cache(is_finalized: bool) -> BytecodeCache | None:
    """Return a cache in a private temporary folder, since compiling the templates takes longer than running them."""
    try:
        return FileSystemBytecodeCache(
            pattern=f"cayley-{crc32(Path(__file__).read_bytes()):x}-{is_finalized:d}-%s.cache"
        )
    except (OSError, RuntimeError):
        return None
