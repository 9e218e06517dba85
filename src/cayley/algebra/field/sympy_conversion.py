"""Convert scalars to SymPy expressions. Importing SymPy is slow, so import this module only where it is needed."""

from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar, total, variable
from cayley.algebra.numeric.balls import fraction_parts


def to_sympy(x: Scalar, *, assumptions: bool = False) -> Any:
    images = {generator: _generator(generator, assumptions) for generator in x.generators}

    def polynomial(part: Scalar) -> Any:
        terms = part.terms()
        return sympy.Add(*(sympy.Mul(sympy.Rational(c), *(images[g] ** e for g, e in powers)) for c, powers in terms))

    above, below = polynomial(x.numerator), polynomial(x.denominator)
    if len(x.den) == 1 and any(g.kind is Kind.EXP for g in x.denominator.generators):
        return sympy.Add(*(term / below for term in sympy.Add.make_args(above)))
    return above / below


@lru_cache(maxsize=256)
def _generator(generator: Generator, assumptions: bool) -> Any:
    if generator.kind is Kind.PI:
        return sympy.pi
    if generator.argument is None:
        return sympy.Symbol(generator.name, **({generator.assumption: True} if assumptions else {}))
    argument = to_sympy(generator.argument, assumptions=assumptions)
    constants = [to_sympy(constant, assumptions=assumptions) for constant in generator.constants]
    match generator.kind:
        case Kind.RADICAL:
            scale = to_sympy(generator.argument.denominator, assumptions=assumptions)
            return scale * sympy.root(argument, generator.index)
        case Kind.POWER:
            return constants[0] ** argument
        case Kind.ANGLE:
            return sympy.atan2(constants[1], constants[0])
        case Kind.IMPULSE:
            is_discrete = any(g.kind is Kind.VARIABLE and g.name == "k" for g in generator.symbols)
            return sympy.KroneckerDelta(argument, 0) if is_discrete else sympy.DiracDelta(argument)
        case Kind.STEP:
            return sympy.Heaviside(argument, 1)
        case Kind.ROOT:
            return _named_root(generator)
        case Kind.EXP_SUM | Kind.POWER_SUM:
            x = _unused_symbol(generator)
            mode = sympy.exp(x * argument) if generator.kind is Kind.EXP_SUM else x**argument
            polynomial = sympy.PurePoly(constants[::-1], x)
            return sympy.RootSum._new(polynomial, sympy.Lambda(x, x**generator.position * mode), auto=False)
    return getattr(sympy, generator.kind.name.lower())(argument / generator.index)


def _unused_symbol(generator: Generator) -> Any:
    taken = {symbol.name for symbol in generator.symbols}
    return sympy.Symbol(next(name for length in count(1) if (name := "x" * length) not in taken))


@lru_cache(maxsize=256)
def _named_root(generator: Generator) -> Any:
    """Return the SymPy root nearest to this one, since CRootOf has its own order. Symbolic roots are taken by index.

    CRootOf needs rational coefficients, so it is applied to the norm. If the norm has other coefficients, Cardano's or
    Ferrari's formula is used.
    """
    x = variable("x")
    polynomial = total(c * x**j for j, c in enumerate(generator.constants))
    if len((norm := (1 / polynomial).denominator).generators) == 1:
        candidates = sympy.Poly(to_sympy(norm)).all_roots(radicals=False)
    else:
        candidates = _by_formula(replace(generator, position=0))
    if generator.symbols:
        return candidates[generator.position]
    target = complex(*map(float, fraction_parts(Scalar.generated_by(generator))))

    def distance(root: Any) -> float:
        return abs(complex(root.xreplace({r: r.eval_approx(15) for r in root.atoms(sympy.CRootOf)})) - target)

    return min(candidates, key=distance)


@lru_cache(maxsize=64)
def _by_formula(generator: Generator) -> list[Any]:
    """Solve by radicals. The coefficients are substituted last, since SymPy is fast only with plain symbols."""
    values = [to_sympy(c) for c in generator.constants]
    if len(values) == 4:
        return _by_cardano(*values[:3])
    plain = [c if c.is_Rational else sympy.Dummy() for c in values]
    roots = sympy.roots(sympy.Poly(plain[::-1], sympy.Dummy()), multiple=True)
    if len(roots) < len(values) - 1:
        raise UnsupportedError("a root of degree five or more, with parameters in its polynomial, has no exact name")
    return [root.xreplace(dict(zip(plain, values, strict=True))) for root in roots]


def _by_cardano(c: Any, b: Any, a: Any) -> list[Any]:
    """Return the roots of x³ + ax² + bx + c. If p = 0, the usual cube root may vanish, so the other is used."""
    p, q = sympy.expand(a**2 - 3 * b), sympy.expand(2 * a**3 - 9 * a * b + 27 * c)
    cube = sympy.Piecewise((q, sympy.Eq(p, 0)), ((q + sympy.sqrt(q**2 - 4 * p**3)) / 2, True))
    turns = ((-1 + side * sympy.sqrt(3) * sympy.I) / 2 for side in (1, -1))
    return [-(a + u + p / u) / 3 for u in (turn * sympy.cbrt(cube) for turn in (1, *turns))]


class _TextPrinter(StrPrinter):  # type: ignore[misc]
    """This printer writes 1j and exp(1), so that parameters can be named I and E."""

    def _print_ImaginaryUnit(self, _: Any) -> str:
        return "1j"

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_RootSum(self, expression: Any) -> str:
        return _root_sum(expression)


@lru_cache(maxsize=256)
def _root_sum(expression: Any) -> str:
    """Print a RootSum. If it has parameters, SymPy needs the variable as a third argument."""
    (x,), has_parameters = expression.fun.variables, bool(expression.poly.free_symbols)
    arguments = [expression.poly.as_expr(x), expression.fun, *[x] * has_parameters]
    return f"RootSum({', '.join(map(_TextPrinter().doprint, arguments))})"


def to_text(x: Scalar) -> str:
    """Return x in SymPy's syntax. A long sum is left unsorted, since sorting it would dominate the run time."""
    return sympy_text(to_sympy(x), is_sorted=len(x.num) <= 20)


def sympy_text(expression: Any, *, is_sorted: bool = True) -> str:
    return str(_TextPrinter({"order": None if is_sorted else "none", "full_prec": False}).doprint(expression))


def simplifies_to_zero(x: Scalar) -> bool:
    expression = to_sympy(x, assumptions=True)
    return bool(
        sympy.expand(expression.rewrite(sympy.exp)) == 0
        or sympy.expand(sympy.sqrtdenest(expression)) == 0
        or sympy.simplify(expression) == 0
    )
