"""Convert the numbers and arrays of Python and NumPy to the text and lists of a case file."""

import sys
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Integral, Rational, Real
from typing import Any

from cayley._errors import UnsupportedError

# The letters i and j cannot be used, since they may be parameters.
IMAGINARY_UNIT = "sqrt(-1)"


class FloatText(str):
    """The shortest decimal of a binary float, with the machine `epsilon` of its type."""

    epsilon: Fraction

    @staticmethod
    def of(text: str, x: Any) -> "FloatText":
        number, bits = FloatText(text), {2: 10, 4: 23}.get(getattr(x, "itemsize", 8), 52)
        number.epsilon = Fraction(1, 2**bits)
        return number

    @property
    def is_long(self) -> bool:
        """True if the float needs nearly all the digits of its type, which suggests that it was computed."""
        digits = self.partition("e")[0].replace(".", "").strip("-0")
        return len(digits) >= len(str(self.epsilon.denominator)) - (self.epsilon < 1e-9)


def is_number(value: object) -> bool:
    return isinstance(value, Complex | Decimal) and not isinstance(value, bool)


def format_number(x: Any) -> str:
    """Format a number. A float gets the shortest decimal that identifies it in its own precision."""
    if x != x:
        raise UnsupportedError("found NaN, expected a number")
    if isinstance(x, Integral):
        return str(Decimal(int(x)))
    if isinstance(x, Rational):
        return f"{format_number(x.numerator)}/{format_number(x.denominator)}"
    if not isinstance(x, Real | Decimal):
        imaginary = f"{'-' if x.imag < 0 else '+'}{format_number(abs(x.imag))}*{IMAGINARY_UNIT}"
        return format_number(x.real) + imaginary * bool(x.imag)
    text = _shortest(x).removesuffix(".0") if x else "0"
    return text if isinstance(x, Decimal) else FloatText.of(text, x)


def _shortest(x: Any) -> str:
    """Return the shortest decimal of a float. NumPy's `str` is avoided, since its print options can round."""
    if type(x).__module__ == "numpy" and not isinstance(x, float):
        return str(sys.modules["numpy"].format_float_positional(x, unique=True, trim="-"))
    return repr(float(x)) if isinstance(x, float) else str(x)


def unpack_array(value: Any) -> Any:
    """Convert an array to nested lists. Entries keep their NumPy types, since `float` would add digits to a float32."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if getattr(value, "is_Matrix", False):
        return value.as_explicit().tolist() if hasattr(value, "as_explicit") else value.tolist()
    if is_number(value) or isinstance(value, str) or not hasattr(value, "__array__"):
        return value
    if type(value).__name__ == "MaskedArray" and value.mask.any():
        raise UnsupportedError("found an array with masked entries, expected numbers")
    array = value.__array__()
    if array.ndim:
        return [unpack_array(row) for row in array]
    return array[()] if array.dtype.kind in "iufc" else array.item()
