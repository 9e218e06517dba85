"""Resolve the names in an expression to parameters, variables and constants."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from cayley.algebra.field import functions
from cayley.algebra.field.scalar import ONE, Scalar, variable
from cayley.algebra.models.symbols import is_signal
from cayley.reading.expressions.syntax import Expression, NameExpr
from cayley.reading.expressions.tokens import normalise_name

RESERVED = ("s", "z", "t")
E = functions.exp(ONE)
_CONSTANTS = {"pi": functions.PI, "Pi": functions.PI, "e": E, "i": functions.IMAGINARY, "j": functions.IMAGINARY}
# This maps each spelling of a function to its name in `functions.FUNCTIONS`.
FUNCTION_NAMES = {typed: name for name in functions.FUNCTIONS for typed in (name, name.capitalize())}
FUNCTION_NAMES |= {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}


@dataclass
class DecimalUsage:
    """A record of the decimal numbers that have been read.

    `digits` is the largest number of significant digits, or 0 if there was no decimal. If `name` is set, each decimal
    gets its own symbol for its rounding error, and `count` is the number of those symbols.
    """

    digits: int = 0
    name: str | None = None
    count: int = 0


@dataclass(frozen=True)
class Scope:
    """The declared `names` and the independent `variables` that an expression may use.

    The `dialect` "tex" has one-letter names, and "capitals" has the constants I and E, like SymPy and Mathematica.
    Steps, ramps and impulses are allowed if `time` is set. `blocks` are the names of the blocks of a block diagram.
    `aliases` maps the author's own letters to the variables, such as p to s.
    """

    names: Mapping[str, Scalar] = field(default_factory=dict)
    variables: tuple[str, ...] = ()
    decimals: DecimalUsage = field(default_factory=DecimalUsage)
    dialect: str = ""
    time: Scalar | None = None
    blocks: Collection[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)

    def with_variables(self, *variables: str) -> "Scope":
        return replace(self, variables=self.variables + variables)

    def lookup(self, name: str) -> Scalar | None:
        if name in self.names:
            return self.names[name]
        common = normalise_name(name)
        if len(alike := [x for declared, x in self.names.items() if normalise_name(declared) == common]) == 1:
            return alike[0]
        if common in self.variables:
            return variable(common)
        if (constant := common.lower() if self.dialect == "capitals" and common in "IE" else common) in _CONSTANTS:
            return _CONSTANTS[constant]
        return variable(self.aliases[common]) if self.aliases.get(common) in self.variables else None

    def variable_of(self, name: str) -> str | None:
        """Return the independent variable that the name stands for, or None."""
        value = self.lookup(name)
        return next((x for x in self.variables if value is not None and value == variable(x)), None)

    def variables_in(self, tree: Expression) -> set[str]:
        """Return the independent variables that occur in a syntax tree."""
        return {x for node in tree.walk() if isinstance(node, NameExpr) and (x := self.variable_of(node.text))}

    def is_signal(self, name: str) -> bool:
        value = self.lookup(name)
        return value is not None and any(map(is_signal, value.symbols))
