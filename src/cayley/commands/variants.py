"""Drawing one variant of a case, as the text of an ordinary case file."""

import random
import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

import yaml

from cayley._errors import CaseError, Position, problems_of, refusal
from cayley._values import as_text, digits_of
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import inverse
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import Add, Swap, apply
from cayley.analyses.answers import scalars_in
from cayley.analyses.claims.judging import judge
from cayley.analyses.planning import Plan, load_plan, plan_claims
from cayley.analyses.running import run
from cayley.reading.case import PLANAR, CaseFile, System
from cayley.reading.mathematics.matrices import in_rows
from cayley.reading.text.nodes import Items, Node, Pairs, as_items, folded
from cayley.reading.text.source import Source, Text
from cayley.reading.vary import Vary, read_vary

MOST_ATTEMPTS = 400
_REPEATS = "it repeats another variant, so draw from more values"


@dataclass(frozen=True)
class Variant:
    """`problem` identifies what is asked, whoever it is for."""

    attempt: int
    text: str
    problem: str
    answers: dict[str, str]


@dataclass(frozen=True)
class Family:
    file: CaseFile
    vary: Vary
    seed: str

    @staticmethod
    def of(case: Path, seed: str) -> "Family":
        file = load_plan(case).file
        if "vary" not in file.keys:
            raise refusal(Position(str(case)), "this case has no key vary, so there is nothing to draw")
        has_images = any("![" in prose.text.value for prose in (file.prose, file.intro) if prose)
        has_fonts = any(isinstance(font, Path) for font in file.fonts)
        if file.bibliography or has_images or has_fonts or any(block.included for block in file.blocks):
            raise file.keys["vary"].error(
                "a variant is one file by itself, so it cannot have includes, images, font files or a bibliography"
            )
        return Family(file, read_vary(file), seed)

    def draw(self, key: str, student: str | None, taken: Container[str], first: int = 0) -> Variant:
        """Each attempt depends on the seed and the key alone."""
        faults: Counter[str] = Counter()
        for attempt in (first, *range(MOST_ATTEMPTS)):
            try:
                data = self._data(random.Random(f"{self.seed}\n{key}\n{attempt}"))
                plan = self._plan(data, for_a_draw=True)
                problem = _fingerprint(plan)
                fault = _REPEATS if problem in taken else self._fault(plan)
                answers = {} if fault else _answers(self._plan(data))
            except CaseError as error:
                fault = problems_of(error)[0].message
            if not fault:
                return Variant(
                    attempt,
                    self._text(data | ({"student": student.replace("$", r"\$")} if student else {})),
                    problem,
                    answers,
                )
            faults[fault] += 1
        reasons = "; ".join(f"{count} times {fault}" for fault, count in faults.most_common(3))
        raise self.vary.node.error(f"found no variant for {student or key} in {faults.total()} draws: {reasons}")

    def _data(self, rng: random.Random) -> dict[str, Any]:
        data = {key: _plain(node, key) for key, node in self.file.keys.items() if key not in ("vary", "claims")}
        conventions = self.file.conventions
        if "conventions" in data:
            data["conventions"] = {name: value for name, value in vars(conventions).items() if value}
        if self.vary.draw:
            declared = (
                item.pairs if isinstance(item, Pairs) else [(item, None)]
                for item in as_items(self.file.keys["parameters"])
            )
            meanings = {
                _plain(name).strip(): _plain(node) if node else "real" for pairs in declared for name, node in pairs
            }
            data["parameters"] = meanings | {name: str(rng.choice(values)) for name, values in self.vary.draw.items()}
        if self.vary.disguise and (system := self._plan(data).file.system):
            kept = {name: value for name, value in data["system"].items() if folded(name) in ("time", "states")}
            data["system"] = kept | {
                name: [list(map(as_text, row)) for row in M.rows] for name, M in _disguised(system, rng).items()
            }
        return data

    def _text(self, data: dict[str, Any]) -> str:
        text = yaml.dump(
            data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=10**6
        )
        return f"---\n{text}---\n{self.file.prose.text.value}" if self.file.prose else text

    def _plan(self, data: dict[str, Any], *, for_a_draw: bool = False) -> Plan:
        source = Source(str(self.file.path), self._text(data), is_draft=True)
        return load_plan(self.file.path, source=source, for_a_draw=for_a_draw)

    def _fault(self, plan: Plan) -> str | None:
        """The first demand that fails."""
        outcomes = run(plan.tasks)
        for verdict in judge(plan_claims(self.vary.require, plan.tasks), outcomes):
            if not verdict.finding.confirmed:
                return f"require fails for {verdict.claim.name}"
        held = [dict(found) for outcome in outcomes for found in (outcome.task.system.matrices, outcome.values)]
        parts = (part for x in scalars_in(held) for part in (x.numerator, x.denominator))
        sizes = (max(abs(c.numerator), c.denominator) for part in parts for c, _ in part.terms())
        is_too_large = self.vary.largest and max(sizes, default=0) > self.vary.largest
        return f"a number passes largest: {self.vary.largest}" if is_too_large else None


def _answers(plan: Plan) -> dict[str, str]:
    return {
        f"{outcome.task.id}.{name}": "" if value is None else as_text(value, digits_of(outcome.task))
        for outcome in run(plan.tasks)
        for name, value in outcome.values.items()
    }


class _Dumper(yaml.SafeDumper):
    """Like the reader, it takes no scalar for a number or a truth value, and so need not quote any."""

    yaml_implicit_resolvers = {}  # noqa: RUF012


def _plain(node: Node, key: str = "") -> Any:
    if isinstance(node, Pairs):
        return {inner.value: _plain(value, inner.value) for inner, value in node.pairs}
    if isinstance(node, Items):
        # YAML cuts [0, 1; 2, 3] and [eye(2), zeros(2, 1)] at the wrong places, so those are kept as text.
        is_matrix = len(key.strip()) == 1 or all(isinstance(item, Text) for item in node.items)
        if node.flow and is_matrix and re.search(r";|\b(?:eye|zeros|ones|diag|blkdiag)\(|\([^()]*,", node.flow.value):
            return node.flow.value
        return [_plain(item) for item in node.items]
    # A matrix keeps the rows that it was read to have.
    return in_rows(node, key).value if len(key.strip()) == 1 else node.value


def _fingerprint(plan: Plan) -> str:
    asked = [(list(task.system.matrices.items()), list(scalars_in(list(task.options.values())))) for task in plan.tasks]
    return sha256(repr(asked).encode()).hexdigest()[:16]


def _disguised(system: System, rng: random.Random) -> dict[str, Matrix]:
    """After x = P x̄, where P is a product of a few elementary matrices."""
    n = system.matrices["A"].height
    pairs = [rng.sample(range(n), 2) for _ in range(n + 1 if n > 1 else 0)]
    steps = [
        step
        for i, j in pairs
        for step in (Add(i, j, Scalar.of(rng.choice((-2, -1, -1, 1, 1, 2)))), Swap(i, rng.randrange(n)))
    ]
    P = apply(Matrix.identity(n), steps, on_rows=True) * rng.choice((-1, 1))
    rows, columns = ("EABC", "EABD") if system.time == PLANAR else ("EAB", "EAC")
    left = {name: inverse(P) @ M if name in rows else M for name, M in system.matrices.items()}
    return {name: M @ P if name in columns else M for name, M in left.items()}
