"""The transfer matrix of a system in its standard form P/d."""

from dataclasses import dataclass, replace

from cayley.algebra import polynomials
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import distinct
from cayley.algebra.linear.elimination import solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import common_denominator, coprime_provided, leading, lowest_terms
from cayley.analyses.answers import Answer, Finding, Trial
from cayley.analyses.steps.model import Pair, datum, feedthrough, system_pencil
from cayley.analyses.steps.rational.descriptor import Regularity, regularity
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import gcd, lcm
from cayley.equations.terms import Named, Term, Written, Zero, add, factored, lift
from cayley.reading.case import System

MOST_SHOWN = 4


@dataclass(frozen=True)
class FromModel:
    """T = N/φ, with N = E_(n-1) s^(n-1) + … + E_0 + φD and E_j = C V_j. `common` is what cancels, if anything does."""

    B: Named
    C: Named
    characteristic: Characteristic
    V: tuple[Named, ...]
    closing: Equation
    E: tuple[Named, ...]
    N: Named
    common: Named | None
    has_feedthrough: bool


@dataclass(frozen=True)
class FromDescriptor:
    """X solves (sE - A)X = B, and `T_is` CX + D."""

    regularity: Regularity
    X: Named
    T_is: Equation


@dataclass(frozen=True)
class StandardForm:
    """T = P/d, with the monic least common denominator. `model` is None if T was given, or is a `descriptor`'s."""

    T: Named
    P: Named
    d: Named
    fraction: Equation
    model: FromModel | None
    assumed: tuple[Scalar, ...]
    descriptor: FromDescriptor | None = None

    @property
    def is_scalar(self) -> bool:
        return self.T.matrix.shape == (1, 1)


def standard_form(system: System, *, full: bool) -> StandardForm:
    if "T" in system.matrices:
        return of_transfer_matrix(datum(system, "T"), system.variable)
    if system.is_descriptor:
        return _of_descriptor(system)
    return of_model(Pair.of(system), datum(system, "C"), feedthrough(system), full=full)


def _of_descriptor(system: System) -> StandardForm:
    x, pencil, B, C, D = (
        system.variable,
        system_pencil(system),
        datum(system, "B"),
        datum(system, "C"),
        feedthrough(system),
    )
    X = given(f"X({x.generator.name})", solve(pencil.matrix, B.matrix), pencil.inv() @ B)
    formula, regular = C @ X + D if D else C @ X, regularity(system)
    T = given(f"T({x.generator.name})", Written(formula.value, "entries"))
    form = of_transfer_matrix(T, x)
    assumed = (*form.assumed, leading(regular.polynomial.scalar, x))
    return replace(form, assumed=assumed, descriptor=FromDescriptor(regular, X, equal(T, formula, T.written)))


def of_transfer_matrix(T: Named, x: Scalar) -> StandardForm:
    of_x = f"({x.generator.name})"
    below = distinct(lowest_terms(entry, x)[1] for entry in T.matrix)
    shown = [factored(p) for p in below if p != 1]
    least = factored(common_denominator(T.matrix, x))
    d = given("d" + of_x, least, *([lcm(shown, x, MOST_SHOWN)] if len(shown) > 1 else []))
    return _standard(T, given("P" + of_x, (d * T).value, d * T), d, None, x)


def of_model(
    pair: Pair, C: Named, D: Named | None, *, full: bool, letter: str = "T", known: Scalar | None = None
) -> StandardForm:
    """`known` is the characteristic polynomial, if it is at hand."""
    x, n, of_x = pair.x, pair.order, f"({pair.x.generator.name})"
    phi = characteristic(pair.A, x, full=full, known=known)
    V = [define(f"V_{n - 1}", pair.B)]
    for j in range(n - 1, 0, -1):
        V.append(define(f"V_{j - 1}", pair.A @ V[-1] + phi.a[j] * pair.B))
    E = [define(f"E_{j}", C @ V[n - 1 - j]) for j in range(n)]
    terms: list[Term] = [E[j] * lift(x**j) if j else E[j] for j in reversed(range(n))]
    N = define("N" + of_x, add([*terms, phi.polynomial * D] if D else terms), form="expanded")
    g = polynomials.gcd([phi.polynomial.scalar, *N.matrix], x)
    entries = [factored(entry) for entry in distinct(N.matrix) if entry]
    common = given("g" + of_x, factored(g), gcd([phi.factors.sides[-1], *entries], x, MOST_SHOWN)) if g != 1 else None
    d = given("d" + of_x, factored(phi.polynomial.scalar / g), phi.polynomial / common if common else phi.polynomial)
    P = given("P" + of_x, N.matrix / g, N / common if common else N)
    closing = equal(pair.A @ V[-1] + phi.a[0] * pair.B, Zero(*pair.B.matrix.shape))
    model = FromModel(pair.B, C, phi, tuple(V), closing, tuple(E[::-1]), N, common, D is not None)
    return _standard(given(letter + of_x, Written(P.matrix / d.scalar, "entries")), P, d, model, x)


def _standard(T: Named, P: Named, d: Named, model: FromModel | None, x: Scalar) -> StandardForm:
    working = (P / d).substituted()
    is_whole = all(c.denominator == 1 and p.den.is_one() for p in (d.scalar, *P.matrix) for c, _ in p.terms())
    fraction = Equation((T, P / d, *[working] * is_whole, T.written), working)
    assumed = coprime_provided(list(P.matrix), d.scalar, x)
    return StandardForm(T, P, d, fraction, model, (*assumed, d.scalar.denominator))


def _over_claimed_denominator(trial: Trial) -> Finding | None:
    """A denominator that is claimed with a constant factor brings the same factor to the numerator."""
    ours = trial.derivation.denominator.scalar
    scale = trial.others.get("denominator", ours) / ours
    if not scale or scale == 1 or scale.depends_on(trial.task.system.variable):
        return None
    return Finding(trial.value == trial.ours * scale, "scaled", true=trial.ours * scale)


def _off_the_fraction(trial: Trial) -> list[Matrix]:
    ours = trial.derivation.denominator.scalar
    return [trial.value * ours - trial.ours * trial.others.get("denominator", ours)]


NUMERATOR = Answer(
    "numerator",
    "the polynomial matrix P(s)",
    "matrix",
    judge=_over_claimed_denominator,
    misses=_off_the_fraction,
    follows="denominator",
)
