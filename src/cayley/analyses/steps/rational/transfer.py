"""The transfer matrix of a system in its standard form P/d."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Protocol

from cayley.algebra import polynomials
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import distinct
from cayley.algebra.linear.elimination import solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import common_denominator, coprimeness_conditions, leading, lowest_terms
from cayley.analyses.declaration import Answer, ClaimContext
from cayley.analyses.steps.rational.descriptor import RegularityTest, regularity_test
from cayley.analyses.steps.rational.divisors import decisive_first
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.resolvent import ResolventSteps, resolvent_steps
from cayley.analyses.steps.state_space import Pair, feedthrough, named_matrix, system_pencil
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import gcd, lcm
from cayley.equations.terms import LiteralTerm, Named, Term, Zero, add, expanded, factored, lift
from cayley.reading.case import System

MAX_SHOWN = 4


@dataclass(frozen=True)
class AdjugateRecursion:
    """The recursion V_(n-1) = B, V_(j-1) = AV_j + a_j B, which gives the numerator coefficients E_j = CV_j."""

    V: tuple[Named, ...]
    closing: Equation
    E: tuple[Named, ...]


@dataclass(frozen=True)
class TransferSteps:
    """The working for T = N/φ from a state model, by the recursion, the resolvent or a companion form."""

    pair: Pair
    other: Named  # C, or B for a dual pair.
    D: Named | None
    characteristic: CharacteristicSteps
    sums: AdjugateRecursion | None
    resolvent: ResolventSteps | None
    Y: Named  # The solution of (sI - A)Y = φB, or of Y(sI - A) = φC for a dual pair.
    N: Named
    whole: Equation  # T before cancellation.
    common: Named | None  # The factor that cancels.


@dataclass(frozen=True)
class DescriptorSteps:
    """The working for T = CX + D of a descriptor system, where (sE - A)X = B."""

    regularity: RegularityTest
    X: Named
    T_equation: Equation


@dataclass(frozen=True)
class StandardForm:
    """A transfer matrix as T = P/d, where d is the monic least common denominator of its entries."""

    T: Named
    P: Named
    d: Named
    fraction: Equation
    model: TransferSteps | None  # None if T was given, or comes from a descriptor system.
    assumed: tuple[Scalar, ...]
    descriptor: DescriptorSteps | None = None

    @property
    def is_scalar(self) -> bool:
        return self.T.matrix.shape == (1, 1)

    def in_lowest_terms(self, x: Scalar) -> Equation:
        """Return the check that d and the entries of P have no common factor."""
        listed = decisive_first([self.d.scalar, *filter(None, self.P.matrix)], lambda items: polynomials.gcd(items, x))
        return equal(gcd(listed.polynomials, x, listed.count), 1)


def standard_form(system: System, *, full: bool, method: str = "auto") -> StandardForm:
    if "T" in system.matrices:
        return _from_transfer_matrix(named_matrix(system, "T"), system.variable)
    if system.is_descriptor:
        return _from_descriptor(system)
    return transfer_of_model(Pair.of(system), named_matrix(system, "C"), feedthrough(system), full=full, method=method)


def _from_descriptor(system: System) -> StandardForm:
    x, pencil = system.variable, system_pencil(system)
    B, C, D = named_matrix(system, "B"), named_matrix(system, "C"), feedthrough(system)
    X = given(f"X({x.generator.name})", solve(pencil.matrix, B.matrix), pencil.inv() @ B)
    formula, regular = C @ X + D if D else C @ X, regularity_test(system)
    T = given(f"T({x.generator.name})", LiteralTerm(formula.value, "entries"))
    form = _from_transfer_matrix(T, x)
    assumed = (*form.assumed, leading(regular.polynomial.scalar, x))
    return replace(form, assumed=assumed, descriptor=DescriptorSteps(regular, X, equal(T, formula, T.written)))


def _from_transfer_matrix(T: Named, x: Scalar) -> StandardForm:
    of_x = f"({x.generator.name})"
    den = distinct(lowest_terms(entry, x)[1] for entry in T.matrix)
    shown = [factored(p) for p in den if p != 1]
    least = factored(common_denominator(T.matrix, x))
    d = given("d" + of_x, least, *([lcm(shown, x, MAX_SHOWN)] if len(shown) > 1 else []))
    return _standard(T, given("P" + of_x, (d * T).value, d * T), d, None, x)


def transfer_of_model(
    pair: Pair,
    C: Named,
    D: Named | None,
    *,
    full: bool,
    method: str = "auto",
    letter: str = "T",
    known: Scalar | None = None,
) -> StandardForm:
    """Derive the transfer matrix of a state model. Pass the characteristic polynomial as `known` to reuse it."""
    x, of_x = pair.x, f"({pair.x.generator.name})"
    phi = characteristic_steps(pair.A, x, full=full, known=known)
    V, Y = _adjugate_recursion(pair, phi)
    chosen, other, sums, inverse = _choose_method(pair, C, phi, method), C, None, None
    numerator = C @ Y
    if chosen == "observable":
        pair, other = Pair(pair.A, C, x, dual=True), pair.B
        _, Y = _adjugate_recursion(pair, phi)
        numerator = Y @ other
    elif chosen == "inverse":
        inverse = resolvent_steps(pair.A, phi, x)
    elif chosen == "cayley-hamilton":
        E = [define(f"E_{j}", C @ V[-1 - j]) for j in range(pair.order)]
        numerator = add(E[j] * lift(x**j) if j else E[j] for j in reversed(range(pair.order)))
        closing = equal(pair.A @ V[-1] + phi.a[0] * pair.B, Zero(*pair.B.matrix.shape))
        sums = AdjugateRecursion(tuple(V), closing, tuple(E[::-1]))
    N = define("N" + of_x, numerator + phi.polynomial * D if D else numerator, form="expanded")
    g = polynomials.gcd([phi.polynomial.scalar, *N.matrix], x)
    d, P = given("d" + of_x, factored(phi.polynomial.scalar / g)), given("P" + of_x, N.matrix / g)
    T = given(letter + of_x, LiteralTerm(P.matrix / d.scalar, "entries"))
    fraction = factored(N.value) / factored(phi.polynomial.value)
    whole = _by_resolvent(inverse, T, C, pair.B, D, fraction) if inverse else equal(T, N / phi.polynomial, fraction)
    common = given("g" + of_x, factored(g)) if g != 1 else None
    steps = TransferSteps(pair, other, D, phi, sums=sums, resolvent=inverse, Y=Y, N=N, whole=whole, common=common)
    return _standard(T, P, d, steps, x)


def _choose_method(pair: Pair, C: Named, phi: CharacteristicSteps, method: str) -> str:
    if method != "auto":
        return method
    if pair.order <= 2 or phi.shape.is_diagonal:
        return "inverse"
    if pair.companion:
        return "controllable"
    return "observable" if Pair(pair.A, C, pair.x, dual=True).companion else "cayley-hamilton"


def _adjugate_recursion(pair: Pair, phi: CharacteristicSteps) -> tuple[list[Named], Named]:
    """Return V_(n-1), …, V_0 and the polynomial Y = adj(sI - A) B that has them as its coefficients."""
    V = [define(f"V_{pair.order - 1}", pair.B)]
    for j in range(pair.order - 1, 0, -1):
        V.append(define(f"V_{j - 1}", pair.multiply(pair.A, V[-1]) + phi.a[j] * pair.B))
    Y = reduce(lambda M, term: M * pair.x + term, (v.matrix for v in V))
    return V, given(f"Y({pair.x.generator.name})", expanded(Y))


def _by_resolvent(inverse: ResolventSteps, T: Named, C: Named, B: Named, D: Named | None, fraction: Term) -> Equation:
    """Return T = C(sI - A)⁻¹B + D with the values substituted. Nothing cancels yet, unless A is diagonal."""
    formula, is_diagonal = C @ inverse.inverse @ B, inverse.method == "diagonal"
    product = (lift(1) / factored(inverse.characteristic.polynomial.value)) * C.written @ inverse.adjugate_is.sides[-1]
    working = formula.substituted() if is_diagonal else product @ B.written
    formula, working = (formula + D, working + D.written) if D else (formula, working)
    return Equation((T, formula, working, T.written if is_diagonal else fraction), working)


def _standard(T: Named, P: Named, d: Named, model: TransferSteps | None, x: Scalar) -> StandardForm:
    working = (P / d).substituted()
    is_whole = all(c.denominator == 1 and p.den.is_one() for p in (d.scalar, *P.matrix) for c, _ in p.terms())
    between = [P / d, *[working] * is_whole] if T.matrix.shape != (1, 1) else []
    fraction = Equation((T, *between, T.written), working)
    assumed = coprimeness_conditions(list(P.matrix), d.scalar, x)
    return StandardForm(T=T, P=P, d=d, fraction=fraction, model=model, assumed=(*assumed, d.scalar.denominator))


class WithDenominator(Protocol):
    @property
    def denominator(self) -> Named: ...


def _judge_numerator(context: ClaimContext[WithDenominator]) -> Judgement | None:
    """Judge a claimed numerator, which must have the same constant factor as the claimed denominator."""
    expected = context.derivation.denominator.scalar
    scale = context.others.get("denominator", expected) / expected
    if not scale or scale == 1 or scale.depends_on(context.task.system.variable):
        return None
    return Judgement(context.value == context.expected * scale, "scaled", true=context.expected * scale)


def _numerator_residuals(context: ClaimContext[WithDenominator]) -> list[Matrix]:
    expected = context.derivation.denominator.scalar
    return [context.value * expected - context.expected * context.others.get("denominator", expected)]


NUMERATOR = Answer(
    "numerator",
    "the polynomial matrix P(s)",
    "matrix",
    judge=_judge_numerator,
    residuals=_numerator_residuals,
    depends_on="denominator",
)
