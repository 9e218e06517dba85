"""Build the output files of a case. `build_document` and `typeset` hold the whole pipeline."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from cayley._errors import CayleyError, Position, TypesetError, case_error, describe_os_error
from cayley._progress import report_progress
from cayley.api.solving import Case, Result, Solution, plan_of
from cayley.document.assembly.assembler import assemble
from cayley.document.composer import EDITIONS, compose
from cayley.document.rendering import create_templates
from cayley.document.sheet.feedback import Feedback
from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.engine.planner import Plan
from cayley.engine.solver import solve_plan
from cayley.pandoc import conversion
from cayley.writers.checksums import add_checksum
from cayley.writers.engines.errors import GlyphError, locate_image_errors
from cayley.writers.files import write_files
from cayley.writers.formats import ENGINES, FORMATS, load_writer

_templates = cache(create_templates)


@dataclass(frozen=True)
class BuildSettings:
    """The options of a build. `is_issued` is set for a student's variant."""

    formats: tuple[str, ...] = ("pdf", "html", "tex")
    engine: str = "typst"
    edition: str = "worked"
    templates: Path | None = None
    root: Path | None = None
    is_issued: bool = False

    def names(self, stem: str) -> list[str]:
        edition = "" if self.edition == "worked" else f"-{self.edition}"
        return [stem + edition + FORMATS[name][0] for name in self.formats]


@dataclass(frozen=True)
class BuildTarget:
    case: Path
    folder: Path
    settings: BuildSettings

    @property
    def paths(self) -> list[Path]:
        return [self.folder / name for name in self.settings.names(self.case.stem)]


@dataclass(frozen=True)
class BuildResult:
    """The contents of the `files` by name, with the images last, and the `sources` that the build read.

    A format that failed has no file, and `failure` holds the first such error.
    """

    title: str
    files: dict[str, bytes]
    sources: frozenset[Path]
    failure: CayleyError | None = None


def build(
    case: Case | Solution | Result | str | PathLike[str] | Mapping[str, Any],
    output: str | PathLike[str] = "build",
    *,
    to: Sequence[str] = ("pdf", "html", "tex"),
    engine: str = "typst",
    edition: str | Sequence[str] = "worked",
    templates: str | PathLike[str] | None = None,
) -> list[Path]:
    """Typeset a case as `output/STEM.pdf` and so on, and return the paths written. The stem of a mapping is `case`.

    If one format fails, the others are written before its error is raised.
    """
    formats, editions = (tuple(names.split(",") if isinstance(names, str) else names) for names in (to, edition))
    for chosen, known in ((formats, FORMATS), ([engine], ENGINES), (editions, EDITIONS)):
        if not chosen or not set(chosen) <= set(known):
            raise ValueError(f"found {', '.join(chosen) or 'nothing'}, expected {', '.join(known)}")
    plan, overrides = plan_of(case), None if templates is None else Path(templates)
    built = typeset_editions(plan, [BuildSettings(formats, engine, name, overrides) for name in editions])
    if files := {Path(output, name): content for result in built for name, content in result.files.items()}:
        write_files(files, plan.file.path)
    if failures := [result.failure for result in built if result.failure]:
        raise failures[0]
    return list(files)


def typeset_editions(plan: Plan, editions: Sequence[BuildSettings]) -> list[BuildResult]:
    """Typeset several editions. An edition that fails has no files, and does not stop the others."""
    results = []
    for settings in editions:
        try:
            results.append(typeset(plan, settings))
        except CayleyError as error:
            results.append(BuildResult("", {}, frozenset(), error))
    return results


def build_document(plan: Plan, settings: BuildSettings, feedback: Feedback | None = None) -> Document:
    """Solve a case, and compose the document tree of one edition."""
    templates, path, edition = _templates(settings.templates), plan.file.path, settings.edition
    with _reporting_errors(path, templates):
        conversion.start_server()
        solved = solve_plan(plan, with_claims=edition == "worked" and not feedback, with_hidden=edition != "problems")
        manuscript = compose(solved, templates, edition, feedback)
        report_progress("typesetting", Position(str(path)))
        return assemble(manuscript)


def typeset(plan: Plan, settings: BuildSettings, feedback: Feedback | None = None) -> BuildResult:
    """Write one edition in each format. With `feedback`, the document is a student's feedback sheet."""
    templates, path = _templates(settings.templates), plan.file.path
    templates.used.clear()
    document = build_document(plan, settings, feedback)

    def write(name: str, format: str) -> dict[str, bytes] | CayleyError:
        try:
            with _reporting_errors(path, templates), locate_image_errors(document):
                content = load_writer(format, settings.engine)(document, templates)
                return {name: add_checksum(content, Path(name).suffix)}
        except CayleyError as error:
            return error

    # A writer mostly waits for pandoc or a typesetter.
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(write, settings.names(path.stem), settings.formats))
    for k, result in enumerate(results):
        if isinstance(result, GlyphError) and (readable := _with_latin_name(plan, result.character)):
            try:
                results[k] = typeset(readable, replace(settings, formats=settings.formats[k : k + 1]), feedback).files
            except CayleyError as error:
                results[k] = error
    files = {name: content for result in results if isinstance(result, dict) for name, content in result.items()}
    failure = next((result for result in results if isinstance(result, CayleyError)), None)
    if failure and not files:
        raise failure
    if document.images and any(name.endswith(".tex") for name in files):
        from cayley.writers.latex import latex_images

        with _reporting_errors(path, templates), locate_image_errors(document):
            files |= latex_images(document)
    return BuildResult(document.title, files, frozenset({*templates.used, *plan.file.course.used}), failure)


def _with_latin_name(plan: Plan, missing: str) -> Plan | None:
    """Transliterate a student's name that has a character which no font can show, or else return None."""
    from anyascii import anyascii

    name = plan.file.heading.get("student")
    if name is None or missing.isascii() or missing not in name.value:
        return None
    latin = anyascii(name.value)
    name.warn(f"the fonts lack {missing}, so the PDF spells this name {latin}; name a font for it under fonts:")
    return replace(plan, file=replace(plan.file, heading={**plan.file.heading, "student": name.with_value(latin)}))


@contextmanager
def _reporting_errors(path: Path, templates: Templates) -> Iterator[None]:
    try:
        with templates.reporting():
            yield
    except TypesetError as error:
        raise TypesetError(f"{path}:1:1: {error}") from None
    except OSError as error:
        raise case_error(Position(str(path)), describe_os_error(error)) from None
    except RecursionError:
        raise case_error(Position(str(path)), "the text is nested deeper than the limit") from None
