"""Many cases at once. One that is bad does not stop the others."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cayley._building import Built, Settings, make_rules, typeset
from cayley._errors import CayleyError
from cayley.analyses.planning import Plan, load_plan
from cayley.commands.workers import Failure, Job, Workers
from cayley.output.files import write_all
from cayley.reading.case_file import SUFFIXES
from cayley.reading.course import DEFAULTS_FILE, course_of, issued_course


@dataclass(frozen=True)
class Target:
    case: Path
    folder: Path
    settings: Settings

    @property
    def paths(self) -> list[Path]:
        return [self.folder / name for name in self.settings.names(self.case.stem)]


def case_files(folder: Path, leaving_out: Path | None = None) -> list[Path]:
    """Hidden files, READMEs and the course's defaults are no cases."""
    found = (path for path in sorted(folder.rglob("*")) if path.suffix.lower() in SUFFIXES and path.is_file())
    hidden = (".", "README.", DEFAULTS_FILE)
    cases = (path for path in found if not any(part.startswith(hidden) for part in path.relative_to(folder).parts))
    is_inside = (
        leaving_out
        and leaving_out.resolve() != folder.resolve()
        and leaving_out.resolve().is_relative_to(folder.resolve())
    )
    return [
        path
        for path in cases
        if not (is_inside and leaving_out and path.resolve().is_relative_to(leaving_out.resolve()))
    ]


def find_cases(
    sources: Iterable[Path], output: Path | None = None, mirror: Path | None = None
) -> Iterator[tuple[Path, Path] | Failure]:
    """Each case with its folder within the one that was named, or else within `mirror`."""
    for source in sources:
        cases = case_files(source, output) if source.is_dir() else [source]
        top = Path(os.path.abspath(mirror or (source if source.is_dir() else source.parent)))  # noqa: PTH100
        for case in cases:
            folder = Path(os.path.abspath(case.parent))  # noqa: PTH100
            is_within = folder.is_relative_to(top)
            yield (
                (case, folder.relative_to(top)) if is_within else Failure(f"{case}:1:1: this is not under {mirror}", 2)
            )
        yield from [] if cases else [Failure(f"{source}:1:1: found no .yaml or .md file in this folder", 2)]


def complain(failure: Failure) -> int:
    print(failure.message, file=sys.stderr)
    return failure.exit_code


def typeset_file(case: Path, settings: Settings) -> Built:
    return typeset(_plan(case, settings), settings)


def _plan(case: Path, settings: Settings) -> Plan:
    return load_plan(case, issued_course(case) if settings.is_issued else course_of(case, settings.root))


def _typeset_editions(case: Path, editions: Sequence[Settings]) -> list[Built | Failure]:
    """The case is read and solved once. An edition that is refused does not stop the others."""
    plan, found = _plan(case, editions[0]), list[Built | Failure]()
    for settings in editions:
        try:
            found.append(typeset(plan, settings))
        except CayleyError as error:
            found.append(Failure(str(error), error.exit_code))
    return found


def build_all(targets: Sequence[Target], workers: Workers, *, force: bool = False, depend: bool = False) -> int:
    """Gives the exit code. With `depend`, the files that each case read are listed for make."""
    exit_code, by_case = 0, dict[Path, list[Target]]()
    owners: dict[str, Path] = {}
    for target in targets:
        keys = [str(path.resolve()).casefold() for path in target.paths]
        rival = next((owners[key] for key in keys if key in owners), None)
        if rival is None:
            owners |= dict.fromkeys(keys, target.case)
            by_case.setdefault(target.case, []).append(target)
        elif rival.resolve() != target.case.resolve():
            message = f"{target.case}:1:1: this case and {rival} would both be written to {target.paths[0]}"
            exit_code = complain(Failure(message, 2))
    jobs = [Job(case, partial(_typeset_editions, case, [t.settings for t in own])) for case, own in by_case.items()]
    with _progress(len(jobs)) as advance:
        for job, results in workers.run(jobs):
            pairs = zip(by_case[job.case], [results] if isinstance(results, Failure) else results, strict=False)
            failures = [b if isinstance(b, Failure) else _write(t, b, force=force, depend=depend) for t, b in pairs]
            exit_code = max([exit_code, *map(complain, dict.fromkeys(filter(None, failures)))])
            advance(job.case)
    return exit_code


def _write(target: Target, built: Built, *, force: bool, depend: bool) -> Failure | None:
    files = {target.folder / name: content for name, content in built.files.items()}
    try:
        if depend:
            rules = target.folder / f".{target.paths[0].stem}.d"
            write_all({rules: make_rules(target.paths, built.sources)}, force=True)
        write_all(files, target.case, force=force)
    except CayleyError as error:
        return Failure(str(error), error.exit_code)
    print(*files, sep="\n", flush=True)
    return Failure(str(built.failure), built.failure.exit_code) if built.failure else None


@contextmanager
def _progress(total: int) -> Iterator[Callable[[Path], None]]:
    """A bar on a terminal. In a log, the lines that name the files written tell the progress."""
    if total < 2 or not sys.stderr.isatty():
        yield lambda case: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = (BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False))
    with Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda case: bar.update(task, advance=1, description=str(case), refresh=True)
