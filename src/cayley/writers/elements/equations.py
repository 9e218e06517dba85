"""What the writers need to know about an equation's block."""

import re
from dataclasses import dataclass

from cayley.document.tree import Document
from cayley.formulas.display import Display
from cayley.formulas.writers.tex import lines_to_tex
from cayley.pandoc.conversion import Node

# A formula in the text of up to so many ems is better moved to the next line than broken.
WIDEST_UNBROKEN = 8.5


@dataclass(frozen=True)
class EquationBlock:
    """It has our `display`, or else the author's `tex`. Either ends in the punctuation that followed it."""

    anchor: str
    number: str
    display: Display | None
    tex: str = ""
    source: str = ""
    is_tagged: bool = False

    @staticmethod
    def of(item: Node, document: Document) -> "EquationBlock":
        (anchor, _, attributes), (paragraph,) = item["c"]
        number, stop, (math,) = dict(attributes).get("number", ""), dict(attributes)["stop"], paragraph["c"]
        if math["t"] == "Formula":
            display = document.ours[math["c"]]
            assert isinstance(display, Display)
            return EquationBlock(anchor, number, display.with_punctuation(stop) if stop else display)
        source = math["c"][1]
        end = re.search(r"\s*\\end\{(?:aligned|gathered)\}$|$", source)
        assert end is not None
        tex = source[: end.start()] + stop.replace(":", "{:}") + end[0]
        return EquationBlock(anchor, number, None, tex, source, bool(dict(attributes).get("tag")))

    @property
    def is_aligned(self) -> bool:
        return self.display is not None and not self.display.is_centred

    @property
    def is_small(self) -> bool:
        return self.display is not None and self.display.is_small

    @property
    def tex_lines(self) -> list[tuple[str, str]]:
        return lines_to_tex(self.display) if self.display else [("", self.tex)]


def is_short(tex: str) -> bool:
    """Whether a formula of the author's is better moved to the next line than broken."""
    return len(re.sub(r"\\[A-Za-z]+", "x", re.sub(r"[\s{}_^]", "", tex))) <= 12
