"""Define the named functions, such as det and rank, and the special terms that a formula can use."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from cayley.algebra import polynomials
from cayley.algebra.field.calculus import evaluate, substitute
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear import elimination
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.roots import complex_parts
from cayley.algebra.signals import transforms
from cayley.algebra.signals.delays import delay_signal
from cayley.algebra.signals.transforms import TimeDomain
from cayley.equations.terms import CallTerm, ExactOrRounded, KnownTerm, LiteralTerm, Term, Value, lift


def det(term: Term) -> Term:
    return CallTerm("det", elimination.determinant, (term,))


def rank(term: Term) -> Term:
    return CallTerm("rank", lambda matrix: Scalar.of(elimination.rank(matrix)), (term,))


def trace(term: Term) -> Term:
    return CallTerm("tr", Matrix.trace, (term,))


def degree(term: Term, x: Scalar) -> Term:
    return CallTerm("deg", lambda p: Scalar.of(polynomials.degree(p, x)), (term,))


def gcd(terms: Iterable[Term], x: Scalar, shown: int | None = None) -> Term:
    return CallTerm("gcd", lambda *values: polynomials.gcd(values, x), tuple(terms), shown)


def lcm(terms: Iterable[Term], x: Scalar, shown: int | None = None) -> Term:
    return CallTerm("lcm", lambda *values: polynomials.lcm(values, x), tuple(terms), shown)


def real_part(term: Term) -> Term:
    return CallTerm("Re", lambda M: M.map(lambda x: complex_parts(x)[0]), (term,))


def imaginary_part(term: Term) -> Term:
    return CallTerm("Im", lambda M: M.map(lambda x: complex_parts(x)[1]), (term,))


def remainder(term: Term, modulus: Term, x: Scalar) -> Term:
    return CallTerm("mod", lambda p, m: polynomials.remainder(p, m, x), (term, modulus))


def adjugate(term: Term) -> Term:
    return CallTerm("adj", lambda M: elimination.inverse(M) * elimination.determinant(M), (term,))


def transform(term: Term, domain: TimeDomain) -> Term:
    """Return the term for the Laplace or z transform."""
    name = "𝒵" if domain.is_discrete else "ℒ"
    return CallTerm(name, lambda F: F.map(lambda f: transforms.transform(f, domain)), (term,))


def inverse_transform(term: Term, domain: TimeDomain) -> Term:
    return CallTerm(
        "𝒵^-1" if domain.is_discrete else "ℒ^-1", lambda F: transforms.inverse_transform(F, domain), (term,)
    )


def integral(term: Term, end: Term, domain: TimeDomain) -> Term:
    """Return the term for the integral over time from 0 to `end`."""

    def function(F: Matrix, time: Scalar, _: Scalar) -> Matrix:
        return transforms.integral(F, domain).map(lambda f: evaluate(f, domain.time, time))

    return CallTerm("∫", function, (term, end, lift(domain.time)))


@dataclass(frozen=True, eq=False)
class DelayedTerm(Term):
    """This term delays a signal by a. It is printed as a function of t - a, times the unit step at a."""

    term: Term
    delay: Scalar
    time: Scalar

    def evaluate(self) -> Value:
        return self.term.matrix.map(lambda f: delay_signal(f, self.delay, self.time))


@dataclass(frozen=True, eq=False)
class FunctionValue(KnownTerm):
    """This term is a named function at an argument, such as T(2j), with its known value there."""

    letter: str
    argument: Term
    content: Value


@dataclass(frozen=True, eq=False)
class Rounded(KnownTerm):
    """This term is printed in decimals, even on an exact page."""

    content: Value
    digits: int


@dataclass(frozen=True, eq=False)
class MinDigitsTerm(ExactOrRounded):
    """This term gets at least `digits` digits if it is rounded."""

    digits: int

    @property
    def in_decimals(self) -> Term:
        return Rounded(self.value, self.digits)


@dataclass(frozen=True, eq=False)
class BoundTerm(Term):
    """This term is printed with the names of its parameters, and evaluated with their `values`."""

    term: Term
    values: Mapping[Generator, Scalar]

    def evaluate(self) -> Value:
        value = self.term.value
        if isinstance(value, Matrix):
            return value.map(lambda entry: substitute(entry, self.values))
        return substitute(value, self.values)


def leading_minors(M: Matrix) -> list[Term]:
    return [det(LiteralTerm(M.select(range(k), range(k)), "entries")) for k in range(1, M.height + 1)]
