"""The numerators of a partial-fraction expansion, by the cover-up rule and by subtracting the terms already found."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.scalar import Scalar, product
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, common_denominator, degree
from cayley.algebra.roots import roots
from cayley.algebra.signals.partial_fractions import PartialFraction
from cayley.analyses.steps.numbers import coefficient_form
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import LiteralTerm, Named, Term, add, expanded, factored, lift, multiply

MAX_FRACTIONS = 6
MAX_ENTRIES = 9
MAX_ENTRY_SIZE = 200


@dataclass(frozen=True)
class QuadraticNumerator:
    """The numerator over a quadratic factor. Its value at one complex root determines both its coefficients."""

    root: Scalar
    value: Equation
    numerator: Named


@dataclass(frozen=True)
class CoverUpRound:
    """One application of the cover-up rule, to the highest remaining power of each factor."""

    left: Equation | None  # What remains after the earlier rounds. In the last round it may be the last fraction.
    numerators: tuple[Named, ...] = ()
    pairs: tuple[QuadraticNumerator, ...] = ()
    roots: tuple[Scalar, ...] = ()


@dataclass(frozen=True)
class CoverUpSteps:
    ansatz: Equation
    rounds: tuple[CoverUpRound, ...]
    has_powers: bool


def denominator_of(part: PartialFraction) -> Term:
    return expanded(part.factor) ** part.exponent


@pause_recording()
def cover_up_steps(F: Term, fractions: Sequence[PartialFraction], x: Scalar) -> CoverUpSteps | None:
    """Return the working, or None if there is only one fraction or the cover-up rule is impractical."""
    if not 1 < len(fractions) <= MAX_FRACTIONS or not _is_small(F.matrix):
        return None
    of_x = f"({x.generator.name})"
    names = [
        Named(f"R_{j}" + of_x * (degree(part.factor, x) > 1), LiteralTerm(part.numerator, "entries"))
        for j, part in enumerate(fractions, 1)
    ]
    terms = [name / denominator_of(part) for name, part in zip(names, fractions, strict=True)]
    pending, rounds = list(range(len(fractions))), list[CoverUpRound]()
    while pending:
        rest = add([F, *(-term for j, term in enumerate(terms) if j not in pending)])
        powers = list({fractions[j].factor.key: j for j in pending}.values())
        tops, den = [fractions[j] for j in powers], product(denominator_of(fractions[j]).scalar for j in powers)
        num = rest.matrix * den
        left = equal(rest, factored(num) / multiply(map(denominator_of, tops))) if rounds else None
        if len(pending) == 1:
            rounds.append(CoverUpRound(left))
            break
        linear = [j for j in powers if degree(fractions[j].factor, x) == 1]
        quadratic = [] if linear else [j for j in powers if _upper_root(fractions[j], x) is not None][:1]
        if not linear + quadratic:
            return None
        formulas = {j: _cover_up(num, tops, fractions[j], x) for j in linear}
        covered = tuple(given(names[j].label, names[j].written, formulas[j]) for j in linear)
        pairs = tuple(_quadratic_numerator(names[j], num, tops, fractions[j], x) for j in quadratic)
        rounds.append(CoverUpRound(left, covered, pairs, tuple(x - fractions[j].factor for j in linear)))
        pending = [j for j in pending if j not in linear + quadratic]
    return CoverUpSteps(equal(F, add(terms)), tuple(rounds), any(part.exponent > 1 for part in fractions))


def _is_small(F: Matrix) -> bool:
    return F.height * F.width <= MAX_ENTRIES and all(f.size <= MAX_ENTRY_SIZE or not f.has_parameters for f in F)


def _upper_root(part: PartialFraction, x: Scalar) -> Scalar | None:
    (group,) = roots(part.factor, x)
    return group.values[0] if group.frequency else None


def _at(M: Matrix, x: Scalar, value: Scalar) -> Matrix:
    return M.map(lambda f: evaluate(f, x, value))


def _cover_up(num: Matrix, tops: Sequence[PartialFraction], target: PartialFraction, x: Scalar) -> Term:
    root = roots(target.factor, x)[0].values[0]

    def factor_there(part: PartialFraction) -> Term:
        constant, *higher = coefficients(part.factor, x)
        is_shown = len(higher) == 1 and root.rational is not None
        return (lift(root) + constant if is_shown else lift(evaluate(part.factor, x, root))) ** part.exponent

    return LiteralTerm(_at(num, x, root), "entries") / multiply(
        factor_there(part) for part in tops if part is not target
    )


def _quadratic_numerator(
    name: Named, num: Matrix, tops: Sequence[PartialFraction], part: PartialFraction, x: Scalar
) -> QuadraticNumerator:
    root = roots(part.factor, x)[0].values[0]
    value = equal(_cover_up(num, tops, part, x), LiteralTerm(_at(part.numerator, x, root), "entries"))
    return QuadraticNumerator(root, value, given(name.label, name.written))


@pause_recording()
def simple_residues(F: Matrix, poles: Sequence[Scalar], x: Scalar) -> tuple[tuple[Named, Named], ...]:
    """Return each simple pole p with its residue N(p)/d'(p), or nothing if there are too many to show."""
    if len(poles) > MAX_FRACTIONS or not _is_small(F):
        return ()
    den = common_denominator(F, x)
    residues = []
    for j, p in enumerate(poles, 1):
        formula = LiteralTerm(_at(F * den, x, p), "entries") / evaluate(derivative(den, x), x, p)
        pole = given(f"p_{j}", LiteralTerm(p, coefficient_form(x)))
        residues.append((pole, given(f"R_{j}", LiteralTerm(formula.value, "entries"), formula)))
    return tuple(residues)
