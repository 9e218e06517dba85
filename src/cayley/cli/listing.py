"""Print the declarations of the analyses, as a list for people and as a JSON Schema for editors."""

import json
from itertools import groupby
from typing import Any

from cayley._resources import TEMPLATES
from cayley.analyses.declaration import EQUATIONS, Analysis, Option
from cayley.analyses.discovery import ANALYSES, american_spelling
from cayley.engine.planner import COMMON_OPTIONS
from cayley.reading import case_file
from cayley.reading.case import TIME_DOMAINS
from cayley.reading.keys import conventions, vary
from cayley.reading.keys.system import MATRIX_KEYS
from cayley.reading.models.equations import MODEL_KEYS


def print_analyses() -> None:
    from rich.console import Console
    from rich.table import Table

    console = Console(markup=False, highlight=False)
    for topic, analyses in groupby(ANALYSES.values(), key=lambda analysis: analysis.listing[0]):
        console.print(topic.value, style="bold")
        table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
        table.add_column(min_width=max(map(len, ANALYSES)), no_wrap=True)
        for analysis in analyses:
            options = [f"{x.name} ({' | '.join(x.choices)})" if x.choices else x.name for x in analysis.options]
            parts = {"options": options, "values": [answer.name for answer in analysis.answers]}
            lines = (f"{kind}: {', '.join(listed)}" for kind, listed in parts.items() if listed)
            table.add_row(analysis.name, analysis.summary)
            table.add_row("", "\n".join(lines), style="dim")
        console.print(table)
        console.print()
    console.print("cayley analyses NAME explains the options and values of one, with an example.")


def print_analysis(analysis: Analysis) -> None:
    from rich.console import Console
    from rich.table import Table

    console = Console(markup=False, highlight=False)
    console.print(analysis.name, style="bold")
    console.print(f"  {analysis.summary}")
    table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    needs = (needed if needed == EQUATIONS else " ".join(needed) or "no system" for needed in analysis.needs)
    table.add_row("needs", "", " or ".join(needs))
    for option in analysis.options:
        table.add_row("option", option.name, option.help)
    for answer in analysis.answers:
        table.add_row("value", answer.name, answer.help)
    console.print(table)
    console.print(f"\nLike every analysis, it also takes {', '.join(COMMON_OPTIONS)}.")
    console.print("\nSave this as example.yaml, and run cayley build example.yaml:\n")
    console.print(example(analysis.name), soft_wrap=True)


def example(name: str) -> str:
    """Return the case in the comment `<# Example: … #>` of an analysis' template."""
    template = (TEMPLATES / "analyses" / f"{name}.md").read_text("utf-8")
    return template.partition("<# Example:\n")[2].partition("#>")[0].rstrip()


def _object_schema(properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _option_schema(option: Option) -> dict[str, Any]:
    return {"description": option.help} | ({"enum": list(option.choices)} if option.choices else {})


def _choices(key: str) -> dict[str, Any]:
    return {"enum": list(case_file.CHOICES[key])} if key in case_file.CHOICES else {}


def _analysis_schema(analysis: Analysis) -> dict[str, Any]:
    own = {option.name: _option_schema(option) for option in analysis.options}
    common = {name: {"description": help} for name, help in COMMON_OPTIONS.items()}
    common = {name: entry | _choices(name) for name, entry in common.items()}
    return _object_schema(own | common) | {"type": ["object", "null"], "description": analysis.summary}


def schema() -> str:
    """Return the JSON Schema of a case. It has the usual spellings, although the reader accepts any letter case."""
    analyses = {key: _analysis_schema(a) for name, a in ANALYSES.items() for key in (name, american_spelling(name))}
    entry = {"anyOf": [{"enum": list(analyses)}, _object_schema(analyses)]}
    answers = [f"{analysis.name}.{answer.name}" for analysis in ANALYSES.values() for answer in analysis.answers]
    keys: dict[str, Any] = {key: _choices(key) for key in case_file.KEYS}
    keys |= {
        "system": _object_schema(
            {"time": {"enum": list(TIME_DOMAINS)}, "states": {}} | {name: {} for name in (*MATRIX_KEYS, *MODEL_KEYS)}
        ),
        "conventions": _object_schema(
            {k: {"enum": list(v)} for k, v in conventions.CHOICES.items()} | {"symbols": {"type": "object"}}
        ),
        "derive": {
            "anyOf": [{"$ref": "#/definitions/entry"}, {"type": "array", "items": {"$ref": "#/definitions/entry"}}]
        },
        "claims": {"type": ["object", "array"], "properties": {name: {} for name in answers}},
        "vary": _object_schema({key: {} for key in vary.KEYS}),
    }
    heading = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "A Cayley case"}
    return json.dumps(heading | _object_schema(keys) | {"definitions": {"entry": entry}}, indent=1)
