"""Draw random instances of one case file. Stored seeds depend on the order in which random numbers are used here."""

import random
import re
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import yaml

from cayley._errors import CaseError, diagnostics_of
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import inverse
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import AddMultiple, SwapLines, apply_operations
from cayley.answers.values import scalars_in
from cayley.api.conversion import format_value
from cayley.assessment.variants.answer_key import fingerprint
from cayley.engine.claims.verdicts import judge_claims
from cayley.engine.planner import Plan, load_plan
from cayley.engine.references import read_claims
from cayley.engine.solver import run_tasks
from cayley.reading.case import CONTINUOUS_DISCRETE, CaseFile, System
from cayley.reading.course import Course
from cayley.reading.keys.vary import VarySpec, read_vary
from cayley.reading.matrices.reader import resolve_line_breaks
from cayley.reading.text.nodes import Node, YamlList, YamlMapping, as_items, fold_key
from cayley.reading.text.source import Source, Text

MAX_ATTEMPTS = 400
DUPLICATE_REASON = "it repeats another variant, so draw from more values"
CaseData = dict[str, Any]


@dataclass(frozen=True)
class Draw:
    """The data of one instance, with a fingerprint of its problem that does not depend on the student."""

    attempt: int
    data: CaseData
    fingerprint: str


@dataclass(frozen=True)
class CaseFamily:
    """The instances of a case file, of which there is one if it has no `vary`. `prefix` locates an included file."""

    file: CaseFile
    prefix: str

    @cached_property
    def vary(self) -> VarySpec | None:
        return read_vary(self.file) if "vary" in self.file.keys else None

    @property
    def canonical_text(self) -> str:
        """The whole case file as text, including the defaults of its course."""
        data = {key: _plain_data(node, key) for key, node in self.file.keys.items()}
        return self.text(data) + repr(self.file.conventions)

    @cached_property
    def _only_draw(self) -> Draw:
        data = self.data("", "", 0)
        return Draw(0, data, fingerprint(self._plan(data, for_a_draw=True)))

    def draws(self, seed: str, key: str, first: int, taken: Container[str], rejections: Counter[str]) -> Iterator[Draw]:
        """Yield the draws that meet the constraints of `vary`, and count the others by reason in `rejections`."""
        if self.vary is None:
            yield self._only_draw
            return
        for attempt in (first, *range(MAX_ATTEMPTS)):
            try:
                data = self.data(seed, key, attempt)
                plan = self._plan(data, for_a_draw=True)
                identity = fingerprint(plan)
                reason = DUPLICATE_REASON if identity in taken else _rejection_reason(self.vary, plan)
            except CaseError as error:
                reason = diagnostics_of(error)[0].message
            if reason:
                rejections[reason] += 1
            else:
                yield Draw(attempt, data, identity)

    def data(self, seed: str, key: str, attempt: int) -> CaseData:
        """Draw the data of an ordinary case file. The result depends only on the file and the arguments."""
        rng = random.Random(f"{seed}\n{key}\n{attempt}" + f"\n{self.prefix}" * bool(self.prefix))
        omitted = ("vary", "claims") if self.vary else ()
        data = {key: _plain_data(node, key) for key, node in self.file.keys.items() if key not in omitted}
        if "conventions" in data:
            data["conventions"] = {name: value for name, value in vars(self.file.conventions).items() if value}
        if self.vary and self.vary.draw:
            drawn = {name: str(rng.choice(values)) for name, values in self.vary.draw.items()}
            data["parameters"] = dict(_declarations(self.file.keys["parameters"])) | drawn
        if self.vary and self.vary.disguise and (system := self._plan(data).file.system):
            kept = {name: value for name, value in data["system"].items() if fold_key(name) in ("time", "states")}
            matrices = _change_basis(system, rng).items()
            data["system"] = kept | {name: [list(map(format_value, row)) for row in M.rows] for name, M in matrices}
        return data

    def text(self, data: CaseData, prose: str | None = None) -> str:
        text = yaml.dump(
            data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=10**6
        )
        return f"---\n{text}---\n{prose or self.file.prose.text.value}" if self.file.prose else text

    def draft(self, data: CaseData) -> Source:
        """Return a source to read in place of the file. It omits the fonts, which may be relative to a cayley.yaml."""
        return Source(str(self.file.path), self.text({k: v for k, v in data.items() if k != "fonts"}), is_draft=True)

    def _plan(self, data: CaseData, *, for_a_draw: bool = False) -> Plan:
        return load_plan(self.file.path, Course(self.file.course.root, {}), [self.draft(data)], for_a_draw=for_a_draw)


def _rejection_reason(vary: VarySpec, plan: Plan) -> str | None:
    """Describe the first constraint of `vary` that a draw violates, or return None."""
    results = run_tasks(plan.tasks)
    for verdict in judge_claims(read_claims(vary.require, plan.tasks), results):
        if not verdict.judgement.confirmed:
            return f"require fails for {verdict.claim.name}"
    values = [value for result in results for value in (result.task.system.expressions, result.main_values)]
    parts = (part for x in scalars_in(values) for part in (x.numerator, x.denominator))
    sizes = (max(abs(c.numerator), c.denominator) for part in parts for c, _ in part.terms())
    is_too_large = vary.largest and max(sizes, default=0) > vary.largest
    return f"a number passes largest: {vary.largest}" if is_too_large else None


class _Dumper(yaml.SafeDumper):
    """A YAML dumper that, like the case reader, treats every scalar as text, and so need not quote numbers."""

    yaml_implicit_resolvers = {}  # noqa: RUF012


def _plain_data(node: Node, key: str = "") -> Any:
    if isinstance(node, YamlMapping):
        return {inner.value: _plain_data(value, inner.value) for inner, value in node.pairs}
    if isinstance(node, YamlList):
        # YAML splits [0, 1; 2, 3] and [eye(2), zeros(2, 1)] at the wrong places, so those are kept as text.
        is_matrix = len(key.strip()) == 1 or all(isinstance(item, Text) for item in node.items)
        if node.flow and is_matrix and re.search(r";|\b(?:eye|zeros|ones|diag|blkdiag)\(|\([^()]*,", node.flow.value):
            return node.flow.value
        return [_plain_data(item) for item in node.items]
    # Make the rows of a matrix explicit, so that it is read the same way after it is written.
    return resolve_line_breaks(node, key).value if len(key.strip()) == 1 else node.value


def _declarations(parameters: Node) -> Iterator[tuple[str, Any]]:
    for item in as_items(parameters):
        for name, node in item.pairs if isinstance(item, YamlMapping) else [(item, None)]:
            yield _plain_data(name).strip(), _plain_data(node) if node else "real"


def _change_basis(system: System, rng: random.Random) -> dict[str, Matrix]:
    """Apply a random similarity transformation x = P x̄, where P is a product of a few elementary matrices."""
    n = system.matrices["A"].height
    pairs = [rng.sample(range(n), 2) for _ in range(n + 1 if n > 1 else 0)]
    steps = list[AddMultiple | SwapLines]()
    for i, j in pairs:
        steps += [AddMultiple(i, j, Scalar.of(rng.choice((-2, -1, -1, 1, 1, 2)))), SwapLines(i, rng.randrange(n))]
    P = apply_operations(Matrix.identity(n), steps, on_rows=True) * rng.choice((-1, 1))
    rows, columns = ("EABC", "EABD") if system.time == CONTINUOUS_DISCRETE else ("EAB", "EAC")
    left = {name: inverse(P) @ M if name in rows else M for name, M in system.matrices.items()}
    return {name: M @ P if name in columns else M for name, M in left.items()}
