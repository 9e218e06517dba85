"""The conditions under which the answers of a task hold, and its verdicts where they fail.

The denominators, the analysis' explicit assumptions and the system's own conditions are always kept. The log of
assumptions has every other factor on which a decision depended. Most of those only chose a pivot, so the task is solved
again where each vanishes, and the factor is dropped if the answers stay. A factor that cannot be tested is kept.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from cayley._errors import CheckError, UnsupportedError
from cayley.algebra.field.assumptions import AssumptionLog
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import allows
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.models.symbols import signals_in
from cayley.algebra.polynomials import coefficients, degree, from_coefficients, is_polynomial, resultant
from cayley.algebra.regions.cells import ParameterValues, real_zeros
from cayley.algebra.regions.inequalities import Interval
from cayley.analyses.declaration import Answer, Task
from cayley.analyses.specialisation import evaluate_at, task_at
from cayley.answers.comparison import first_difference, match_order
from cayley.answers.values import Value, scalars_in
from cayley.equations.equation import are_equal

MAX_TRIALS = 24
MAX_SPECIAL_CASES = 6
MAX_FACTOR_SIZE = 150
_FAILURES = (UnsupportedError, ZeroDivisionError, CheckError)
_CACHE: WeakKeyDictionary[Task, tuple[Scalar, ...]] = WeakKeyDictionary()


@dataclass(frozen=True)
class SpecialCase:
    """Verdicts that replace the generic ones at some parameter values, under their own conditions."""

    points: list[Interval]
    verdicts: Mapping[str, Value]
    conditions: tuple[Scalar, ...]


def conditions_of(task: Task) -> tuple[Scalar, ...]:
    if task not in _CACHE:
        _CACHE[task] = tuple(_ConditionSearch().conditions(task))
    return _CACHE[task]


def domain_conditions(task: Task) -> list[Scalar]:
    """Return the factors that must be non-zero for the system to be defined."""
    return vanishing_factors([*task.system.conditions, *_denominators(_data(task))])


def _data(task: Task) -> list[Scalar]:
    """Return the system's entries, without factors in a nonlinear model's signals, which constrain no parameter."""
    if not task.system.model:
        return task.system.expressions
    return [f**exponent for x in task.system.expressions if x for f, exponent in x.factors()[1] if not signals_in([f])]


def _denominators(scalars: Iterable[Scalar]) -> list[Scalar]:
    """Return the denominators of the scalars, including those in the arguments of functions."""
    listed = [x for x in scalars if x.has_parameters]
    inner = {g: None for x in listed for g in x.generators if g.inputs}
    return [x.denominator for x in listed] + (_denominators(part for g in inner for part in g.inputs) if inner else [])


def candidate_factors(log: AssumptionLog) -> list[Scalar]:
    """Return the logged factors that can vanish. For a non-zero polynomial, its simplest coefficient suffices."""
    symbolic = (entry for entry in log.read() if all(c.symbols for c in entry))
    choices = ([critical_factors([_without_roots(c)]) for c in entry] for entry in symbolic)
    simplest = (min(listed, key=lambda factors: sum(f.size for f in factors)) for listed in choices)
    return vanishing_factors(f for factors in simplest for f in factors)


def _without_roots(x: Scalar) -> Scalar:
    """Return a multiple of x with no parameter under a root, so that it can be solved."""
    for g in [g for g in x.generators if g.kind is Kind.ROOT and g.symbols]:
        root = Scalar.generated_by(g)
        x = resultant(x, from_coefficients(g.constants, root), root) or x
    with suppress(UnsupportedError):
        return (1 / x).denominator if any(g.kind is Kind.RADICAL and g.symbols for g in x.generators) else x
    return x


def vanishing_factors(scalars: Iterable[Scalar]) -> list[Scalar]:
    """Return the factors that depend on parameters alone and can be zero."""
    factors = (f for f in critical_factors(scalars) if all(symbol.kind is Kind.PARAMETER for symbol in f.symbols))
    return [f for f in factors if not _has_no_real_zero(f)]


def _has_no_real_zero(f: Scalar) -> bool:
    x = Scalar.generated_by(f.symbols[0])
    if f.generators != [x.generator] or degree(f, x) > 30:
        return False
    return not any(allows(x, value) for value in real_zeros([f], x))


def _solve_for_symbol(f: Scalar) -> tuple[Scalar, list[Scalar], list[Scalar]]:
    """Return a symbol, its values at the real zeros of f, and the factors whose zeros this solution misses."""
    symbols = [x for x in map(Scalar.generated_by, reversed(f.symbols)) if is_polynomial(f, x)]
    symbols = [x for x in symbols if degree(f, x) <= (2 if len(f.symbols) == 1 else 1)]
    if not symbols or f.size > MAX_FACTOR_SIZE:
        raise UnsupportedError
    x = min(symbols, key=lambda x: len(critical_factors(coefficients(f, x)[-1:])))
    a = coefficients(f, x)
    values = [-a[0] / a[1]] if len(a) == 2 else real_zeros([f], x)
    if any(g.kind is Kind.RADICAL and g.argument == -1 for value in values for g in value.generators):
        raise UnsupportedError
    return x, [value for value in values if allows(x, value)], critical_factors(a[-1:])


@dataclass
class _ConditionSearch:
    trials: int = 0

    def conditions(self, task: Task, known: Sequence[Scalar] = ()) -> list[Scalar]:
        """Return the conditions of the task that are not already `known`."""
        denominators = _denominators(scalars_in(task.values))
        needed = vanishing_factors([*known, *domain_conditions(task), *denominators, *task.derivation.assumed])
        needed = [factor for factor in needed if not (task.system.model and signals_in([factor]))]
        has_parameters = any(x.has_parameters for x in scalars_in([task.system.expressions, dict(task.options)]))
        if has_parameters and _verdicts(task):
            brief = replace(task, full=False, siblings=()) if task.full else task
            for factor in candidate_factors(brief.assumptions):
                is_of_states = task.system.model and signals_in([factor])
                if factor not in needed and not is_of_states and not self.is_harmless(task, factor, needed):
                    needed.append(factor)
        return [factor for factor in critical_factors(needed) if factor not in known]

    def is_harmless(self, task: Task, factor: Scalar, known: list[Scalar]) -> bool:
        with suppress(*_FAILURES):
            x, values, left_out = _solve_for_symbol(factor)
            for point in ({x.generator: value} for value in values):
                remaining = [substitute(f, point) for f in known]
                if any(map(is_zero, remaining)):
                    continue
                self.trials += 1
                if self.trials > MAX_TRIALS or any(_changes(task, special := task_at(task, point), point)):
                    return False
                if self.conditions(special, vanishing_factors(remaining)):
                    return False
            return all(f in known or self.is_harmless(task, f, known) for f in left_out)
        return False


def _verdicts(task: Task) -> list[Answer]:
    """Return the answers that can jump as the parameters vary. A checked formula holds wherever it is defined."""

    def are_counts(value: Value) -> bool:
        return isinstance(value, list) and all(isinstance(item, int) for item in value)

    shapes, answers = ("truth", "count", "word", "pairs", "set"), task.analysis.answers
    return [a for a in answers if a.kind in shapes or a.monic or are_counts(task.values[a.name])]


def _changes(task: Task, special: Task, point: ParameterValues) -> Iterator[Answer]:
    """Yield the answers that differ from the generic ones at a point, except undecided and non-unique ones."""
    for answer in _verdicts(task):
        general, actual = task.values[answer.name], special.values[answer.name]
        if answer.equivalent:
            yield from [] if answer.equivalent(evaluate_at(general, point), actual) else [answer]
        elif not (general is None or general == "depends" or answer.is_nonunique(task.derivation)):
            general = evaluate_at(general, point)
            if answer.kind in ("set", "pairs") and isinstance(actual, list):
                actual = match_order(general, actual, are_equal)
            yield from [answer] if first_difference(general, actual, are_equal) else []


def special_cases(task: Task, conditions: Sequence[Scalar]) -> list[SpecialCase]:
    """Violate each condition that can be solved for a parameter, and return the verdicts that then change."""
    names = [answer.name for answer in task.analysis.answers if answer.in_special_cases]
    names = [name for name in names if task.values[name] not in (None, "depends")]
    cases: list[SpecialCase] = []
    for factor in conditions[:MAX_SPECIAL_CASES] if names else ():
        with suppress(*_FAILURES):
            x, values, left_out = _solve_for_symbol(factor)
            for value in values:
                special = task_at(task, {x.generator: value})
                new = {name: v for name in names if (v := special.values[name]) not in (None, task.values[name])}
                if new:
                    others = tuple(vanishing_factors([*left_out, *_ConditionSearch().conditions(special)]))
                    if not cases or (cases[-1].verdicts, cases[-1].conditions) != (new, others):
                        cases.append(SpecialCase([], new, others))
                    cases[-1].points.append(Interval(x, value, value, has_low=True, has_high=True))
    return cases
