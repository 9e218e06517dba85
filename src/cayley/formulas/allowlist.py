"""Accept an author's formula only if every output format can show its commands, and no command can read a file or run
code.
"""

from cayley.formulas.errors import FormulaError
from cayley.formulas.parser.grammar import MAX_DEPTH, parse
from cayley.formulas.writers.tex import to_tex

MAX_FORMULA = 20_000


def normalise_formula(source: str) -> str:
    """Parse the formula and return the TeX that is generated from its tree. An empty formula gives an empty string."""
    _check_length(source, MAX_FORMULA)
    tex = to_tex(parse(source, MAX_DEPTH))
    _check_length(tex, 5 * MAX_FORMULA)
    return tex


def _check_length(tex: str, limit: int) -> None:
    if len(tex) > limit:
        raise FormulaError(
            "$", f"with its macros written out, a formula passes the limit of {MAX_FORMULA:,} characters"
        )
