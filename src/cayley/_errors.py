"""The exceptions that Cayley raises, each with its exit code."""

import errno
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Position:
    """A place in a case file. Lines and columns count from 1."""

    file: str
    line: int = 1
    column: int = 1
    source_line: str = ""


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning about one place in a case file."""

    position: Position
    message: str

    def __str__(self) -> str:
        at = self.position
        heading = f"{at.file}:{at.line}:{at.column}: {self.message}"
        if not at.source_line.strip():
            return heading
        start = max(0, at.column - 80)
        excerpt = "".join(c if c.isprintable() else " " for c in at.source_line[start : start + 120])
        return f"{heading}\n    {excerpt.rstrip()}\n    {' ' * (at.column - 1 - start)}^"


class CayleyError(Exception):
    """The base of all errors that Cayley reports. `exit_code` is what the command returns for it."""

    exit_code = 2


class CaseError(CayleyError):
    """A case file is wrong, or asks for something that cannot be done. The text lists every fault found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self._diagnostics = tuple(dict.fromkeys(diagnostics))
        super().__init__(self._diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self._diagnostics))


class CheckError(CayleyError):
    """The two sides of an equation differ. This is a bug in Cayley, and nothing is printed."""

    exit_code = 3


class TypesetError(CayleyError):
    """Pandoc, Typst or LaTeX failed."""

    exit_code = 3


class UnsupportedError(Exception):
    """A computation is beyond Cayley's limits or methods.

    The caller that knows the position in the case file turns this into a `CaseError`.
    """


def case_error(position: Position, message: str) -> CaseError:
    return CaseError([Diagnostic(position, message)])


def diagnostics_of(error: CaseError) -> tuple[Diagnostic, ...]:
    return error._diagnostics


def describe_os_error(error: OSError) -> str:
    """Describe a failure of the operating system, such as a full disk, which is no bug in Cayley or in the case."""
    reason = f"{error.strerror or error}{f' ({error.filename})' if error.filename else ''}"
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or "No usable temporary directory" in reason:
        return f"cannot write a file: {reason}; free some space, or set TMPDIR to a folder on another disk"
    return f"the operating system reports: {reason}"
