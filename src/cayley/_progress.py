"""Report the current activity to listeners, so that a timeout can name the analysis that was running."""

from collections.abc import Callable
from dataclasses import dataclass

from cayley._errors import Position


@dataclass(frozen=True)
class Activity:
    name: str
    position: Position


listeners: list[Callable[[Activity], None]] = []


def report_progress(name: str, position: Position) -> None:
    for listener in listeners:
        listener(Activity(name, position))
