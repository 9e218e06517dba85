"""What is being worked on, for whoever has to say so when the time is up."""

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
