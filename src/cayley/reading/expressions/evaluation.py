"""Evaluate a syntax tree exactly, within the limits on size."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from cayley.algebra.field.functions import FUNCTIONS, exp, power
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.numeric.rounding_errors import slack
from cayley.reading.expressions import syntax
from cayley.reading.expressions.limits import MAX_DIGITS, check_argument, check_power, check_product
from cayley.reading.expressions.scope import E, Scope
from cayley.reading.expressions.signals import SIGNAL_WORDS, SIGNALS, is_affine
from cayley.reading.expressions.value_tree import VALUE_ONLY, PruningRule, ValueTree
from cayley.reading.text.nodes import errors_at
from cayley.reading.text.source import Text


@dataclass(frozen=True)
class Evaluator:
    """An evaluator of syntax trees parsed from `text`. If `is_exact` is true, no decimal counts as rounded."""

    text: Text
    scope: Scope
    pruning: PruningRule = VALUE_ONLY
    is_exact: bool = False

    def value(self, node: syntax.Expression) -> Scalar:
        return self.evaluate(node).value

    def evaluate(self, node: syntax.Expression) -> ValueTree:
        match node:
            case syntax.NumberExpr():
                return ValueTree(self._number(node))
            case syntax.NameExpr() if (value := self.scope.lookup(node.text)) is not None:
                return ValueTree(value)
            case syntax.GroupExpr():
                return self.evaluate(node.inner)
            case syntax.UnaryExpr():
                inner = self.evaluate(node.operand)
                return self.pruning.build(-inner.value, "~", inner) if node.sign == "-" else inner
            case syntax.ChainExpr():
                return self.fold(node, map(self.evaluate, node.children))
            case syntax.PowerExpr():
                return self._power(node)
            case syntax.CallExpr():
                argument = self.value(node.argument)
                with errors_at(self.text, node.start):
                    return ValueTree(check_power(FUNCTIONS[node.function](check_argument(argument))))
            case syntax.SignalExpr():
                return ValueTree(self._signal(node))
        raise self.text.error("found a matrix here, expected a scalar", node.start)

    def fold(self, node: syntax.ChainExpr, values: Iterator[ValueTree]) -> ValueTree:
        """Combine the `values` of the operands of a sum or a product, from left to right."""
        total = next(values)
        for part, value in zip(node.operands[1:], values, strict=True):
            total = self._combine(total, part.operator or "*", value, part.position)
        return total

    def _combine(self, left: ValueTree, op: str, right: ValueTree, position: int) -> ValueTree:
        a, b = left.value, right.value
        with errors_at(self.text, position):
            if op == "/" and is_zero(b):
                raise ZeroDivisionError
            if op in "*/" or a.den != b.unify(a)[0].den:
                check_product(a, b)
            value = check_power(a + b if op == "+" else a - b if op == "-" else a / b if op == "/" else a * b)
            return self.pruning.build(value, op, left, right)

    def _power(self, node: syntax.PowerExpr) -> ValueTree:
        """Evaluate a power. The 0.5 of a^0.5 is exact, but the rate of e^(-0.5t) may be a rounded number."""
        base = self.evaluate(node.base)
        exponent = (self if base.value == E else replace(self, is_exact=True)).evaluate(node.exponent)
        with errors_at(self.text, node.position):
            if base.value == E:
                return ValueTree(exp(check_argument(exponent.value)))
            check_power(base.value, max((abs(c.numerator) for c, _ in exponent.value.terms()), default=1))
            value = check_power(power(base.value, check_argument(exponent.value)))
            is_integer = exponent.value.integer is not None
            return self.pruning.build(value, "^", base, exponent) if is_integer else ValueTree(value)

    def _number(self, node: syntax.NumberExpr) -> Scalar:
        if "/" in node.text:
            return Scalar.of(Fraction(node.text))
        mantissa, _, exponent = node.text.lower().partition("e")
        if len(mantissa) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
            raise self.text.error(f"this number passes the limit of {MAX_DIGITS} digits", node.start)
        number = Fraction(mantissa) * Fraction(10) ** int(exponent or 0)
        usage, places = self.scope.decimals, len(mantissa.partition(".")[2])
        if number.denominator != 1:
            usage.digits = max(usage.digits, len(mantissa.replace(".", "").strip("0")))
        if not (places and usage.name) or self.is_exact:
            return Scalar.of(number)
        usage.count += 1
        return slack(f"{usage.name}{usage.count}") * Fraction(10) ** (int(exponent or 0) - places) / 2 + number

    def _signal(self, node: syntax.SignalExpr) -> Scalar:
        """Evaluate a step, ramp or impulse. Its delay is exact. Brackets with no delay, as in step(2), are a factor."""
        name, time = node.name, self.scope.time
        assert time is not None
        argument = replace(self, is_exact=True).value(node.argument) if node.argument else time
        # A continuous system can have signals in k too, in the powers of A.
        time = variable("k") if argument.depends_on(variable("k")) else time
        is_factor = not argument.depends_on(time) or (name in SIGNAL_WORDS and not is_affine(argument, time))
        if node.argument and is_factor:
            if name not in SIGNAL_WORDS:
                raise self.text.error(f"expected an argument such as {time.generator.name} - 2", node.argument.start)
            advice = f"write {name}({time.generator.name} - a) for a delay, and * for a product"
            self.text.warn(f"this was read as the {name} times what is in brackets; {advice}", node.start)
            factor = self.evaluate(node.argument)
            return self._combine(ValueTree(SIGNALS[name](time, time)), "*", factor, node.start).value
        with errors_at(self.text, node.start):
            return SIGNALS[name](check_argument(argument), time)
