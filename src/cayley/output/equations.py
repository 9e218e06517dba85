"""What the writers need to know about an equation's block."""

import re
from dataclasses import dataclass

from cayley.output.pandoc import Node

# Pandoc drops the rules of an array, so they travel in its first cell between these marks.
RULES = r"⟦([0-9,]*):([0-9,]*)⟧"


@dataclass(frozen=True)
class EquationBlock:
    anchor: str
    number: str
    tex: str
    is_small: bool
    is_authors: bool
    tallest: int

    @staticmethod
    def of(item: Node) -> "EquationBlock":
        (anchor, classes, attributes), (paragraph,) = item["c"]
        number, tallest = dict(attributes).get("number", ""), int(dict(attributes).get("tallest", 0))
        return EquationBlock(
            anchor, number, paragraph["c"][0]["c"][1], "small" in classes, "author" in classes, tallest
        )

    @property
    def is_aligned(self) -> bool:
        return self.tex.startswith("\\begin{aligned}\n") and not self.is_authors

    @property
    def lines(self) -> list[tuple[str, list[str]]]:
        """Each line's left part, and its right part in pieces between which it may wrap. The author's is one piece."""
        if self.is_authors:
            return [("", [self.tex])]
        body = re.sub(r"\\(begin|end)\{(aligned|gathered)\}", "", self.tex).strip("\n")
        rows = (row.rpartition("&\n") for row in body.split(" \\\\\n"))
        return [(left.strip(), right.split("\n")) for left, _, right in rows]


def with_marked_rules(tex: str) -> str:
    def mark(array: re.Match[str]) -> str:
        columns = [str(len(array[1][: bar.start()].replace("|", ""))) for bar in re.finditer(r"\|", array[1])]
        rows = [str(i) for i, row in enumerate(array[2].split(r"\\")) if r"\hline" in row]
        if not rows and not columns:
            return array[0]
        body = array[2].replace(r"\hline", "")
        return rf"\begin{{matrix}}\text{{⟦{','.join(rows)}:{','.join(columns)}⟧}}{body}\end{{matrix}}"

    return re.sub(r"(?s)\\begin\{array\}\s*\{([lcr|]*)\}(.*?)\\end\{array\}", mark, tex)


def is_short(tex: str) -> bool:
    """Whether a formula in the text is better moved to the next line than broken."""
    return len(re.sub(r"\\[A-Za-z]+", "x", re.sub(r"[\s{}_^]", "", tex))) <= 12
