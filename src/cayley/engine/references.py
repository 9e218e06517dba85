"""Resolve the references, such as `fast.K`, in the claims and the prose of a case."""

from collections.abc import Sequence

from cayley._errors import case_error
from cayley.analyses.declaration import Task
from cayley.analyses.discovery import american_spelling
from cayley.engine.claims.claim import Claim, read_claim
from cayley.reading.prose.spans import Prose
from cayley.reading.text.nodes import Node, fold_key
from cayley.reading.text.source import ErrorCollector, Text, suggest_name


def check_value_references(prose: Prose, tasks: dict[str, Task], errors: ErrorCollector) -> None:
    """Report inline values that name an unknown result. Any other unknown name may be code, and is no error."""
    for span, ancestors in prose.walk():
        name = prose.body(span) if span.kind == "value" else ""
        is_result = "." in name and not name.startswith("system.") and span.body.start > span.start + 2
        is_comment = any(outer.kind == "comment" for outer in ancestors)
        if is_result and not is_comment and (message := reference_error(name, tasks)):
            with errors.collect():
                raise case_error(prose.position(span.body.start), message)


def read_claims(stated: Sequence[tuple[Text, Node]], tasks: Sequence[Task]) -> tuple[Claim, ...]:
    claims: dict[str, Claim] = {}
    errors = ErrorCollector()
    for key, node in stated:
        with errors.collect():
            claim = _claim(key, node, {task.id: task for task in tasks})
            if (first := claims.setdefault(claim.name, claim)) is not claim:
                raise key.error(f"{claim.name} is claimed twice, first on line {first.position.line}; keep one")
    errors.raise_if_any()
    return tuple(claims.values())


def _claim(key: Text, node: Node, tasks: dict[str, Task]) -> Claim:
    owner, dot, name = key.value.strip().partition(".")
    if not dot:
        raise key.error(f"found '{key.value}', expected an id and a value, as in place-poles.K")
    owner = resolve_id(owner, tasks)
    answers = tasks[owner].analysis.answers if owner in tasks else ()
    for answer in answers:
        if fold_key(name) in (fold_key(answer.name), american_spelling(answer.name)):
            return read_claim(tasks[owner], answer, node)
    raise key.error(str(reference_error(f"{owner}.{name}", tasks)))


def resolve_id(typed: str, tasks: dict[str, Task]) -> str:
    """Return the id that matches, ignoring letter case. An exact match takes precedence."""
    return typed if typed in tasks else next((id for id in tasks if fold_key(id) == fold_key(typed)), typed)


def reference_error(reference: str, tasks: dict[str, Task]) -> str | None:
    """Return the error message for a reference such as `fast.K`, or None if it is valid."""
    owner, _, name = reference.partition(".")
    if owner not in tasks:
        return f"found {owner}, which is not the id of a derivation; {suggest_name(owner, tasks)}"
    names = [answer.name for answer in tasks[owner].analysis.answers]
    return None if name in names else f"{owner} has no value '{name}'; {suggest_name(name, names)}"
