"""Read a claim as the kind of value that it is about."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from cayley._errors import CaseError, Position
from cayley.algebra.field.scalar import variable
from cayley.analyses.declaration import Answer, Task
from cayley.answers.readers import is_typed_as_pairs, read_value, rewrite_inequalities
from cayley.answers.values import Value
from cayley.reading.expressions.scope import DecimalUsage, Scope
from cayley.reading.text.nodes import Node


@dataclass(frozen=True)
class Claim:
    """A claimed value of one task, read from `node` in `scope`.

    `with_tolerance` is the value with a symbolic rounding error on each decimal, or None if it has no decimals.
    `digits` counts the digits of its longest decimal.
    """

    task: Task
    answer: Answer
    value: Value
    with_tolerance: Value
    digits: int
    position: Position
    node: Node | None = field(default=None, compare=False)
    scope: Scope = field(default_factory=Scope, compare=False)

    @property
    def name(self) -> str:
        return f"{self.task.id}.{self.answer.name}"


def read_claim(task: Task, answer: Answer, node: Node) -> Claim:
    system, node = task.system, rewrite_inequalities(node) if answer.name == "stable_if" else node
    time = variable("k" if system.time == "discrete" else "t")
    scope = Scope(
        {**system.scope.names, **system.states, **task.analysis.symbols(system)},
        system.variables,
        DecimalUsage(),
        time=time,
        aliases=system.scope.aliases,
    )
    kind = "list" if answer.is_multiset and not is_typed_as_pairs(node, scope, answer.name) else answer.kind
    value, with_tolerance, decimals = read_value(kind, node, scope, answer.name), None, DecimalUsage(name=answer.name)
    # With its rounding errors a long expression may pass a limit. It is then judged as it stands.
    with suppress(CaseError):
        with_tolerance = read_value(kind, node, replace(scope, decimals=decimals), answer.name)
    return Claim(
        task=task,
        answer=answer,
        value=value,
        with_tolerance=with_tolerance if decimals.count else None,
        digits=scope.decimals.digits,
        position=node.position(),
        node=node,
        scope=scope,
    )
