"""The options that several commands share, with their parsers."""

import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

import click

_Command = Callable[..., None]

_FORMATS = "pdf, html, tex, slides, docx, fragment"
FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_SECONDS, CASE_SECONDS = click.FloatRange(0, 10**6, min_open=True), 120
_EDITIONS = ("worked", "problems", "answers")


def _parse_names(text: str, known: Collection[str], hint: str = "") -> tuple[str, ...]:
    names = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in known]:
        raise click.BadParameter(f"found '{unknown[0]}', expected some of {', '.join(known)}{hint}")
    return tuple(dict.fromkeys(names))


def _parse_editions(_context: click.Context, _parameter: click.Parameter, text: str) -> tuple[str, ...]:
    return _EDITIONS if text.strip().lower() == "all" else _parse_names(text, _EDITIONS, ", or all")


def _complete_editions(_context: click.Context, _parameter: click.Parameter, text: str) -> list[str]:
    done, comma, prefix = text.rpartition(",")
    return [done + comma + name for name in (*_EDITIONS, "all") if name.startswith(prefix)]


def _parse_size(_context: click.Context, _parameter: click.Parameter, text: str) -> float:
    """Parse a size in bytes. A bare number below 64 means gigabytes, since no worker fits in less than 64 MB."""
    size = re.fullmatch(r"(\d{1,9}(?:\.\d*)?|\.\d+) ?(?:([GM])(I?)B?)?", text.strip().upper())
    if not size or not float(size[1]):
        raise click.BadParameter(f"found '{text}', expected a size such as 4GB or 500MB")
    is_giga = size[2] == "G" if size[2] else float(size[1]) < 64
    return float(size[1]) * (1024.0 if size[3] else 1000.0) ** (3 if is_giga else 2)


def _check_encoding(_context: click.Context, _parameter: click.Parameter, text: str | None) -> str | None:
    try:
        "a".encode(text or "ascii")
    except (LookupError, ValueError):
        raise click.BadParameter(f"found '{text}', expected an encoding such as cp1250, mac-roman or gbk") from None
    return text


_with_default = partial(click.option, show_default=True)
cases_argument = click.argument("cases", metavar="CASE...", nargs=-1, required=True, type=click.Path(path_type=Path))
output_option = partial(_with_default, "-o", "--output", metavar="DIR", type=Path, help="Where to write.")
engine_option = _with_default("--engine", type=click.Choice(["typst", "latex"]), default="typst", help="For PDF.")
edition_option = _with_default("--edition", type=click.Choice(_EDITIONS), default="worked")
templates_option = click.option("--templates", metavar="DIR", type=FOLDER, help="Templates that override ours.")
jobs_option = click.option(
    "-j", "--jobs", metavar="N", type=click.IntRange(1), default=1, help="Cases to build at once."
)
force_option = click.option("--force", is_flag=True, help="Replace files that Cayley did not write.")
_root_option = click.option("--root", metavar="DIR", type=FOLDER, help="Allow includes and images under DIR.")
timeout_option = partial(_with_default, "--timeout", metavar="SECONDS", type=_SECONDS)
encoding_option = click.option(
    "--encoding", metavar="NAME", callback=_check_encoding, help="Of a CSV file, as cp1254; by default it is guessed."
)
memory_option = _with_default(
    "--memory", metavar="SIZE", default="2GB", callback=_parse_size, help="For each case, as 4GB or 500MB."
)
editions_option = _with_default(
    "--edition",
    metavar="EDITIONS",
    default="worked",
    callback=_parse_editions,
    shell_complete=_complete_editions,
    help=f"Of {', '.join(_EDITIONS)}; or all.",
)


def to_option(default: str, *, or_none: bool = False) -> Callable[[_Command], _Command]:
    def read(_context: click.Context, _parameter: click.Parameter, text: str) -> tuple[str, ...]:
        from cayley.writers.formats import FORMATS

        return () if or_none and text == "none" else _parse_names(text, FORMATS)

    help = f"Of {_FORMATS}{'; or none' * or_none}."
    return _with_default("--to", metavar="FORMATS", default=default, callback=read, help=help)


def case_options(command: _Command) -> _Command:
    """Add --root, --timeout and --memory, which limit what one case may read and use."""
    return _root_option(timeout_option(default=CASE_SECONDS, help="For each case.")(memory_option(command)))
