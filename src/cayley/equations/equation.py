"""Define equations. Each is checked when it is created, so a template receives only checked equations."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cayley._errors import CheckError
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import EliminationStep, elementary_matrix
from cayley.algebra.numeric.approximation import are_close
from cayley.equations.terms import Form, LiteralTerm, Named, Operand, Term, Value, as_matrix, lift


def are_equal(a: Value, b: Value) -> bool:
    if isinstance(a, Scalar) and isinstance(b, Scalar):
        return is_zero(a - b)
    return isinstance(a, Matrix) and a == b


@dataclass(frozen=True, eq=False)
class Equation:
    """An equation is a chain of equal sides. The printer may omit the side `working` if it would fill the page.

    >>> equal(lift(2) + 2, 5)
    Traceback (most recent call last):
    cayley._errors.CheckError: side 2 of an equation differs from its first side
    """

    sides: tuple[Term, ...]
    working: Term | None = None
    shows_result: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        for number, side in enumerate(self.sides[1:], 2):
            if not are_equal(self.sides[0].value, side.value):
                subject = next((f" for {side.label}" for side in self.sides if isinstance(side, Named)), "")
                raise CheckError(f"side {number} of an equation{subject} differs from its first side")

    @property
    def value(self) -> Value:
        return self.sides[0].value

    @property
    def ends(self) -> "Equation":
        """Return the equation of the first and the last side."""
        return Equation((self.sides[0], self.sides[-1]))


class ModelEquation(Equation):
    """This equation belongs to a model and is not an identity, so its analysis must check it by other means."""

    def __post_init__(self) -> None:
        pass


@dataclass(frozen=True, eq=False)
class ApproximateEquation(Equation):
    """This equation holds to `AGREEMENT_DIGITS`. A side near zero is measured against the numbers in `scale`."""

    scale: Sequence[Scalar] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        first, *others = (as_matrix(side.value) for side in self.sides)
        if not all(are_close(first, other, self.scale) for other in others):
            raise CheckError("the sides of an equation in long decimals differ")

    @property
    def ends(self) -> "ApproximateEquation":
        return ApproximateEquation((self.sides[0], self.sides[-1]), scale=self.scale)


@dataclass(frozen=True, eq=False)
class Nonzero:
    """An equation whose value is checked to be non-zero."""

    equation: Equation

    def __post_init__(self) -> None:
        value = self.equation.value
        if value.is_zero if isinstance(value, Matrix) else is_zero(value):
            raise CheckError("a quantity that must not vanish is zero")


@dataclass(frozen=True, eq=False)
class Reduction:
    """A reduction checks each elimination step as a product with an elementary matrix. The `marks` are boxed."""

    steps: tuple[EliminationStep, ...]
    marks: tuple[tuple[int, int], ...] = ()
    column_rules: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        matrix = self.steps[0].before
        for step in self.steps:
            matrix = elementary_matrix(step) @ matrix if step.on_rows else matrix @ elementary_matrix(step)
        if matrix != self.steps[-1].after:
            raise CheckError("an elementary operation does not give the matrix that follows it")


def ends(item: Named | Equation | Nonzero) -> Equation | Nonzero:
    """Return name = value, without the sides in between."""
    if isinstance(item, Nonzero):
        return replace(item, equation=item.equation.ends)
    if isinstance(item, Named):
        return item.definition.ends if item.definition else Equation((item, item.written))
    return item.ends


def without_result(item: Named | Equation) -> Equation:
    """Return the equation with its last side hidden, for a result that the answer is about to show."""
    equation = item if isinstance(item, Equation) else item.definition
    assert equation is not None
    return replace(equation, shows_result=False)


def equal(*sides: Operand) -> Equation:
    return Equation(tuple(map(lift, sides)))


def work_out(formula: Term, *then: Operand, form: Form = "plain") -> Equation:
    """Return formula = substitution = result, followed by any further sides."""
    working = formula.substituted()
    return Equation((formula, working, LiteralTerm(formula.value, form), *map(lift, then)), working)


def given(label: str, written: Value | LiteralTerm, *formulas: Term) -> Named:
    """Name a value: label = formulas = value."""
    named = Named(label, written if isinstance(written, LiteralTerm) else LiteralTerm(written))
    return replace(named, definition=Equation((named, *formulas, named.written)))


def define(label: str, formula: Term, written: LiteralTerm | None = None, *, form: Form = "plain") -> Named:
    """Name the value of a formula: label = formula = substitution = result.

    >>> a = given("a", Scalar.of(3))
    >>> define("b", a**2 + 1).scalar.integer
    10
    """
    working = formula.substituted()
    if written is None:
        written = working if isinstance(working, LiteralTerm) and form == "plain" else LiteralTerm(formula.value, form)
    named = Named(label, written)
    return replace(named, definition=Equation((named, formula, working, written), working))
