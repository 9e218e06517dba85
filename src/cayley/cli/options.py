"""The options that several commands share, and how their values are read."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

_Command = TypeVar("_Command", bound=Callable[..., Any])

_FORMATS = "pdf, html, tex, slides, docx, fragment"
EXISTING_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
SECONDS, CASE_SECONDS = click.FloatRange(0, 10**6, min_open=True), 120
_EDITIONS = ("worked", "problems", "answers")


def _formats(text: str) -> tuple[str, ...]:
    from cayley.writers.formats import FORMATS

    names = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in FORMATS]:
        raise click.BadParameter(f"found '{unknown[0]}', expected some of {', '.join(FORMATS)}")
    return tuple(dict.fromkeys(names))


def _editions(_context: click.Context, _parameter: click.Parameter, text: str) -> tuple[str, ...]:
    names = _EDITIONS if text.strip().lower() == "all" else [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in _EDITIONS]:
        raise click.BadParameter(f"found '{unknown[0]}', expected some of {', '.join(_EDITIONS)}, or all")
    return tuple(dict.fromkeys(names))


def _complete_editions(_context: click.Context, _parameter: click.Parameter, text: str) -> list[str]:
    done, comma, begun = text.rpartition(",")
    return [done + comma + name for name in (*_EDITIONS, "all") if name.startswith(begun)]


def _size(_context: click.Context, _parameter: click.Parameter, text: str) -> float:
    """In bytes. No worker fits in fewer than 64 MB, so a smaller number without a unit counts gigabytes."""
    size = re.fullmatch(r"(\d{1,9}(?:\.\d*)?|\.\d+) ?(?:([GM])(I?)B?)?", text.strip().upper())
    if not size or not float(size[1]):
        raise click.BadParameter(f"found '{text}', expected a size such as 4GB or 500MB")
    is_giga = size[2] == "G" if size[2] else float(size[1]) < 64
    return float(size[1]) * (1024.0 if size[3] else 1000.0) ** (3 if is_giga else 2)


def _encoding(_context: click.Context, _parameter: click.Parameter, text: str | None) -> str | None:
    try:
        "a".encode(text or "ascii")
    except (LookupError, ValueError):
        raise click.BadParameter(f"found '{text}', expected an encoding such as cp1250, mac-roman or gbk") from None
    return text


cases_argument = click.argument("cases", metavar="CASE...", nargs=-1, required=True, type=click.Path(path_type=Path))
output_option = click.option(
    "-o", "--output", metavar="DIR", type=Path, default="build", show_default=True, help="Where to write."
)
engine_option = click.option(
    "--engine", type=click.Choice(["typst", "latex"]), default="typst", show_default=True, help="For PDF."
)
edition_option = click.option("--edition", type=click.Choice(_EDITIONS), default="worked", show_default=True)
templates_option = click.option(
    "--templates", metavar="DIR", type=EXISTING_FOLDER, help="Templates that override ours."
)
jobs_option = click.option(
    "-j", "--jobs", metavar="N", type=click.IntRange(1), default=1, help="Cases to build at once."
)
force_option = click.option("--force", is_flag=True, help="Replace files that Cayley did not write.")
root_option = click.option("--root", metavar="DIR", type=EXISTING_FOLDER, help="Allow includes and images under DIR.")
timeout_option = click.option(
    "--timeout", metavar="SECONDS", type=SECONDS, default=CASE_SECONDS, show_default=True, help="For each case."
)
encoding_option = click.option(
    "--encoding", metavar="NAME", callback=_encoding, help="Of a CSV file, as cp1254; by default it is guessed."
)
memory_option = click.option(
    "--memory", metavar="SIZE", default="2GB", show_default=True, callback=_size, help="For each case, as 4GB or 500MB."
)


editions_option = click.option(
    "--edition",
    metavar="EDITIONS",
    default="worked",
    show_default=True,
    callback=_editions,
    shell_complete=_complete_editions,
    help=f"Of {', '.join(_EDITIONS)}; or all.",
)


def to_option(default: str, *, or_none: bool = False) -> Callable[[_Command], _Command]:
    def read(_context: click.Context, _parameter: click.Parameter, text: str) -> tuple[str, ...]:
        return () if or_none and text == "none" else _formats(text)

    help = f"Of {_FORMATS}{'; or none' * or_none}."
    return click.option("--to", metavar="FORMATS", default=default, show_default=True, callback=read, help=help)
