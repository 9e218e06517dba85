"""Name a number, and show it exactly if it is simple, and then in decimals."""

from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.simple_numbers import is_simple_number
from cayley.answers.values import scalars_in
from cayley.equations.equation import equal
from cayley.equations.functions import Rounded
from cayley.equations.terms import Form, LiteralTerm, Named, Term, Value

MAX_EXACT_SIZE = 130


def coefficient_form(x: Scalar) -> Form:
    """Return the print form of a root or coefficient of a polynomial in x. In z, a negligible one is printed as 0."""
    return "coefficient" if x.generator.name == "z" else "plain"


def with_decimals(label: str, value: Value, digits: int, *formulas: Term) -> Named:
    named = Named(label, LiteralTerm(value, "entries"))
    return Named(label, named.written, equal(named, *formulas, *exact_and_rounded(value, digits)))


def exact_and_rounded(value: Value, digits: int) -> list[Term]:
    entries, exact = list(scalars_in(value)), LiteralTerm(value, "entries")
    if any(x.symbols for x in entries) or all(g == IMAGINARY.generator for x in entries for g in x.generators):
        return [exact]
    has_name = any(
        "ROOT[" in x.key or any(g.kind in (Kind.EXP_SUM, Kind.POWER_SUM) for g in x.generators) for x in entries
    )
    is_short = not has_name and all(
        is_simple_number(x) and x.size < MAX_EXACT_SIZE and all(g.depth < 3 for g in x.generators) for x in entries
    )
    return [*[exact] * is_short, Rounded(value, digits)]
