"""The author's formulas in a document, as Typst and as MathML. Our own formulas never come here."""

from collections.abc import Callable

from cayley._errors import TypesetError
from cayley.formulas.author.writers.mathml import to_mathml
from cayley.formulas.author.writers.typst import to_typst
from cayley.formulas.errors import FormulaError
from cayley.formulas.parser.grammar import parse
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import descendants, node


def with_typst(blocks: list[Node]) -> list[Node]:
    """Each Math node is changed, in place, into its markup."""
    return _written(blocks, "typst", to_typst)


def with_mathml(blocks: list[Node]) -> list[Node]:
    return _written(blocks, "html", to_mathml)


def _written(blocks: list[Node], language: str, write: Callable[..., str]) -> list[Node]:
    for item in [item for item in descendants(blocks) if item["t"] == "Math"]:
        kind, tex = item["c"]
        try:
            item |= node("RawInline", [language, write(parse(tex), is_display=kind["t"] == "DisplayMath")])
        except FormulaError as error:
            raise TypesetError(f"the formula {tex[:60]} cannot be set: {error}") from None
    return blocks
