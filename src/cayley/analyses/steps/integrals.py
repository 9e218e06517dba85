"""Closed-form antiderivatives, each checked by differentiation."""

from contextlib import suppress

from cayley._errors import CaseError, UnsupportedError
from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.scalar import Scalar, total, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.transforms import TimeDomain, integral
from cayley.equations.terms import CallTerm, Term, Value, lift
from cayley.reading.expressions.reader import read_expression
from cayley.reading.expressions.scope import Scope
from cayley.reading.text.source import Source, Text

TAU = variable("τ")


def antiderivative(f: Scalar, *, by_transforms_only: bool = False) -> Scalar:
    """Integrate f with respect to τ, by the Laplace transform if possible and otherwise with SymPy."""
    for method in (_by_transforms, _by_sympy)[: 2 - by_transforms_only]:
        with suppress(UnsupportedError, CaseError):
            if is_zero(derivative(F := method(f), TAU) - f):
                return F
    from cayley.algebra.field.sympy_conversion import to_text

    raise UnsupportedError(f"found no closed form for the integral of {to_text(f)[:200]}")


def _by_transforms(f: Scalar) -> Scalar:
    if any(g.depth > 1 or (g.inputs and derivative(g.inputs[0], TAU).depends_on(TAU)) for g in f.generators):
        raise UnsupportedError
    domain = TimeDomain(TAU, variable("s"))
    return total(c * integral(Matrix([[basic]]), domain)[0, 0] for basic, c in domain.parts(domain.expand_phases(f)))


def _by_sympy(f: Scalar) -> Scalar:
    import sympy

    from cayley.algebra.field.sympy_conversion import sympy_text, to_sympy

    expression = sympy.powsimp(sympy.expand(to_sympy(f), power_exp=False, deep=False))
    text = sympy_text(sympy.integrate(expression, to_sympy(TAU), conds="none", meijerg=False, heurisch=False))
    names = {g.name: Scalar.generated_by(g) for g in (*f.symbols, TAU.generator)}
    return read_expression(Text(text, Source("", text, is_draft=True), 0), Scope(names))


def definite_integral(integrand: Term, start: Scalar, end: Scalar, value: Value | None = None) -> Term:
    """Return the integral over τ as a term. Pass `value` if it is already known by another method."""

    def one(f: Scalar) -> Scalar:
        F = antiderivative(f)
        return evaluate(F, TAU, end) - evaluate(F, TAU, start)

    def function(f: Value, *_: Value) -> Value:
        return value if value is not None else f.map(one) if isinstance(f, Matrix) else one(f)

    return CallTerm("∫", function, (integrand, lift(end), lift(TAU), lift(start)))
