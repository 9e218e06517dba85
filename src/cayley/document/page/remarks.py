"""What has been said, so that a template does not repeat itself."""

from collections import Counter

from cayley.document.page.placeholders import Placeholders
from cayley.formulas.parser.templates import PLACEHOLDER
from cayley.reading.case import System


class RemarkLog:
    """`steps` is how many the present derivation has had."""

    def __init__(self, insets: Placeholders) -> None:
        self._insets = insets
        self._said: Counter[tuple[System | None, str]] = Counter()
        self._system: System | None = None
        self.steps = 0

    def begin(self, system: System) -> None:
        self._system, self.steps = system, 0

    def next_step(self) -> int:
        self.steps += 1
        return self.steps

    def first(self, topic: str, *, of_system: bool = True) -> bool:
        """True only once for each topic, so that a remark is not repeated."""
        return self.count(topic, of_system=of_system) == 1

    def count(self, topic: str, *, of_system: bool = False) -> int:
        """How often it has come up, this time included."""
        spelt = PLACEHOLDER.sub(
            lambda found: "".join(box.text for box in self._insets.formulas[int(found[1])].boxes), topic
        )
        self._said[key := (self._system if of_system else None, spelt)] += 1
        return self._said[key]
