"""Hold the text of a file, and substrings that know their position in it, for errors and warnings."""

import logging
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from cayley._errors import CaseError, Diagnostic, Position, case_error, diagnostics_of
from cayley.reading.text.encodings import decode

MAX_FILE_BYTES = 1_000_000
Value = TypeVar("Value")


@dataclass(frozen=True)
class Source:
    """The text of a file. A draft is text that Cayley generated, so its warnings are recorded but not printed."""

    name: str
    text: str
    is_draft: bool = False
    warnings: set[Diagnostic] = field(default_factory=set, compare=False, repr=False)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def position(self, offset: int) -> Position:
        line = bisect_right(self.line_starts, offset)
        start = self.line_starts[line - 1]
        end = self.line_starts[line] - 1 if line < len(self.line_starts) else None
        return Position(self.name, line, offset - start + 1, self.text[start:end])


@dataclass(frozen=True)
class Text:
    """A string that was read from `source` at offset `start`, perhaps without its quotes or indentation.

    If it is a slice, it starts at `offset` in the `original` string. If YAML has folded several lines into one,
    `unfolded` has the line breaks.
    """

    value: str
    source: Source
    start: int
    original: str | None = None
    offset: int = 0
    unfolded: str | None = None

    def position(self, index: int = 0) -> Position:
        """Return the position of `value[index]`, by searching the source for each character before it in turn."""
        offset = self.start
        typed, index = self.value if self.original is None else self.original, self.offset + index
        target = typed[index:].lstrip()[:1] if self.value[index - self.offset :].strip() else ""
        for character in typed[:index] + target:
            if not character.isspace() and (found := self.source.text.find(character, offset)) >= 0:
                offset = found + 1
        return self.source.position(max(self.start, offset - 1))

    def slice(self, start: int, end: int) -> "Text":
        return replace(self.with_value(self.value[start:end]), offset=self.offset + start)

    def find_all(self, pattern: str, group: int = 0) -> list["Text"]:
        return [self.slice(*match.span(group)) for match in re.finditer(pattern, self.value)]

    def with_value(self, value: str) -> "Text":
        """Return a text at the same position. The characters of `value` must correspond one to one with the old."""
        return Text(value, self.source, self.start, self.value if self.original is None else self.original, self.offset)

    def blank_out(self, pattern: str) -> "Text":
        return self.with_value(re.sub(pattern, lambda match: " " * len(match[0]), self.value))

    def error(self, message: str, index: int = 0) -> CaseError:
        return case_error(self.position(index), message)

    def warn(self, message: str, index: int = 0) -> None:
        """Log a warning once, however often the text is read."""
        self.warn_at(Diagnostic(self.position(index), message))

    def note(self, message: str, index: int = 0) -> None:
        """Log a note about an interpretation that is probably the one that the author meant."""
        self._report(Diagnostic(self.position(index), f"note: {message}"))

    def warn_at(self, problem: Diagnostic, ending: str = "") -> None:
        self._report(Diagnostic(problem.position, f"warning: {problem.message}{ending}"))

    def _report(self, warning: Diagnostic) -> None:
        if warning not in self.source.warnings and not self.source.is_draft:
            logging.getLogger("cayley").warning("%s", warning)
        self.source.warnings.add(warning)


def read_bytes(path: Path, limit: int) -> bytes:
    place = Position(str(path))
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise case_error(place, f"cannot read this file: {error.strerror}") from None
    if len(data) > limit:
        raise case_error(place, f"the file is larger than the limit of {limit:,} bytes")
    return data


def read_source(path: Path) -> Source:
    data = read_bytes(path, MAX_FILE_BYTES)
    try:
        text = decode(data, str(path))
    except UnicodeDecodeError as error:
        readable = Source(str(path), error.object.decode(error.encoding, "replace"))
        offset = len(error.object[: error.start].decode(error.encoding))
        raise case_error(readable.position(offset), "found a byte that is not UTF-8; save the file as UTF-8") from None
    return Source(str(path), re.sub("\r\n?", "\n", text))


def suggest_name(name: str, choices: Iterable[str]) -> str:
    """Return the end of a message about an unknown name: the closest match, or else all the choices."""
    listed = list(choices)
    folded = {choice.lower(): choice for choice in listed}
    if close := get_close_matches(name.lower(), folded, n=1, cutoff=0.7):
        return f"did you mean {folded[close[0]]}?"
    return f"expected {join_with_or(listed)}" if listed else "expected none"


def join_with_or(choices: list[str]) -> str:
    return choices[0] if len(choices) == 1 else f"{', '.join(choices[:-1])} or {choices[-1]}"


class ErrorCollector:
    """A collector of the errors of independent parts, so that one run reports them all."""

    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []

    @contextmanager
    def collect(self) -> Iterator[None]:
        try:
            yield
        except CaseError as error:
            self.diagnostics += diagnostics_of(error)

    def attempt(self, read: Callable[[], Value]) -> Value | None:
        """Return the result of `read`, or collect its errors and return None."""
        with self.collect():
            return read()
        return None

    def raise_if_any(self) -> None:
        if self.diagnostics:
            raise CaseError(
                sorted(self.diagnostics, key=lambda p: (p.position.file, p.position.line, p.position.column))
            )
