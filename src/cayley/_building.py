"""Building a case into the contents of its files."""

import os
import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path

from cayley._errors import Position, TypesetError, refusal
from cayley._progress import announce
from cayley._solving import Case, plan_of
from cayley.analyses.planning import Plan
from cayley.document.composing import EDITIONS, compose
from cayley.document.rendering import new_templates
from cayley.output import pandoc
from cayley.output.assembly import assemble
from cayley.output.files import sealed, write_all
from cayley.output.formats import ENGINES, FORMATS, writer

_templates = cache(new_templates)


@dataclass(frozen=True)
class Settings:
    formats: tuple[str, ...] = ("pdf", "html", "tex")
    engine: str = "typst"
    edition: str = "worked"
    templates: Path | None = None
    root: Path | None = None

    def names(self, stem: str) -> list[str]:
        edition = "" if self.edition == "worked" else f"-{self.edition}"
        return [stem + edition + FORMATS[name][0] for name in self.formats]


@dataclass(frozen=True)
class Built:
    """The `files` by name, those of the formats first and then their pictures, and the `sources` that were read."""

    title: str
    files: dict[str, bytes]
    sources: frozenset[Path]


def build(
    case: Case | str | PathLike[str],
    output: str | PathLike[str] = "build",
    *,
    to: Sequence[str] = ("pdf", "html", "tex"),
    engine: str = "typst",
    edition: str = "worked",
    templates: str | PathLike[str] | None = None,
) -> list[Path]:
    """Typeset a case as `output/STEM.pdf` and so on, and give the paths written."""
    formats = tuple(to.split(",") if isinstance(to, str) else to)
    for chosen, known in ((formats, FORMATS), ([engine], ENGINES), ([edition], EDITIONS)):
        if not chosen or not set(chosen) <= set(known):
            raise ValueError(f"found {', '.join(chosen) or 'nothing'}, expected {', '.join(known)}")
    plan = plan_of(case)
    built = typeset(plan, Settings(formats, engine, edition, None if templates is None else Path(templates)))
    files = {Path(output, name): content for name, content in built.files.items()}
    write_all(files, plan.file.path)
    return list(files)


def typeset(plan: Plan, settings: Settings) -> Built:
    templates, path = _templates(settings.templates), plan.file.path
    templates.used.clear()
    try:
        with templates.reporting():
            pandoc.prepare()
            manuscript = compose(plan, templates, settings.edition)
            announce("typesetting", Position(str(path)))
            document = assemble(manuscript)
            # A writer mostly waits for pandoc or a typesetter.
            with ThreadPoolExecutor() as pool:
                writers = [writer(name, settings.engine) for name in settings.formats]
                contents = list(pool.map(lambda write: write(document, templates), writers))
    except TypesetError as error:
        raise TypesetError(f"{path}:1:1: {error}") from None
    except RecursionError:
        raise refusal(Position(str(path)), "the text is nested deeper than the limit") from None
    names = settings.names(path.stem)
    files = {name: sealed(content, Path(name).suffix) for name, content in zip(names, contents, strict=True)}
    if document.images and {"tex", "fragment"} & set(settings.formats):
        from cayley.output.writers.latex import pictures

        files |= pictures(document)
    return Built(document.title, files, frozenset({*templates.used, *plan.file.course.used}))


def make_rules(targets: Sequence[Path], sources: frozenset[Path]) -> bytes:
    """Each source has an empty rule too, so that make survives its removal."""

    def listed(paths: Sequence[Path]) -> str:
        escaped = (os.path.relpath(path).replace("$", "$$").replace(" ", r"\ ").replace("#", r"\#") for path in paths)
        return " ".join(name.replace(":", r"\:") for name in escaped if re.fullmatch(r"[^\n;=%|()*?]*", name))

    return f"{listed(targets)}: {listed(sorted(sources))}\n{listed(sorted(sources))}:\n".encode()
