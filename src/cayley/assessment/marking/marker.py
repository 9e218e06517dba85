"""`cayley mark` writes the table of marks and each student's feedback."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from pathlib import Path

from cayley._errors import CaseError, CayleyError, Position, case_error
from cayley.api.building import BuildResult, BuildSettings
from cayley.assessment.class_tables import list_students, print_note, replace_table
from cayley.assessment.manifest import Manifest
from cayley.assessment.manifest_reader import issued_stems, read_manifest
from cayley.assessment.marking import worker
from cayley.assessment.marking.cells import MAX_CELL_LENGTH, RIGHT, UNDECIDED, UNREADABLE, WRONG
from cayley.assessment.marking.points import format_points
from cayley.assessment.marking.submissions import Submission, find_answer_columns, find_header, read_submissions
from cayley.assessment.tables.table import Spreadsheet, read_table, unescape_cell
from cayley.assessment.variants.answer_key import read_key_row
from cayley.document.sheet.feedback import Feedback, FeedbackRow
from cayley.jobs.pool import Failure, Job, WorkerPool
from cayley.reading.text.source import ErrorCollector, join_with_or
from cayley.writers.files import remove_if_generated, write_files

OPEN_STATUSES = (UNREADABLE, UNDECIDED)


@dataclass
class MarkedSubmission:
    """A submission and its marks. The cells in `over_limit` exceeded a worker's limit, and are not evaluated again."""

    submission: Submission
    variant: Path
    max_points: dict[str, Fraction]
    statuses: dict[str, str] = field(default_factory=dict)
    over_limit: set[str] = field(default_factory=set)

    def points(self, *statuses: str) -> str:
        chosen = (points for name, points in self.max_points.items() if not statuses or self.statuses[name] in statuses)
        return format_points(sum(chosen, Fraction()))

    def cells(self, *statuses: str) -> dict[str, str]:
        chosen = (item for item in self.submission.cells.items() if not statuses or self.statuses[item[0]] in statuses)
        return {name: text[: 20 * MAX_CELL_LENGTH] for name, text in chosen if name not in self.over_limit}

    def note(self, message: str) -> None:
        print_note(f"{self.submission.position.file}:{self.submission.position.line}", message)

    def row(self, names: list[str]) -> list[str]:
        return [self.points(RIGHT), self.points(), self.points(*OPEN_STATUSES), *(self.statuses[n] for n in names)]

    def job(self, cells: dict[str, str]) -> Job[dict[str, str]]:
        return Job(self.variant, partial(worker.cell_statuses, self.variant, cells))


@dataclass(frozen=True)
class MarkingRun:
    """A marking run. The time limit of `cell_pool` is that of one cell, and that of `case_pool` is that of a case."""

    output: Path
    settings: BuildSettings
    case_pool: WorkerPool
    cell_pool: WorkerPool
    force: bool

    def mark(self, folder: Path, table: Spreadsheet, stem: str | None) -> int:
        """Mark a table of answers, and return the exit code."""
        manifest, errors = _select_manifest(folder, table, stem), ErrorCollector()
        columns = find_answer_columns(table, self._answer_names(manifest))
        submissions = read_submissions(table, columns, manifest, errors)
        allocated = list(self._allocate_points(submissions, folder))
        results = [item for item in allocated if isinstance(item, MarkedSubmission)]
        failures = [Failure(str(p)) for p in errors.diagnostics] + [f for f in allocated if isinstance(f, Failure)]
        jobs = [result.job(result.cells()) for result in results]
        for result, statuses in zip(results, list(self.cell_pool.run_ordered(jobs)), strict=True):
            result.statuses = self._mark_separately(result) if isinstance(statuses, Failure) else statuses
        exit_code = max([0, *map(Failure.report, failures)])
        if results:
            self._write_marks(results, list(columns.values))
            exit_code = max([exit_code, *map(Failure.report, self._write_feedback(results))])
        _print_summary(table, manifest, results)
        return exit_code

    def _answer_names(self, manifest: Manifest) -> list[str]:
        """Return the columns of the key. If the manifest is lost or of format 1, solve a variant to find them."""
        names = manifest.answer_names
        for path in (manifest.folder / entry.file for entry in manifest.entries if not names):
            row = self.case_pool.run_one(Job(path, partial(read_key_row, path)))
            names += [] if isinstance(row, Failure) else row.answers
        return names

    def _allocate_points(self, submissions: list[Submission], folder: Path) -> Iterator[MarkedSubmission | Failure]:
        paths = [folder / submission.entry.file for submission in submissions]
        jobs = [Job(p, partial(worker.available_points, p, s.cells)) for p, s in zip(paths, submissions, strict=True)]
        for submission, path, points in zip(submissions, paths, self.case_pool.run_ordered(jobs), strict=True):
            yield points if isinstance(points, Failure) else MarkedSubmission(submission, path, points)

    def _mark_separately(self, result: MarkedSubmission) -> dict[str, str]:
        """Mark each cell alone to find those that exceed a limit, and then mark the others together."""
        cells, alone = result.cells(), dict[str, str]()
        jobs = [result.job({name: text}) for name, text in cells.items()]
        for name, marks in zip(cells, self.cell_pool.run_ordered(jobs), strict=True):
            if isinstance(marks, Failure):
                result.over_limit.add(name)
                result.note(f"{name} is undecided: {marks.message.splitlines()[0].split(': ', 1)[-1]}")
            alone |= {name: UNDECIDED} if isinstance(marks, Failure) else marks
        together = self.cell_pool.run_one(result.job(result.cells()))
        if isinstance(together, Failure):
            owners = Counter(name.rpartition(".")[0] for name in result.cells())
            not_right = (name for name in cells if alone[name] in (WRONG, UNDECIDED))
            dependent = {name for name in not_right if owners[name.rpartition(".")[0]] > 1}
            result.over_limit |= dependent
            return alone | dict.fromkeys(dependent, UNDECIDED)
        return alone | together

    def _write_marks(self, results: Sequence[MarkedSubmission], names: list[str]) -> None:
        path, variants = self.output / "marks.csv", {result.submission.entry.variant for result in results}
        rows = ((result.submission.entry, result.row(names)) for result in results)
        has_others = False
        with suppress(CaseError):
            has_others = any(unescape_cell(row[0]) not in variants for row in read_table(path).rows[1:])
        print(replace_table(path, ["points", "out_of", "open", *names], rows, keep=has_others), flush=True)

    def _write_feedback(self, results: Sequence[MarkedSubmission]) -> Iterator[Failure]:
        """Write the feedback. If typesetting fails, retry with the working for right answers only, then with none."""
        waiting = list(results) if self.settings.formats else []
        for shown in ((), (RIGHT,), ("",)):
            jobs, attempted, waiting = [self._feedback_job(r, r.cells(*shown)) for r in waiting], waiting, []
            for result, built in zip(attempted, self.case_pool.run_ordered(jobs), strict=True):
                if not isinstance(built, Failure) and built.failure:
                    built = Failure.from_error(built.failure)
                if isinstance(built, Failure) and shown != ("",):
                    waiting.append(result)
                elif failure := self._write(result, built):
                    yield failure

    def _feedback_job(self, result: MarkedSubmission, shown: dict[str, str]) -> Job[BuildResult]:
        entry, lines = result.submission.entry, []
        for name, points in result.max_points.items():
            status, typed = result.statuses[name], result.submission.cells[name][:MAX_CELL_LENGTH]
            earned = "?" if status in OPEN_STATUSES else format_points(points * (status == RIGHT))
            lines.append(FeedbackRow(name, typed, status, earned, format_points(points)))
        marks = Feedback(lines, result.points(RIGHT), result.points(), ())
        student = "" if entry.printed in (entry.name, f"{entry.name} ({entry.id})") else entry.name
        work = partial(worker.typeset_feedback, result.variant, student, marks, shown, self.settings)
        return Job(result.variant, work)

    def _write(self, result: MarkedSubmission, built: BuildResult | Failure) -> Failure | None:
        variant = result.variant.stem
        paths = dict(zip(*(self.settings.names(stem) for stem in (variant, f"{variant}-feedback")), strict=True))
        try:
            if isinstance(built, Failure):
                for name in paths.values():
                    remove_if_generated(self.output / name)
                return built
            files = {self.output / paths.get(name, name): content for name, content in built.files.items()}
            write_files(files, force=self.force)
        except CayleyError as error:
            return Failure.from_error(error)
        print(*files, sep="\n", flush=True)
        return None


def _select_manifest(folder: Path, table: Spreadsheet, stem: str | None) -> Manifest:
    """Choose the case whose variants the table names, or else the one that has the table's columns."""
    stems = [Path(stem).stem if stem not in issued_stems(folder) else stem] if stem else issued_stems(folder)
    manifests = [manifest for name in stems if (manifest := read_manifest(folder, name)).entries]
    if not manifests:
        raise case_error(Position(str(folder)), "found no variants here; expected the folder that cayley vary wrote")
    cells, headers = {cell for row in table.rows for cell in row}, {cell for cell in find_header(table) if "." in cell}
    named = [manifest for manifest in manifests if any(entry.variant in cells for entry in manifest.entries)]
    by_columns = [m for m in manifests if not m.entries[0].answers or headers <= m.entries[0].answers.keys()]
    if len(fitting := named or by_columns or manifests) > 1:
        choices = join_with_or([manifest.stem for manifest in fitting])
        raise case_error(Position(str(folder)), f"this folder has variants of several cases; give --case {choices}")
    return fitting[0]


def _print_summary(table: Spreadsheet, manifest: Manifest, results: Sequence[MarkedSubmission]) -> None:
    for result in results:
        for name, text in result.cells(*OPEN_STATUSES).items():
            result.note(f"{name} is {result.statuses[name]}: {text[:60]!r}")
    marked = {result.submission.entry.file for result in results}
    if absent := [entry for entry in manifest.entries if entry.file not in marked]:
        print_note(table.name, f"there are no marks for {list_students(absent)}")
    counts = Counter(status for result in results for status in result.statuses.values())
    totals = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    summary = f"{table.name}: {len(results)} of {len(manifest.entries)} students marked"
    print(f"{summary}; {totals}" if totals else summary, file=sys.stderr)
