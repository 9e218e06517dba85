"""Find the real solutions of a few nonlinear equations by successive substitution."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import combinations

from cayley._errors import UnsupportedError
from cayley.algebra.angles import wrap_angle
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.functions import IMAGINARY, PI, real_and_imaginary
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.models.domain import Constraint, first_violated, nonzero_constraints, simplify_constraints
from cayley.algebra.models.inverse_functions import INVERTIBLE, EquationRoot, W, invert_function, real_roots, tan_roots
from cayley.algebra.models.periods import period_of, slope_of
from cayley.algebra.numeric.balls import decimal_parts
from cayley.algebra.numeric.precision import SORT_DIGITS
from cayley.algebra.polynomials import coefficients, degree, is_polynomial, resultant

MAX_STEPS = 200
Assignment = tuple[Scalar, Scalar]
_UNDECIDED = "cannot decide whether a candidate solution satisfies these equations"
_TOO_MANY_CASES = f"solving these equations passes the limit of {MAX_STEPS} case distinctions"


@dataclass(frozen=True)
class SolverStep:
    """A step states that, in the current `case`, the `equation` vanishes at the `roots` or where the `others` vanish.

    If an unknown was `eliminated`, the equation is the resultant of two equations. Each `rejected` root comes with the
    constraint that it violates.
    """

    case: Assignment | None
    equation: Scalar
    roots: Sequence[EquationRoot]
    others: Sequence[Scalar] = ()
    eliminated: Scalar | None = None
    rejected: Sequence[tuple[EquationRoot, Constraint]] = ()


@dataclass(frozen=True)
class SolutionPoint:
    """A solution is valid under its `constraints`. The value of a free unknown is the unknown itself."""

    values: list[Scalar]
    constraints: list[Constraint]

    @cached_property
    def decimals(self) -> list[tuple[Decimal, Decimal]] | None:
        """Return the rounded values, or None if any is symbolic."""
        return None if any(x.symbols for x in self.values) else [decimal_parts(x, SORT_DIGITS) for x in self.values]


@dataclass(frozen=True)
class _Branch:
    """A branch of the search holds the unknowns that it has solved for, and the constraints on the rest."""

    known: Mapping[Generator, Scalar]
    constraints: Sequence[Constraint]
    case: Assignment | None = None


@dataclass
class NonlinearSolver:
    """The solver finds the solutions within the `domain`, over one period of each periodic unknown.

    The search is not complete if it has inverted a sine or a cosine whose argument has no such unknown.
    """

    equations: Sequence[Scalar]
    unknowns: Sequence[Scalar]
    domain: Sequence[Constraint]
    steps: list[SolverStep] = field(default_factory=list)
    assumed: list[Scalar] = field(default_factory=list)
    is_complete: bool = True

    @pause_recording()
    def points(self) -> list[SolutionPoint]:
        points: list[SolutionPoint] = []
        for point in self._solve(self.equations, _Branch({}, self.domain)):
            if self._is_solution(point.values) and not any(self._contains(other, point) for other in points):
                points = [*(other for other in points if not self._contains(point, other)), point]
        if not (self.is_complete or points):
            raise UnsupportedError("cannot solve these equations in closed form beyond the first turn of their angles")
        return points

    @cached_property
    def periods(self) -> dict[Generator, Scalar]:
        """Return the period of each periodic unknown, after substituting those set to zero, such as velocities."""
        vanishing = (x for x in self.unknowns if any(slope_of(f, x, self.unknowns) == f / x for f in self.equations))
        zeros = {x.generator: ZERO for x in vanishing}
        functions = [*self.equations, *(constraint.expression for constraint in self.domain)]
        if not first_violated(self.domain, zeros):
            functions = [_substitute(f, zeros) for f in functions]
        periods = {x.generator: period_of(functions, x, self.unknowns) for x in self.unknowns}
        return {g: period for g, period in periods.items() if period is not None}

    def _is_solution(self, values: Sequence[Scalar]) -> bool:
        if complex_values := [value for value in values if IMAGINARY.generator in value.generators]:
            imaginary = real_and_imaginary(complex_values[0])[1]
            if self._in(imaginary):
                raise UnsupportedError(_UNDECIDED)
            self.assumed.append(imaginary)
            return False
        place = {x.generator: value for x, value in zip(self.unknowns, values, strict=True)}
        residuals = [_substitute(f, place) for f in self.equations]
        with suppress(UnsupportedError):
            misses = [r for r in residuals if not is_zero(r)]
            if not misses or any(not r.symbols or sign(r) for r in misses):
                return not misses
        advice = "; declare the signs of the parameters" * any(len(r.symbols) > len(self._in(r)) for r in residuals)
        raise UnsupportedError(_UNDECIDED + advice)

    def _contains(self, family: SolutionPoint, point: SolutionPoint) -> bool:
        """Return whether the point equals `family`, or is a member of it if that has free unknowns."""
        if family.decimals and point.decimals and family.decimals != point.decimals:
            return False
        place = {x.generator: value for x, value in zip(self.unknowns, point.values, strict=True)}
        for constraint in family.constraints:
            if not ((there := constraint.at(place)).holds or there in point.constraints):
                return False
        for x, general, value in zip(self.unknowns, family.values, point.values, strict=True):
            gap, period = _substitute(general, place) - value, self.periods.get(x.generator)
            if not (period and (gap / period).integer is not None) and not is_zero(gap):
                return False
        return True

    def _in(self, f: Scalar) -> list[Scalar]:
        return [x for x in self.unknowns if f.depends_on(x)]

    def _solve(self, equations: Sequence[Scalar], branch: _Branch) -> Iterator[SolutionPoint]:
        if len(self.steps) > MAX_STEPS:
            raise UnsupportedError(_TOO_MANY_CASES)
        left = sorted((f.numerator for f in equations if not is_zero(f)), key=lambda f: (len(self._in(f)), f.size))
        if not left:
            values = {x.generator: branch.known.get(x.generator, x) for x in self.unknowns}
            values |= {g: wrap_angle(values[g], period) for g, period in self.periods.items()}
            yield SolutionPoint(list(values.values()), simplify_constraints(branch.constraints))
            return
        for is_strict in (True, False):
            for f in left:
                if (step := self._step(f, branch, is_strict=is_strict)) is not None:
                    yield from self._branches(step, [g for g in left if g is not f], branch)
                    return
        for f, g in combinations(left, 2):
            for x in (x for x in self._in(f) if g.depends_on(x) and is_polynomial(f, x) and is_polynomial(g, x)):
                if (rest := resultant(f, g, x)) and (step := self._step(rest, branch, is_strict=True)) is not None:
                    yield from self._branches(replace(step, eliminated=x), left, branch)
                    return
        raise UnsupportedError("cannot solve these equations in closed form; linearise tests a point that you give it")

    def _branches(self, step: SolverStep, rest: Sequence[Scalar], branch: _Branch) -> Iterator[SolutionPoint]:
        explicit = (root for root in step.roots if root.left in self.unknowns)
        tests = ((root, first_violated(branch.constraints, {root.left.generator: root.value})) for root in explicit)
        rejected = [(root, constraint) for root, constraint in tests if constraint]
        self.steps.append(replace(step, rejected=rejected))
        has_cases = len(step.roots) + len(step.others) > 1
        for root in (root for root in step.roots if all(root is not other for other, _ in rejected)):
            case, constraints = (root.left, root.value) if has_cases else None, [*root.constraints, *branch.constraints]
            if root.left not in self.unknowns:
                yield from self._solve([*rest, root.left - root.value], _Branch(branch.known, constraints, case))
                continue
            place = {root.left.generator: root.value}
            known = {g: _substitute(value, place) for g, value in branch.known.items()} | place
            constraints = simplify_constraints(constraint.at(place) for constraint in constraints)
            yield from self._solve([_substitute(f, place) for f in rest], _Branch(known, constraints, case))
        for other in step.others:
            # Where the divisor vanishes, the rest of the equation must vanish too.
            yield from self._solve([*rest, other, step.equation], replace(branch, case=(other, ZERO)))

    def _step(self, f: Scalar, branch: _Branch, *, is_strict: bool) -> SolverStep | None:
        """Solve f = 0 for one unknown. Unless `is_strict`, this may divide by an expression in the others."""
        solutions, others, assumed = list[EquationRoot](), list[Scalar](), list[Scalar]()
        is_complete = True
        for factor, _ in f.factors()[1]:
            if not self._in(factor):
                assumed.append(factor)
            elif sign(factor) is None:
                polynomial_in = (x for x in self._in(factor) if is_polynomial(factor, x))
                linear = [(x, coefficients(factor, x)) for x in polynomial_in if degree(factor, x) == 1]
                plain = [(x, a) for x, a in linear if not self._in(a[1])]
                if plain or (linear and not is_strict):
                    x, (rest, slope) = (plain or linear)[-1]
                    solutions.append(EquationRoot(x, -rest / slope, () if plain else tuple(nonzero_constraints(slope))))
                    (assumed if plain else others).append(slope)
                elif (candidates := self._solve_univariate(factor, assumed)) is not None:
                    for root in candidates:
                        roots, are_all = self._in_one_period(root, branch) if root.is_angle else ([root], True)
                        solutions, is_complete = solutions + roots, is_complete and are_all
                else:
                    return None
        self.assumed += assumed
        self.is_complete &= is_complete
        return SolverStep(
            branch.case, f, [root for k, root in enumerate(solutions) if root not in solutions[:k]], others
        )

    def _solve_univariate(self, f: Scalar, assumed: list[Scalar]) -> list[EquationRoot] | None:
        """Solve a polynomial in one unknown or in one function of the unknowns, or a sin x + b cos x."""
        moving = [g for g in f.generators if self._in(Scalar.generated_by(g))]
        if [g.kind for g in moving] == [Kind.SIN, Kind.COS] and moving[0].name == moving[1].name:
            a, b = (f.replace({moving[0]: Scalar.of(k), moving[1]: Scalar.of(1 - k)}) for k in (1, 0))
            if f != a * Scalar.generated_by(moving[0]) + b * Scalar.generated_by(moving[1]):
                return None
            assumed.append(a)
            return tan_roots(moving[0].inputs[0], -b / a)
        if len(moving) != 1 or (g := moving[0]).kind not in INVERTIBLE:
            return None
        is_quotient = g.kind is Kind.RADICAL and not g.inputs[0].den.is_one()
        if is_quotient or (values := real_roots(f.replace({g: W}), assumed)) is None:
            return None
        return [
            replace(root, constraints=(*constraints, *root.constraints))
            for value, constraints in values
            for root in invert_function(g, value)
        ]

    def _in_one_period(self, root: EquationRoot, branch: _Branch) -> tuple[list[EquationRoot], bool]:
        """Solve ax + b = θ + 2πk for x, with as many k as give different solutions. Say whether those are all."""
        slopes = [(x, a) for x in self._in(root.left) if (a := slope_of(root.left, x, self.unknowns)) is not None]
        choices = [(x, a, count) for x, a in slopes if (count := self._cycles(x, a, branch)) is not None]
        is_complete = bool(choices)
        if not is_complete and len(self._in(root.left)) == 1:
            choices = [(x, a, abs(n)) for x, a in slopes if (n := a.integer) is not None and abs(n) <= MAX_STEPS]
        if not choices:
            return [root], False
        x, slope, count = min(reversed(choices), key=lambda choice: choice[2])
        if count > MAX_STEPS:
            raise UnsupportedError(_TOO_MANY_CASES)
        step = 2 * PI / slope * (sign(slope) or 1)
        values = (x + (root.value - root.left) / slope + step * k for k in range(count))
        return [EquationRoot(x, wrap_angle(value, step * count), root.constraints) for value in values], is_complete

    def _cycles(self, x: Scalar, slope: Scalar, branch: _Branch) -> int | None:
        """Count the cycles of an angle with this slope in x, until x and all known unknowns have repeated."""
        if (period := self.periods.get(x.generator)) is None:
            return None
        for shift in (period * k for k in range(1, MAX_STEPS + 1)):
            gaps = ((g, substitute(value, {x.generator: x + shift}) - value) for g, value in branch.known.items())
            if (count := (slope * shift / (2 * PI)).integer) is not None and all(
                not gap or (g in self.periods and (gap / self.periods[g]).integer is not None) for g, gap in gaps
            ):
                return abs(count)
        return None


def _substitute(f: Scalar, place: Mapping[Generator, Scalar]) -> Scalar:
    """Substitute values from the domain. A denominator can still vanish there if it was rationalised."""
    try:
        return substitute(f, place)
    except ZeroDivisionError:
        raise UnsupportedError(_UNDECIDED) from None
