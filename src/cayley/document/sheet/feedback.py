"""What a student's feedback adds to the worked edition."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.engine.claims.verdicts import Verdict


@dataclass(frozen=True)
class FeedbackRow:
    """One cell of the table of answers. `typed` is the student's text."""

    name: str
    typed: str
    status: str
    points: str
    out_of: str


@dataclass(frozen=True)
class Feedback:
    """The `verdicts` take the place of those on the author's claims."""

    lines: Sequence[FeedbackRow]
    points: str
    out_of: str
    verdicts: Sequence[Verdict]
