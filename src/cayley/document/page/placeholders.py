"""The generated formulas and drawings, which the Markdown refers to only by number."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cayley.document.figures.drawing import Drawing
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.formulas.nodes import Name
from cayley.formulas.parser.templates import PLACEHOLDER, placeholder_for


@dataclass(frozen=True)
class Formula:
    """A generated formula, which defines the `introduced` names.

    In one that `is_claimed`, a name may have the value that a claim gives it.
    """

    content: Box | Display
    introduced: tuple[Name, ...] = ()
    is_rounded: bool = False
    is_from_template: bool = False
    is_claimed: bool = False

    @property
    def boxes(self) -> list[Box]:
        return self.content.boxes if isinstance(self.content, Display) else [self.content]


@dataclass
class Placeholders:
    formulas: list[Formula] = field(default_factory=list)
    drawings: list[Drawing] = field(default_factory=list)

    def formula(self, formula: Formula) -> str:
        self.formulas.append(formula)
        return placeholder_for(len(self.formulas) - 1)

    def formulas_in(self, markdown: str) -> list[Formula]:
        return [self.formulas[int(number)] for number in PLACEHOLDER.findall(markdown)]

    def replace(self, markdown: str, write: Callable[[Formula], str]) -> str:
        return PLACEHOLDER.sub(lambda match: write(self.formulas[int(match[1])]), markdown)

    def figure(self, drawing: Drawing) -> int:
        """Add a drawing, and return its number."""
        self.drawings.append(drawing)
        return len(self.drawings)
