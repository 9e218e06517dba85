"""`cayley mark`: the table of marks, and each student's feedback."""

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
from cayley.assessment.class_tables import IDENTITY_COLUMNS, identity_cells, list_students, print_note, replace_table
from cayley.assessment.manifest import Manifest, issued_stems, read_manifest
from cayley.assessment.marking import worker
from cayley.assessment.marking.cells import MAX_CELL_LENGTH, RIGHT, UNDECIDED, UNREADABLE, WRONG, is_blank
from cayley.assessment.marking.points import format_points
from cayley.assessment.marking.submissions import Submission, find_answer_columns, find_header, read_submissions
from cayley.assessment.tables.table import Spreadsheet, read_table, unescape_cell
from cayley.assessment.variants.answer_key import read_key_row
from cayley.document.sheet.feedback import Feedback, FeedbackRow
from cayley.jobs.batch import report_failure
from cayley.jobs.pool import Failure, Job, WorkerPool
from cayley.reading.text.source import ErrorCollector, join_with_or
from cayley.writers.files import remove_if_generated, write_files

OPEN_STATUSES = (UNREADABLE, UNDECIDED)


@dataclass
class MarkedSubmission:
    """The cells that are `over_limit` passed a limit, and are not looked at again."""

    submission: Submission
    variant: Path
    max_points: dict[str, Fraction]
    statuses: dict[str, str] = field(default_factory=dict)
    over_limit: set[str] = field(default_factory=set)

    def points(self, *statuses: str) -> str:
        chosen = (worth for name, worth in self.max_points.items() if not statuses or self.statuses[name] in statuses)
        return format_points(sum(chosen, Fraction()))

    def cells(self, *statuses: str) -> dict[str, str]:
        names = (name for name in self.submission.cells if not statuses or self.statuses[name] in statuses)
        return {
            name: self.submission.cells[name][: 20 * MAX_CELL_LENGTH] for name in names if name not in self.over_limit
        }

    def job(self, cells: dict[str, str]) -> Job[dict[str, str]]:
        return Job(self.variant, partial(worker.cell_statuses, self.variant, cells))


@dataclass(frozen=True)
class Marker:
    """`cell_pool` workers have the limit of one cell, and the others that of a whole case."""

    output: Path
    settings: BuildSettings
    case_pool: WorkerPool
    cell_pool: WorkerPool
    force: bool

    def mark(self, folder: Path, table: Spreadsheet, stem: str | None) -> int:
        """Gives the exit code."""
        ledger, problems = _select_manifest(folder, table, stem), ErrorCollector()
        layout = find_answer_columns(table, self._answer_names(ledger))
        scripts = read_submissions(table, layout, ledger, problems)
        failures = [Failure(str(CaseError([problem])), 2) for problem in problems.problems]
        results = list(self._allocate_points(scripts, folder, failures))
        for result, found in zip(
            results, list(self.cell_pool.run_ordered([r.job(r.cells()) for r in results])), strict=True
        ):
            result.statuses = self._mark_separately(result) if isinstance(found, Failure) else found
        exit_code = max([0, *map(report_failure, failures)])
        if results:
            self._write_marks(results, list(layout.values))
            exit_code = max([exit_code, *map(report_failure, self._write_feedback(results))])
        _print_summary(table, ledger, results)
        return exit_code

    def _answer_names(self, ledger: Manifest) -> list[str]:
        """A folder of format 1 has them in its variants alone."""
        names = [name for entry in ledger.entries for name in entry.answers]
        for path in (ledger.folder / entry.file for entry in ledger.entries if not names):
            found = self.case_pool.run_one(Job(path, partial(read_key_row, path)))
            names += [] if isinstance(found, Failure) else found.answers
        return list(dict.fromkeys(names))

    def _allocate_points(
        self, scripts: Sequence[Submission], folder: Path, failures: list[Failure]
    ) -> Iterator[MarkedSubmission]:
        paths = [folder / script.entry.file for script in scripts]
        blanks = ({name: is_blank(text) for name, text in script.cells.items()} for script in scripts)
        jobs = [Job(path, partial(worker.available_points, path, own)) for path, own in zip(paths, blanks, strict=True)]
        for script, path, found in zip(scripts, paths, self.case_pool.run_ordered(jobs), strict=True):
            if isinstance(found, Failure):
                failures.append(found)
            else:
                yield MarkedSubmission(script, path, found)

    def _mark_separately(self, result: MarkedSubmission) -> dict[str, str]:
        """To find the cells that pass a limit, and then to judge the others together."""
        cells, alone = result.cells(), dict[str, str]()
        for name, found in zip(
            cells, self.cell_pool.run_ordered([result.job({n: cells[n]}) for n in cells]), strict=True
        ):
            if isinstance(found, Failure):
                result.over_limit.add(name)
                place = result.submission.position
                print_note(
                    f"{place.file}:{place.line}",
                    f"{name} is undecided: {found.message.splitlines()[0].split(': ', 1)[-1]}",
                )
            alone |= {name: UNDECIDED} if isinstance(found, Failure) else found
        together = self.cell_pool.run_one(result.job(result.cells()))
        if isinstance(together, Failure):
            owners = Counter(name.rpartition(".")[0] for name in result.cells())
            doubted = {
                name for name in cells if alone[name] in (WRONG, UNDECIDED) and owners[name.rpartition(".")[0]] > 1
            }
            result.over_limit |= doubted
            return alone | dict.fromkeys(doubted, UNDECIDED)
        return alone | together

    def _write_marks(self, results: Sequence[MarkedSubmission], names: list[str]) -> None:
        path, variants = self.output / "marks.csv", {result.submission.entry.variant for result in results}
        rows = [
            [
                *identity_cells(r.submission.entry),
                r.points(RIGHT),
                r.points(),
                r.points(*OPEN_STATUSES),
                *(r.statuses[n] for n in names),
            ]
            for r in results
        ]
        has_others = False
        with suppress(CaseError):
            has_others = any(unescape_cell(row[0]) not in variants for row in read_table(path).rows[1:])
        replace_table(path, [[*IDENTITY_COLUMNS, "points", "out_of", "open", *names], *rows], keeps_a_copy=has_others)
        print(path, flush=True)

    def _write_feedback(self, results: Sequence[MarkedSubmission]) -> Iterator[Failure]:
        """Where the evidence cannot be set, the page does without that on wrong answers, and then without any."""
        waiting = list(results) if self.settings.formats else []
        for shown in ((), (RIGHT,), ("",)):
            jobs, tried, waiting = [self._feedback_job(r, r.cells(*shown)) for r in waiting], waiting, []
            for result, built in zip(tried, self.case_pool.run_ordered(jobs), strict=True):
                if not isinstance(built, Failure) and built.failure:
                    built = Failure(str(built.failure), built.failure.exit_code)
                if isinstance(built, Failure) and shown != ("",):
                    waiting.append(result)
                elif failure := self._write(result, built):
                    yield failure

    def _feedback_job(self, result: MarkedSubmission, shown: dict[str, str]) -> Job[BuildResult]:
        entry, lines = result.submission.entry, []
        for name, worth in result.max_points.items():
            status, typed = result.statuses[name], result.submission.cells[name][:MAX_CELL_LENGTH]
            earned = "?" if status in OPEN_STATUSES else format_points(worth * (status == RIGHT))
            lines.append(FeedbackRow(name, typed, status, earned, format_points(worth)))
        marks = Feedback(lines, result.points(RIGHT), result.points(), ())
        student = "" if entry.printed in (entry.name, f"{entry.name} ({entry.id})") else entry.name
        return Job(
            result.variant, partial(worker.typeset_feedback, result.variant, student, marks, shown, self.settings)
        )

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
    """Of several cases in one folder, the one whose variants the table names, or else the one that has its columns."""
    stems = [Path(stem).stem if stem not in issued_stems(folder) else stem] if stem else issued_stems(folder)
    ledgers = [ledger for name in stems if (ledger := read_manifest(folder, name)).entries]
    if not ledgers:
        raise case_error(Position(str(folder)), "found no variants here; expected the folder that cayley vary wrote")
    cells, titles = (
        {cell for row in table.rows for cell in row},
        {title for title in find_header(table) if "." in title},
    )
    named = [ledger for ledger in ledgers if any(entry.variant in cells for entry in ledger.entries)]
    fitting = named or [one for one in ledgers if not one.entries[0].answers or titles <= one.entries[0].answers.keys()]
    if len(fitting := fitting or ledgers) > 1:
        message = (
            f"this folder has variants of several cases; give --case {join_with_or([one.stem for one in fitting])}"
        )
        raise case_error(Position(str(folder)), message)
    return fitting[0]


def _print_summary(table: Spreadsheet, ledger: Manifest, results: Sequence[MarkedSubmission]) -> None:
    for result in results:
        for name, text in result.cells(*OPEN_STATUSES).items():
            place = result.submission.position
            print_note(f"{place.file}:{place.line}", f"{name} is {result.statuses[name]}: {text[:60]!r}")
    marked = {result.submission.entry.file for result in results}
    if absent := [entry for entry in ledger.entries if entry.file not in marked]:
        print_note(table.name, f"there are no marks for {list_students(absent)}")
    counts = Counter(status for result in results for status in result.statuses.values())
    told = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    print(
        f"{table.name}: {len(results)} of {len(ledger.entries)} students marked" + f"; {told}" * bool(told),
        file=sys.stderr,
    )
