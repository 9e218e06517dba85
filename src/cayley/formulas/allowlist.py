"""The author's mathematics. Only commands that every output keeps, and that can read or run nothing, get through."""

from cayley.formulas.errors import FormulaError
from cayley.formulas.parser.grammar import MAX_DEPTH, parse
from cayley.formulas.writers.tex import to_tex

MAX_FORMULA = 20_000


def normalise_formula(source: str) -> str:
    """The TeX that the writers get. It is written from the tree, and is empty if the formula is."""
    _check_length(source, MAX_FORMULA)
    tex = to_tex(parse(source, MAX_DEPTH))
    _check_length(tex, 5 * MAX_FORMULA)
    return tex


def _check_length(tex: str, limit: int) -> None:
    if len(tex) > limit:
        raise FormulaError(
            "$", f"with its macros written out, a formula passes the limit of {MAX_FORMULA:,} characters"
        )
