"""Evaluate a syntax tree exactly, within the limits on size."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction

from cayley._errors import UnsupportedError
from cayley.algebra.field.functions import FUNCTIONS, exp, power
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.rounding import slack
from cayley.reading.mathematics.limits import MAX_DIGITS, check_argument, check_power, check_product
from cayley.reading.mathematics.outlines import VALUE_ONLY, Outline, Pruning
from cayley.reading.mathematics.scope import E, Scope
from cayley.reading.mathematics.signals import SIGNALS, WORDS, is_linear
from cayley.reading.mathematics.syntax import (
    Call,
    Chain,
    Expression,
    Group,
    Name,
    Number,
    Power,
    Signed,
    SingularityFunction,
)
from cayley.reading.text.source import Text


@dataclass(frozen=True)
class Evaluator:
    """The evaluator of trees that were parsed from `text`. If `is_exact` is true, no decimal counts as rounded."""

    text: Text
    scope: Scope
    pruning: Pruning = VALUE_ONLY
    is_exact: bool = False

    def value(self, node: Expression) -> Scalar:
        return self.outline(node).value

    def outline(self, node: Expression) -> Outline:
        match node:
            case Number():
                return Outline(self._number(node))
            case Name() if (value := self.scope.meaning(node.text)) is not None:
                return Outline(value)
            case Group():
                return self.outline(node.inner)
            case Signed():
                inner = self.outline(node.operand)
                return self.pruning.outline(-inner.value, "~", inner) if node.sign == "-" else inner
            case Chain():
                total = self.outline(node.operands[0].node)
                for part in node.operands[1:]:
                    total = self._combined(total, part.operator or "*", self.outline(part.node), part.position)
                return total
            case Power():
                return self._power(node)
            case Call():
                argument = self.value(node.argument)
                with self._reported_at(node.start):
                    return Outline(check_power(FUNCTIONS[node.function](check_argument(argument))))
            case SingularityFunction():
                return Outline(self._signal(node))
        raise self.text.error("found a matrix here, expected a scalar", node.start)

    @contextmanager
    def _reported_at(self, position: int) -> Iterator[None]:
        try:
            yield
        except ZeroDivisionError:
            raise self.text.error("this divides by zero", position) from None
        except UnsupportedError as error:
            raise self.text.error(str(error), position) from None

    def _combined(self, left: Outline, sign: str, right: Outline, position: int) -> Outline:
        a, b = left.value, right.value
        with self._reported_at(position):
            if sign == "/" and is_zero(b):
                raise ZeroDivisionError
            if sign in "*/" or a.den != b.aligned(a)[0].den:
                check_product(a, b)
            value = check_power(a + b if sign == "+" else a - b if sign == "-" else a / b if sign == "/" else a * b)
            return self.pruning.outline(value, sign, left, right)

    def _power(self, node: Power) -> Outline:
        """The 0.5 of a^0.5 is exact, but the rate of e^(-0.5t) may be rounded."""
        base = self.outline(node.base)
        exponent = (self if base.value == E else replace(self, is_exact=True)).outline(node.exponent)
        with self._reported_at(node.position):
            if base.value == E:
                return Outline(exp(check_argument(exponent.value)))
            check_power(base.value, max((abs(c.numerator) for c, _ in exponent.value.terms()), default=1))
            value = check_power(power(base.value, check_argument(exponent.value)))
            is_whole = exponent.value.integer is not None
            return self.pruning.outline(value, "^", base, exponent) if is_whole else Outline(value)

    def _number(self, node: Number) -> Scalar:
        if "/" in node.text:
            return Scalar.of(Fraction(node.text))
        mantissa, _, exponent = node.text.lower().partition("e")
        if len(mantissa) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
            raise self.text.error(f"this number passes the limit of {MAX_DIGITS} digits", node.start)
        number = Fraction(mantissa) * Fraction(10) ** int(exponent or 0)
        seen, places = self.scope.decimals, len(mantissa.partition(".")[2])
        if number.denominator != 1:
            seen.digits = max(seen.digits, len(mantissa.replace(".", "").strip("0")))
        if not (places and seen.name) or self.is_exact:
            return Scalar.of(number)
        seen.count += 1
        return slack(f"{seen.name}{seen.count}") * Fraction(10) ** (int(exponent or 0) - places) / 2 + number

    def _signal(self, node: SingularityFunction) -> Scalar:
        """A delay is exact. Brackets that hold no delay are a factor, as in step(2)."""
        name, time = node.name, self.scope.time
        assert time is not None
        argument = replace(self, is_exact=True).value(node.argument) if node.argument else time
        # The powers of a continuous system's A are in k too.
        time = variable("k") if argument.depends_on(variable("k")) else time
        if node.argument and (not argument.depends_on(time) or (name in WORDS and not is_linear(argument, time))):
            if name not in WORDS:
                raise self.text.error(f"expected an argument such as {time.generator.name} - 2", node.argument.start)
            advice = f"write {name}({time.generator.name} - a) for a delay, and * for a product"
            self.text.warn(f"this was read as the {name} times what is in brackets; {advice}", node.start)
            factor = self.outline(node.argument)
            return self._combined(Outline(SIGNALS[name](time, time)), "*", factor, node.start).value
        with self._reported_at(node.start):
            return SIGNALS[name](check_argument(argument), time)
