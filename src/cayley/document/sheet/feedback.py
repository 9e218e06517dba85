"""The data that a student's feedback sheet adds to the worked edition."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.engine.claims.verdicts import Verdict


@dataclass(frozen=True)
class FeedbackRow:
    """One row of the table of marks. `typed` is the student's text."""

    name: str
    typed: str
    status: str
    points: str
    out_of: str


@dataclass(frozen=True)
class Feedback:
    """A student's marks, and the `verdicts` on the student's answers."""

    lines: Sequence[FeedbackRow]
    points: str
    out_of: str
    verdicts: Sequence[Verdict]
