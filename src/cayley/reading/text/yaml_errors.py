"""Explain what the YAML parser rejects, and warn of what it silently drops."""

import re

import yaml

from cayley._errors import CaseError, case_error
from cayley.reading.text.source import Source, Text

_PROSE = ("title", "course", "author", "student", "date", "source", "intro", "hint")


def explain_yaml_error(error: yaml.MarkedYAMLError, source: Source, start: int) -> CaseError:
    """Translate an error of PyYAML into a `CaseError` with advice. The YAML begins at the offset `start`."""
    mark, problem = error.problem_mark or error.context_mark, str(error.problem)
    place = source.position(start + (mark.index if mark else 0))
    if r"'\t'" in problem:
        return case_error(place, "found a tab, which YAML does not allow here; use spaces")
    if "mapping values are not allowed" in problem:
        pair = re.match(r"\s*(?:- +)?([\w -]+): +(.*\S)", place.source_line)
        if pair and pair.start(2) < place.column:
            quoted = pair[2].replace("'", "''")
            remedy = f"put a text in quotes, as in {pair[1]}: '{quoted}', or start the second key on a line of its own"
            return case_error(place, f"found a second colon on this line; {remedy}")
        return case_error(
            place,
            "this line continues the value above it, which cannot hold a colon; "
            "line a key up with the others, put a space after each key's colon, or put a text in quotes",
        )
    if "could not find expected ':'" in problem and error.context_mark:
        place = source.position(start + error.context_mark.index)
        return case_error(place, "expected a key here, followed by a colon and a space; indent a line that continues")
    advice, context = "; put TeX in single quotes" * ("escape" in problem), ""
    if error.context_mark and error.context:
        context = f" ({error.context} from line {source.position(start + error.context_mark.index).line})"
    return case_error(place, f"this is not valid YAML: {problem}{context}{advice}")


def check_comment(key: Text, end: int) -> None:
    """Warn that the #3 of `title: Homework #3` is a comment. The unquoted value ends at the offset `end`."""
    comment = re.compile(r"[ \t]+(#(?: ?\d|[^\s#]).*)").match(key.source.text, end)
    if comment and key.value.strip().lower() in _PROSE:
        Text(comment[1], key.source, comment.start(1)).warn(
            f"'{comment[1].strip()}' was read as a comment, and not as a part of the {key.value}; "
            f"put the {key.value} in quotes to keep it"
        )
