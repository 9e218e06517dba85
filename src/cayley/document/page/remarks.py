"""Record the remarks that have been made, so that templates do not repeat them."""

from collections import Counter

from cayley.document.page.placeholders import Placeholders
from cayley.reading.case import System


class RemarkLog:
    """Counters of the topics in a document, and of the `steps` in the current derivation."""

    def __init__(self, placeholders: Placeholders) -> None:
        self._placeholders = placeholders
        self._counts: Counter[tuple[System | None, str]] = Counter()
        self._system: System | None = None
        self.steps = 0

    def begin(self, system: System) -> None:
        self._system, self.steps = system, 0

    def next_step(self) -> int:
        self.steps += 1
        return self.steps

    def first(self, topic: str, *, of_system: bool = True) -> bool:
        """Return True only the first time that a topic comes up."""
        return self.count(topic, of_system=of_system) == 1

    def count(self, topic: str, *, of_system: bool = False) -> int:
        """Return how often the topic has come up, including this time."""
        spelt = self._placeholders.replace(topic, lambda formula: "".join(box.text for box in formula.boxes))
        self._counts[key := (self._system if of_system else None, spelt)] += 1
        return self._counts[key]
