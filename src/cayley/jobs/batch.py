"""Many cases at once. One that is bad does not stop the others."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cayley._errors import CayleyError
from cayley.api.building import BuildResult, BuildSettings, BuildTarget, typeset_editions
from cayley.engine.planner import Plan, load_plan
from cayley.jobs.dependencies import has_content, is_up_to_date, rules_path, write_record, write_rules
from cayley.jobs.pool import Failure, Job, WorkerPool
from cayley.reading.case_file import SUFFIXES
from cayley.reading.course import DEFAULTS_FILE, find_course, variant_course
from cayley.writers.files import write_files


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


def report_failure(failure: Failure) -> int:
    print(failure.message, file=sys.stderr)
    return failure.exit_code


def _plan(case: Path, settings: BuildSettings) -> Plan:
    return load_plan(case, variant_course(case) if settings.is_issued else find_course(case, settings.root))


def _typeset_editions(case: Path, editions: Sequence[BuildSettings]) -> list[BuildResult]:
    return typeset_editions(_plan(case, editions[0]), editions)


@dataclass(frozen=True, kw_only=True)
class Batch:
    """With `depend`, the files that each case read are listed for make. With `changed`, what is up to date is left."""

    force: bool = False
    depend: bool = False
    changed: bool = False

    def build(self, targets: Sequence[BuildTarget], workers: WorkerPool) -> int:
        """Gives the exit code."""
        started, (by_case, clashes) = time.time(), _group_by_case(targets)
        exit_code = max(map(report_failure, clashes), default=0)
        by_case = {case: stale for case, own in by_case.items() if (stale := list(filter(self._is_stale, own)))}
        jobs = [Job(case, partial(_typeset_editions, case, [t.settings for t in own])) for case, own in by_case.items()]
        with _progress_bar(len(jobs)) as advance:
            for job, results in workers.run_unordered(jobs):
                if isinstance(results, Failure):
                    failures = [results]
                else:
                    failures = self._write(list(zip(by_case[job.case], results, strict=True)), started)
                exit_code = max([exit_code, *map(report_failure, dict.fromkeys(failures))])
                advance(job.case)
        return exit_code

    def _is_stale(self, target: BuildTarget) -> bool:
        return not (self.changed and is_up_to_date(target) and (not self.depend or rules_path(target).exists()))

    def _write(self, results: Sequence[tuple[BuildTarget, BuildResult]], started: float) -> list[Failure]:
        """The editions of a case are written together, so that no new solution stands beside an old problem."""
        errors = [result.failure for _, result in results]
        built = [(target, result) for target, result in results if result.files]
        files = {target.folder / name: content for target, result in built for name, content in result.files.items()}
        if self.changed:
            files = {path: content for path, content in files.items() if not has_content(path, content)}
        try:
            for target, result in built if self.depend else ():
                write_rules(target, result.sources)
            if files:
                write_files(files, built[0][0].case, force=self.force)
                print(*files, sep="\n", flush=True)
            for target, result in built if self.changed else ():
                write_record(target, result.files, result.sources, started)
        except CayleyError as error:
            errors.append(error)
        return [Failure.from_error(error) for error in errors if error]


def _group_by_case(targets: Sequence[BuildTarget]) -> tuple[dict[Path, list[BuildTarget]], list[Failure]]:
    """Of two cases that would write the same file, the later one fails."""
    by_case, clashes, owners = dict[Path, list[BuildTarget]](), list[Failure](), dict[str, Path]()
    for target in targets:
        keys = [str(path.resolve()).casefold() for path in target.paths]
        rival = next((owners[key] for key in keys if key in owners), None)
        if rival is None:
            owners |= dict.fromkeys(keys, target.case)
            by_case.setdefault(target.case, []).append(target)
        elif rival.resolve() != target.case.resolve():
            message = f"{target.case}:1:1: this case and {rival} would both be written to {target.paths[0]}"
            clashes.append(Failure(message, 2))
    return by_case, clashes


@contextmanager
def _progress_bar(total: int) -> Iterator[Callable[[Path], None]]:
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
