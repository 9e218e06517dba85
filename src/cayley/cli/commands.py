"""The subcommands of `cayley`. Each imports what it needs when it runs, so that --help is quick."""

import errno
import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import click

from cayley._errors import CayleyError, describe_os_error
from cayley.cli import options
from cayley.jobs.process import configure_process, discard_unwritable_output


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        configure_process()
        try:
            return super().invoke(ctx)
        except CayleyError as error:
            click.echo(str(error), err=True)
            ctx.exit(error.exit_code)
        except OSError as error:
            if error.errno == errno.EPIPE:
                raise
            click.echo(f"cayley: {describe_os_error(error)}", err=True)
            discard_unwritable_output()
            ctx.exit(CayleyError.exit_code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cayley", message="cayley %(version)s")
def main() -> None:
    """Exact, checked, step-by-step derivations for linear systems."""


@main.command()
@options.cases_argument
@options.output_option(default="build")
@options.to_option("pdf,html,tex")
@options.engine_option
@options.editions_option
@options.templates_option
@options.jobs_option
@options.case_options
@options.force_option
@click.option("--mirror", metavar="DIR", type=options.FOLDER, help="Keep the folders that cases have under DIR.")
@click.option("--changed", is_flag=True, help="Skip the cases whose outputs are up to date.")
@click.option("--depend", is_flag=True, help="Also write DIR/.STEM.d, which tells make what each case reads.")
def build(
    cases: tuple[Path, ...],
    output: Path,
    to: tuple[str, ...],
    engine: str,
    edition: tuple[str, ...],
    templates: Path | None,
    jobs: int,
    root: Path | None,
    timeout: float,
    memory: float,
    force: bool,
    mirror: Path | None,
    changed: bool,
    depend: bool,
) -> None:
    """Typeset case files, or every case in a folder."""
    from cayley.api.building import BuildSettings, BuildTarget
    from cayley.jobs.batch import Batch, find_cases
    from cayley.jobs.pool import WorkerPool

    located, exit_code = find_cases(cases, output, mirror)
    editions = [BuildSettings(to, engine, name, templates, root) for name in edition]
    targets = [BuildTarget(case, output / folder, settings) for case, folder in located for settings in editions]
    _warn_of_make_clean(output)
    with WorkerPool(jobs, timeout, memory) as pool:
        sys.exit(max(exit_code, Batch(force=force, depend=depend, changed=changed).build(targets, pool)))


def _warn_of_make_clean(*folders: Path) -> None:
    """Check the folders when the command ends, since it may write a key or marks there."""
    from cayley.cli.legacy_makefiles import warn_of_make_clean

    click.get_current_context().call_on_close(partial(warn_of_make_clean, *folders))


@main.command()
@click.argument("case", type=click.Path(path_type=Path, dir_okay=False))
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--digits", metavar="N", type=click.IntRange(1, 30), help="Give decimals, with N significant digits.")
@options.case_options
def solve(case: Path, as_json: bool, digits: int | None, root: Path | None, timeout: float, memory: float) -> None:
    """Print the answers of a case."""
    from cayley.cli.reports import print_reports, solve_report

    sys.exit(print_reports([case], partial(solve_report, root=root, as_json=as_json, digits=digits), timeout, memory))


@main.command()
@options.cases_argument
@options.case_options
def check(cases: tuple[Path, ...], root: Path | None, timeout: float, memory: float) -> None:
    """Judge the claims. The exit code is 1 if one is refuted or undecided."""
    from cayley.cli.reports import check_report, print_reports

    sys.exit(print_reports(cases, partial(check_report, root=root), timeout, memory))


@main.command()
@click.argument("case", type=click.Path(path_type=Path, dir_okay=False))
@click.option("--count", metavar="N", type=click.IntRange(1, 10_000), help="How many variants.")
@click.option("--roster", metavar="FILE", type=Path, help="Or one for each student in this CSV or .xlsx file.")
@click.option("--name", metavar="COLUMNS", help="The roster's columns of names, by title or number, as 2,1.")
@click.option("--id", metavar="COLUMN", help="The roster's column of ids.")
@options.encoding_option
@click.option("--seed", metavar="S", help="The same seed gives the same variants. The folder's last one, or else 1.")
@options.output_option(default="build")
@click.option("--problems", metavar="DIR", type=Path, help="Where to put what the students get.")
@click.option("--merge", is_flag=True, help="Also write one PDF of all problem sheets, for printing.")
@options.to_option("pdf,html", or_none=True)
@options.engine_option
@options.templates_option
@options.jobs_option
@options.case_options
@click.option("--force", is_flag=True, help="Issue these variants anew, and replace files that Cayley did not write.")
def vary(
    case: Path,
    count: int | None,
    roster: Path | None,
    name: str | None,
    id: str | None,
    encoding: str | None,
    seed: str | None,
    output: Path,
    problems: Path | None,
    merge: bool,
    to: tuple[str, ...],
    engine: str,
    templates: Path | None,
    jobs: int,
    root: Path | None,
    timeout: float,
    memory: float,
    force: bool,
) -> None:
    """Write and build personal variants, with a key and a blank table for the answers."""
    from cayley.api.building import BuildSettings
    from cayley.assessment.variants.enrolment import load_students, numbered_students
    from cayley.assessment.variants.vary import VaryOptions, issue_variants
    from cayley.jobs.pool import WorkerPool

    if (count is None) == (roster is None):
        raise click.UsageError("expected either --count or --roster")
    if not roster and (name or id or encoding):
        raise click.UsageError("--name, --id and --encoding describe a --roster")
    if merge and "pdf" not in to:
        raise click.UsageError("--merge joins the PDFs, so --to must have pdf")
    students = load_students(roster, encoding, name, id) if roster else numbered_students(count or 0)
    settings = BuildSettings(to, engine, templates=templates, root=root)
    _warn_of_make_clean(output)
    with WorkerPool(jobs, timeout, memory) as pool:
        sys.exit(issue_variants(VaryOptions(case, output, settings, seed, problems, merge, force), students, pool))


@main.command()
@click.argument("folder", metavar="DIR", type=options.FOLDER)
@click.argument("answers", type=click.Path(path_type=Path, dir_okay=False))
@options.output_option(default="marks")
@click.option("--case", metavar="STEM", help="Which case, if DIR has variants of several.")
@options.encoding_option
@options.to_option("pdf", or_none=True)
@options.templates_option
@options.jobs_option
@options.timeout_option(default=20, help="For each cell.")
@options.memory_option
@options.force_option
def mark(
    folder: Path,
    answers: Path,
    output: Path,
    case: str | None,
    encoding: str | None,
    to: tuple[str, ...],
    templates: Path | None,
    jobs: int,
    timeout: float,
    memory: float,
    force: bool,
) -> None:
    """Mark a table of answers against the variants in DIR, with feedback for each student."""
    from cayley.api.building import BuildSettings
    from cayley.assessment.marking.marker import MarkingRun
    from cayley.assessment.tables.table import read_table
    from cayley.jobs.pool import WorkerPool

    table, settings = read_table(answers, encoding), BuildSettings(to, templates=templates)
    _warn_of_make_clean(folder, output)
    case_timeout = max(timeout, options.CASE_SECONDS)
    with WorkerPool(jobs, case_timeout, memory) as case_pool, WorkerPool(jobs, timeout, memory) as cell_pool:
        sys.exit(MarkingRun(output, settings, case_pool, cell_pool, force).mark(folder, table, case))


@main.command()
@click.argument("source", metavar="[CASE]", default=".", type=click.Path(exists=True, path_type=Path))
@click.option("--port", metavar="N", type=click.IntRange(0, 65535), help="8000 if that is free; 0 takes any.")
@options.edition_option
@options.templates_option
@options.case_options
def watch(
    source: Path,
    port: int | None,
    edition: str,
    templates: Path | None,
    root: Path | None,
    timeout: float,
    memory: float,
) -> None:
    """Show a case, or a folder, in a browser, and rebuild on save."""
    from cayley.api.building import BuildSettings
    from cayley.cli import preview
    from cayley.jobs.pool import WorkerPool

    with suppress(KeyboardInterrupt), WorkerPool(min(os.cpu_count() or 1, 4), timeout, memory) as pool:
        preview.watch(source, BuildSettings(("html",), "typst", edition, templates, root), port, pool)


@main.command()
@click.argument("folder", metavar="DIR", default=".", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Write a small course with a Makefile, or update the Makefile of an earlier release."""
    from cayley.cli import starter

    click.echo("\n".join(map(str, starter.init_course(folder))))


@main.command()
@click.argument("name", required=False)
@click.option("--schema", is_flag=True, help="Print a JSON Schema of the case format, for editors.")
def analyses(name: str | None, schema: bool) -> None:
    """List the analyses by the question that each answers, or explain the one with this NAME."""
    from cayley.analyses.discovery import ANALYSES, canonical_name
    from cayley.cli import listing
    from cayley.reading.text.source import suggest_name

    if schema:
        click.echo(listing.schema())
    elif name is None:
        listing.print_analyses()
    elif canonical := canonical_name(name):
        listing.print_analysis(ANALYSES[canonical])
    else:
        raise click.UsageError(f"found {name}, which is not an analysis; {suggest_name(name, ANALYSES)}")
