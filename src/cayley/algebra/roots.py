"""Find the roots of a polynomial. Above degree two they are named roots: generators defined by their polynomial."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.functions import FUNCTIONS, IMAGINARY, MAX_ROOT, real_and_imaginary, root
from cayley.algebra.field.generators import defining_polynomial, named_root, reduce_roots
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.polynomials import coefficients, factorise, inverse_modulo


@dataclass(frozen=True)
class FactorRoots:
    """The root of a linear factor is `centre`, and those of a quadratic `centre` ± `spread`. Others have neither."""

    factor: Scalar
    coefficients: tuple[Scalar, ...]
    multiplicity: int
    centre: Scalar | None = None
    spread: Scalar | None = None

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def count(self) -> int:
        return self.degree * self.multiplicity

    @property
    def values(self) -> list[Scalar]:
        if self.centre is None:
            return [named_root(self.coefficients, number) for number in range(self.degree)]
        return [self.centre] if self.spread is None else [self.centre + self.spread, self.centre - self.spread]

    @property
    def frequency(self) -> Scalar | None:
        """Return ω if the roots are a pair σ ± jω, and otherwise None."""
        if self.centre is None or self.spread is None or real_and_imaginary(self.centre)[1]:
            return None
        real, imaginary = real_and_imaginary(self.spread)
        return None if real else imaginary


def roots(p: Scalar, x: Scalar) -> list[FactorRoots]:
    groups = []
    for factor, multiplicity in factorise(p, x):
        a = coefficients(factor, x)
        centre = -a[-2] / (len(a) - 1) if len(a) <= 3 else None
        spread = root(a[1] ** 2 / 4 - a[0], either_sign=True) if len(a) == 3 else None
        groups.append(FactorRoots(factor, tuple(a), multiplicity, centre, spread))
    return groups


def conjugate(x: Scalar) -> Scalar:
    """Return the complex conjugate, treating parameters as real."""
    images = {IMAGINARY.generator: -IMAGINARY}
    for g in x.generators:
        if g.kind is Kind.ROOT and any(conjugate(c) != c for c in g.constants):
            raise UnsupportedError("the roots of a complex polynomial of degree three or more cannot be taken apart")
        if g.kind is not Kind.ROOT and any(conjugate(part) != part for part in g.inputs):
            images[g] = _conjugate_function(g)
        if g.kind is Kind.ROOT and (side := fraction_parts(Scalar.generated_by(g))[1]):
            images[g] = named_root(g.constants, g.position + (1 if side > 0 else -1))
    return x.replace(images)


def _conjugate_function(g: Generator) -> Scalar:
    """Conjugate a function of a non-real argument, which is therefore off the branch cut of a principal root."""
    argument = conjugate(g.inputs[0])
    if g.kind is Kind.RADICAL:
        return root(argument, g.index) * conjugate(g.inputs[0].denominator)
    if g.kind in (Kind.EXP, Kind.SIN, Kind.COS):
        return FUNCTIONS[g.kind.name.lower()](argument / g.index)
    raise UnsupportedError("this function of a complex number cannot be taken apart")


def complex_parts(x: Scalar) -> tuple[Scalar, Scalar]:
    """Return the real and imaginary parts. Unlike `real_and_imaginary`, this handles complex named roots."""
    other = conjugate(x)
    return (x + other) / 2, (x - other) / (2 * IMAGINARY)


def reduce_to_polynomial(x: Scalar) -> Scalar:
    """Rewrite a quotient in one named root as a polynomial in that root, reduced modulo its defining polynomial."""
    for g in x.denominator.generators:
        if g.kind is Kind.ROOT:
            inverse = inverse_modulo(x.denominator, defining_polynomial(g), Scalar.generated_by(g))
            return reduce_roots(x.numerator * inverse)
    return reduce_roots(x)


def split_sqrt(x: Scalar) -> Scalar:
    """Return √x with a separate radical for each positive parameter, so that it combines with its other powers."""
    outside = ONE
    for f, exponent in x.factors()[1] if x else ():
        g = f.generators[0]
        base, index = (g.inputs[0], 2 * g.index) if g.kind is Kind.RADICAL else (f, 2)
        is_lone = f == Scalar.generated_by(g) and base.generators and base == Scalar.generated_by(base.generators[0])
        if is_lone and base.generators[0].assumption == "positive" and index <= MAX_ROOT:
            outside, x = outside * root(base, index) ** exponent, x / f**exponent
    return outside * root(x)
