"""What stands in the Markdown only as a number: our formulas and the drawings."""

from dataclasses import dataclass, field

from cayley.document.figures.drawing import Drawing
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.formulas.nodes import Name
from cayley.formulas.parser.templates import placeholder_for


@dataclass(frozen=True)
class Formula:
    """It says what the `introduced` names stand for. One that `is_from_template` comes from a template.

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

    def figure(self, drawing: Drawing) -> int:
        """Its number among the drawings."""
        self.drawings.append(drawing)
        return len(self.drawings)
