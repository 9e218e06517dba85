"""What the writers need to know about an equation's block."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from cayley.output.pandoc import Node

# Pandoc drops the rules of an array, so they travel in its first cell between these marks.
RULES = r"⟦([0-9,]*):([0-9,]*)⟧"
_INNERMOST = re.compile(
    r"(?s)(?P<left>\\left\s*\S{1,2}\s*(?=\\begin))?\\begin\{(?P<name>\w+)\}(?:(?<=array\})\s*\{(?P<sides>(?:[^{}]|\{[^{}]*\})*)\})?"
    r"(?P<body>(?:(?!\\begin).)*?)\\end\{\w+\}(?P<right>\s*\\right\.?)?"
)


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


def with_environments(tex: str, change: Callable[[re.Match[str]], str | None]) -> str:
    """`change` may replace each environment, and sees those inside its body as single words."""
    done: list[str] = []

    def put_aside(found: re.Match[str]) -> str:
        new = change(found)
        whole = found[0] if new is None else (found["left"] or "") + new + (found["right"] or "")
        done.append(restored(whole))
        return f"\ue003{len(done) - 1}\ue003"

    def restored(text: str) -> str:
        return re.sub("\ue003(\\d+)\ue003", lambda word: done[int(word[1])], text)

    count = 1
    while count:
        tex, count = _INNERMOST.subn(put_aside, tex)
    return restored(tex)


def with_marked_rules(tex: str) -> str:
    def marked(array: re.Match[str]) -> str | None:
        name, sides = array["name"].replace("array", "matrix"), re.sub(r"\{.*?\}|[^lcr|]", "", array["sides"] or "")
        columns = [str(len(sides[: bar.start()].replace("|", ""))) for bar in re.finditer(r"\|", sides)]
        rows = [str(i) for i, row in enumerate(array["body"].split(r"\\")) if r"\hline" in row]
        if not (rows or columns) or not name.endswith("matrix"):
            return None
        body = array["body"].replace(r"\hline", "").rstrip().removesuffix(r"\\")
        return rf"\begin{{{name}}}\text{{⟦{','.join(rows)}:{','.join(columns)}⟧}}{body} \end{{{name}}}"

    return with_environments(tex, marked)


def is_short(tex: str) -> bool:
    """Whether a formula in the text is better moved to the next line than broken."""
    return len(re.sub(r"\\[A-Za-z]+", "x", re.sub(r"[\s{}_^]", "", tex))) <= 12
