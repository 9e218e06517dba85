"""Building cases into files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path

from cayley._errors import CayleyError, Position, TypesetError, refusal
from cayley._solving import Case, plan_of
from cayley.document.composing import compose, new_templates
from cayley.output.assembly import assemble
from cayley.output.files import write_atomically
from cayley.output.formats import ENGINES, FORMATS, writer
from cayley.reading.case_file import SUFFIXES

_templates = cache(new_templates)


@dataclass(frozen=True)
class Settings:
    formats: tuple[str, ...] = ("pdf", "html", "tex")
    engine: str = "typst"


@dataclass(frozen=True)
class Report:
    written: tuple[Path, ...] = ()
    messages: tuple[str, ...] = ()
    exit_code: int = 0


def build(
    case: Case | str | PathLike[str],
    output: str | PathLike[str] = "build",
    *,
    to: Sequence[str] = ("pdf", "html", "tex"),
    engine: str = "typst",
) -> list[Path]:
    """Typeset a case as `output/STEM.pdf` and so on, and give the paths written."""
    formats = tuple(to.split(",") if isinstance(to, str) else to)
    if not set(formats) <= set(FORMATS) or engine not in ENGINES:
        raise ValueError(f"the formats are {', '.join(FORMATS)}, and the engines {', '.join(ENGINES)}")
    return build_case(case, Path(output), Settings(formats, engine))[0]


def build_case(case: Case | str | PathLike[str], folder: Path, settings: Settings) -> tuple[list[Path], set[Path]]:
    """The files written, and the templates read. Nothing is written unless every format succeeds."""
    plan, templates = plan_of(case), _templates()
    templates.used.clear()
    try:
        document = assemble(compose(plan, templates))
        contents = {name: writer(name, settings.engine)(document, templates) for name in settings.formats}
    except TypesetError as error:
        raise TypesetError(f"{plan.file.path}:1:1: {error}") from None
    paths = [folder / f"{plan.file.path.stem}.{name}" for name in contents]
    for path, content in zip(paths, contents.values(), strict=True):
        write_atomically(path, content)
    return paths, set(templates.used)


def case_files(folder: Path) -> list[Path]:
    """Hidden files and READMEs are no cases."""
    found = (path for path in sorted(folder.rglob("*")) if path.suffix.lower() in SUFFIXES and path.is_file())
    hidden = (".", "README.")
    return [path for path in found if not any(part.startswith(hidden) for part in path.relative_to(folder).parts)]


def _jobs(sources: Iterable[Path], output: Path) -> list[tuple[Path, Path]]:
    """Each case with the folder for its files, which mirrors its place in a folder that was named."""
    jobs: dict[Path, Path] = {}
    for source in sources:
        cases = case_files(source) if source.is_dir() else [source]
        if not cases:
            raise refusal(Position(str(source)), "found no .yaml or .md file in this folder")
        for case in cases:
            stem = output / (case.relative_to(source).parent if source.is_dir() else "") / case.stem
            if jobs.setdefault(stem, case).resolve() != case.resolve():
                raise refusal(Position(str(case)), f"this case and {jobs[stem]} would both be written to {stem}.*")
    return [(case, stem.parent) for stem, case in jobs.items()]


def _attempt(case: Path, folder: Path, settings: Settings) -> Report:
    try:
        return Report(tuple(build_case(case, folder, settings)[0]))
    except CayleyError as error:
        return Report((), (str(error),), error.exit_code)


def build_all(sources: Iterable[Path], output: Path, settings: Settings, workers: int) -> Iterator[Report]:
    """One bad case does not stop the others."""
    cases, folders = zip(*_jobs(sources, output), strict=True)
    arguments = (cases, folders, [settings] * len(cases))
    if workers == 1 or len(cases) == 1:
        yield from map(_attempt, *arguments)
        return
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(workers) as pool:
        yield from pool.map(_attempt, *arguments)
