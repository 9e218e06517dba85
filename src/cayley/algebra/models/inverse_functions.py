"""Find the real roots of a polynomial, and the arguments at which an elementary function has a given value."""

from dataclasses import dataclass

from cayley.algebra.field.functions import PI, asin, atan, exp, log, root, sin, tan
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.models.domain import Constraint
from cayley.algebra.polynomials import coefficients
from cayley.algebra.regions.cells import real_zeros
from cayley.algebra.roots import roots

W = variable("w")
INVERTIBLE = (Kind.PARAMETER, Kind.SIN, Kind.COS, Kind.RADICAL, Kind.EXP, Kind.LOG, Kind.ATAN, Kind.ASIN)


@dataclass(frozen=True)
class EquationRoot:
    """A root is the equation `left` = `value`, valid under the `constraints`. For an angle it holds modulo 2π."""

    left: Scalar
    value: Scalar
    constraints: tuple[Constraint, ...] = ()
    is_angle: bool = False


def real_roots(p: Scalar, assumed: list[Scalar]) -> list[tuple[Scalar, tuple[Constraint, ...]]] | None:
    """Return each root in `W` with the constraints under which it is real, or None if there is no closed form."""
    if p.symbols == [W.generator]:
        return [(value, ()) for value in real_zeros([p], W)]
    a = coefficients(p, W)
    assumed.append(a[-1])
    if len(a) == 2:
        return [(-a[0] / a[1], ())]
    if len(a) == 3:
        discriminant = (a[1] ** 2 - 4 * a[0] * a[2]) / (4 * a[2] ** 2)
        values = [] if sign(discriminant) == -1 else [value for group in roots(p, W) for value in group.values]
        return [(value, (Constraint(discriminant, "nonnegative"),)) for value in values[::-1]]
    side = sign(power := -a[0] / a[-1])
    if any(a[1:-1]) or side is None:
        return None
    size = root(power * side, len(a) - 1)
    return [(size * side, ())] if len(a) % 2 == 0 else [(-size, ()), (size, ())] if side > 0 else []


def invert_function(g: Generator, value: Scalar) -> list[EquationRoot]:
    """Return the values of the argument at which the generator has this value."""
    if g.kind is Kind.PARAMETER:
        return [EquationRoot(Scalar.generated_by(g), value)]
    (inner,), in_range = g.inputs, _range(g.kind, value)
    if any(constraint.holds is False for constraint in in_range):
        return []
    if g.kind in (Kind.SIN, Kind.COS):
        first = asin(value) if g.kind is Kind.SIN else PI / 2 - asin(value)
        second = _opposite(-first) if g.kind is Kind.SIN else -first
        angles = [first, second] if value**2 != 1 else [first]
        return [EquationRoot(inner, angle, in_range, is_angle=True) for angle in angles]
    if g.kind in (Kind.RADICAL, Kind.EXP):
        return [EquationRoot(inner, value**g.index if g.kind is Kind.RADICAL else log(value) * g.index, in_range)]
    return [EquationRoot(inner, {Kind.LOG: exp, Kind.ATAN: tan, Kind.ASIN: sin}[g.kind](value), in_range)]


def _range(kind: Kind, value: Scalar) -> tuple[Constraint, ...]:
    """Return the constraints under which a function of this kind attains the value."""
    match kind:
        case Kind.SIN | Kind.COS:
            return (Constraint(1 - value**2, "nonnegative"),)
        case Kind.RADICAL | Kind.EXP:
            return (Constraint(value, "nonnegative" if kind is Kind.RADICAL else "positive"),)
        case Kind.ASIN | Kind.ATAN:
            return (Constraint(PI**2 - 4 * value**2, "nonnegative" if kind is Kind.ASIN else "positive"),)
    return ()


def tan_roots(angle: Scalar, value: Scalar) -> list[EquationRoot]:
    """Return the two solutions of tan(angle) = value in one turn."""
    return [EquationRoot(angle, theta, is_angle=True) for theta in (atan(value), _opposite(atan(value)))]


def _opposite(angle: Scalar) -> Scalar:
    return angle - PI if sign(angle) == 1 else angle + PI
