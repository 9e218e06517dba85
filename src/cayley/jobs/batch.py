"""Find case files and build them in parallel. A case that fails does not stop the others."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cayley._errors import CayleyError
from cayley.api.building import BuildResult, BuildTarget, typeset_editions
from cayley.engine.planner import load_plan
from cayley.jobs.dependencies import file_digest, is_up_to_date, rules_path, write_record, write_rules
from cayley.jobs.pool import Failure, Job, WorkerPool
from cayley.reading.case_file import SUFFIXES
from cayley.reading.course import DEFAULTS_FILE, find_course, variant_course
from cayley.writers.checksums import digest
from cayley.writers.files import write_files


def case_files(folder: Path, excluded: Path | None = None) -> list[Path]:
    """Return the case files under a folder, except hidden files, READMEs, cayley.yaml and the subfolder `excluded`."""
    files = (path for path in sorted(folder.rglob("*")) if path.suffix.lower() in SUFFIXES and path.is_file())
    hidden = (".", "README.", DEFAULTS_FILE)
    cases = [path for path in files if not any(part.startswith(hidden) for part in path.relative_to(folder).parts)]
    if excluded and folder.resolve() in excluded.resolve().parents:
        return [path for path in cases if not path.resolve().is_relative_to(excluded.resolve())]
    return cases


def find_cases(
    sources: Iterable[Path], output: Path | None = None, mirror: Path | None = None
) -> tuple[list[tuple[Path, Path]], int]:
    """Return each case with its folder relative to `mirror` or its source, and the exit code for any bad source."""
    located, failures = [], []
    for source in sources:
        cases = case_files(source, output) if source.is_dir() else [source]
        top = Path(os.path.abspath(mirror or (source if source.is_dir() else source.parent)))  # noqa: PTH100
        for case in cases:
            if (folder := Path(os.path.abspath(case.parent))).is_relative_to(top):  # noqa: PTH100
                located.append((case, folder.relative_to(top)))
            else:
                failures.append(Failure(f"{case}:1:1: this is not under {mirror}"))
        if not cases:
            failures.append(Failure(f"{source}:1:1: found no .yaml or .md file in this folder"))
    return located, max(map(Failure.report, failures), default=0)


def _typeset_editions(case: Path, targets: Sequence[BuildTarget]) -> list[BuildResult]:
    editions = [target.settings for target in targets]
    course = variant_course(case) if editions[0].is_issued else find_course(case, editions[0].root)
    return typeset_editions(load_plan(case, course), editions)


@dataclass(frozen=True, kw_only=True)
class Batch:
    """The options of a build. `depend` writes dependency rules for make, and `changed` skips up-to-date targets."""

    force: bool = False
    depend: bool = False
    changed: bool = False

    def build(self, targets: Sequence[BuildTarget], pool: WorkerPool) -> int:
        """Build the targets and return the exit code."""
        started, (by_case, clashes) = time.time(), _group_by_case(targets)
        exit_code = max(map(Failure.report, clashes), default=0)
        by_case = {case: stale for case, group in by_case.items() if (stale := list(filter(self._is_stale, group)))}
        jobs = [Job(case, partial(_typeset_editions, case, group)) for case, group in by_case.items()]
        with _progress_bar(len(jobs)) as advance:
            for job, results in pool.run_unordered(jobs):
                if isinstance(results, Failure):
                    failures = [results]
                else:
                    failures = self._write(list(zip(by_case[job.case], results, strict=True)), started)
                exit_code = max([exit_code, *map(Failure.report, dict.fromkeys(failures))])
                advance(job.case)
        return exit_code

    def _is_stale(self, target: BuildTarget) -> bool:
        return not (self.changed and is_up_to_date(target) and (not self.depend or rules_path(target).exists()))

    def _write(self, results: Sequence[tuple[BuildTarget, BuildResult]], started: float) -> list[Failure]:
        """Write all editions of a case together, so that a new solution never stands beside an old problem sheet."""
        errors = [result.failure for _, result in results]
        built = [(target, result) for target, result in results if result.files]
        files = {target.folder / name: content for target, result in built for name, content in result.files.items()}
        if self.changed:
            files = {path: content for path, content in files.items() if file_digest(path) != digest(content)}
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
    """Group the targets by case. If two cases would write the same file, the later one fails."""
    by_case, clashes, owners = dict[Path, list[BuildTarget]](), list[Failure](), dict[str, Path]()
    for target in targets:
        keys = [str(path.resolve()).casefold() for path in target.paths]
        owner = next((owners[key] for key in keys if key in owners), None)
        if owner is None:
            owners |= dict.fromkeys(keys, target.case)
            by_case.setdefault(target.case, []).append(target)
        elif owner.resolve() != target.case.resolve():
            message = f"this case and {owner} would both be written to {target.paths[0]}"
            clashes.append(Failure(f"{target.case}:1:1: {message}"))
    return by_case, clashes


@contextmanager
def _progress_bar(total: int) -> Iterator[Callable[[Path], None]]:
    """Show a progress bar if standard error is a terminal, and yield the function that advances it."""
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
