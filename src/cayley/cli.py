"""The `cayley` command. Its Python names are private."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from cayley._errors import CayleyError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        sys.set_int_max_str_digits(0)
        try:
            return super().invoke(ctx)
        except CayleyError as error:
            click.echo(str(error), err=True)
            ctx.exit(error.exit_code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
def main() -> None:
    """Exact, checked, step-by-step derivations for linear systems."""


def _formats(_context: click.Context, _parameter: click.Parameter, text: str) -> list[str]:
    from cayley.output.formats import FORMATS

    names = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in FORMATS]:
        raise click.BadParameter(f"found '{unknown[0]}', expected some of {', '.join(FORMATS)}")
    return names


@main.command()
@click.argument("cases", metavar="CASE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="DIR", type=Path, default="build", show_default=True, help="Where to write.")
@click.option("--to", metavar="FORMATS", default="pdf,html,tex", show_default=True, callback=_formats)
@click.option("--engine", type=click.Choice(["typst", "latex"]), default="typst", show_default=True, help="For PDF.")
@click.option("-j", "--jobs", metavar="N", type=click.IntRange(1), default=1, help="Cases to build at once.")
def build(cases: tuple[Path, ...], output: Path, to: list[str], engine: str, jobs: int) -> None:
    """Typeset case files, or every case in a folder."""
    from cayley._building import Settings, build_all

    exit_code = 0
    for report in build_all(cases, output, Settings(tuple(to), engine), jobs):
        for path in report.written:
            click.echo(path)
        for message in report.messages:
            click.echo(message, err=True)
        exit_code = max(exit_code, report.exit_code)
    sys.exit(exit_code)


@main.command()
@click.argument("case", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def solve(case: Path, as_json: bool) -> None:
    """Print the answers of a case."""
    from cayley import _solving

    solution = _solving.solve(case)
    text = solution.to_json()
    if as_json:
        click.echo(text)
        return
    for result in json.loads(text)["results"]:
        click.echo(result["id"])
        for name, value in result["values"].items():
            if value is not None:
                click.echo(f"  {name} = {_plain(value)}")
        if result["conditions"]:
            click.echo("  provided " + ", ".join(f"{condition} != 0" for condition in result["conditions"]))
    for line in _solving.claim_lines(solution):
        click.echo(line)


@main.command()
@click.argument("cases", metavar="CASE...", nargs=-1, required=True, type=click.Path(path_type=Path))
def check(cases: tuple[Path, ...]) -> None:
    """Judge the claims of case files, or of every case in a folder. The exit code is 1 if one is refuted."""
    from cayley import _solving
    from cayley._building import case_files

    exit_code = 0
    for case in (path for source in cases for path in (case_files(source) if source.is_dir() else [source])):
        try:
            solution = _solving.solve(case)
            click.echo("\n".join(_solving.claim_lines(solution)) or f"{case}: no claims")
            exit_code = max(exit_code, not all(solution.claims.values()))
        except CayleyError as error:
            click.echo(str(error), err=True)
            exit_code = max(exit_code, error.exit_code)
    sys.exit(int(exit_code))


def _plain(value: object) -> str:
    return json.dumps(value).replace('"', "")


@main.command()
def analyses() -> None:
    """List the analyses, with their options and values."""
    from rich.console import Console
    from rich.table import Table

    from cayley.analyses.table import ANALYSES

    console = Console(markup=False, highlight=False)
    for analysis in ANALYSES.values():
        console.print(analysis.name, style="bold")
        console.print(f"  {analysis.summary}")
        table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
        table.add_row("needs", " or ".join(" ".join(needed) for needed in analysis.needs), "")
        for option in analysis.options:
            table.add_row("option", option.name, option.help)
        for answer in analysis.answers:
            table.add_row("value", answer.name, answer.help)
        console.print(table)
        console.print()
    console.print("Every analysis also takes the options id, detail and on.")
