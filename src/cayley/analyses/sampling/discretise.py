"""Discretise a system with a zero-order hold or by a rule, and test whether it stays controllable."""

from dataclasses import dataclass, replace

from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.numeric.discretisation import approximate_sampled_pair
from cayley.algebra.signals import transforms
from cayley.algebra.signals.transforms import CONTINUOUS, TimeDomain
from cayley.algebra.simple_numbers import is_simple_number
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic, methods
from cayley.analyses.matrix_functions.methods import ExponentialSteps, exponential_steps
from cayley.analyses.rounding_constraints import sampled_constraint
from cayley.analyses.sampling.pathological import PathologicalPeriods, pathological_periods
from cayley.analyses.sampling.pulse_transfer import MAX_PULSE_STATES, PulseTransfer, zoh_transfer
from cayley.analyses.sampling.tustin_euler import RULE_WEIGHTS, RuleDiscretisation, discretise_by_rule
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.new_systems import new_system
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.state_space import Pair, has_complex_entries
from cayley.equations.equation import Equation, equal, given, work_out
from cayley.equations.functions import integral, rank
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, Zero, hstack, identity, lift
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.text.nodes import Node, describe_node, fold_key


@dataclass(frozen=True)
class ZeroOrderHold(Derivation):
    """The system (G, H) that results from sampling behind a zero-order hold.

    `sampled` is its rank test at a pathological period. `inclusion` shows that H lies in the controllable subspace.
    """

    period: Term
    route: ExponentialSteps
    integrand: Equation
    G: Named
    H: Named
    is_numeric: bool
    rank_test: RankTest
    inclusion: Equation | None
    aliasing: PathologicalPeriods
    sampled: RankTest | None
    controllable: bool
    pulse: PulseTransfer | None
    transfer_matrix: Named | None


def derive(task: Task) -> ZeroOrderHold | RuleDiscretisation:
    system, T, domain = task.system, task.options["period"], CONTINUOUS
    is_a_name = len(T.generators) == 1 and T.symbols and Scalar.generated_by(T.generator) == T
    period = lift(T) if is_a_name else given("h" if system.source or "T" in system.matrices else "T", T)
    if task.method in RULE_WEIGHTS:
        return discretise_by_rule(task, period)
    pair = Pair.of(system)
    route = exponential_steps(pair.A, domain, "auto", full=task.full)
    steps = route.steps
    at_period = steps.result.matrix.map(lambda f: evaluate(f, domain.time, T))
    G = given("G", LiteralTerm(at_period, "entries"))
    integrand = Precomputed(steps.result @ pair.B)
    formula = integral(integrand, period, domain)
    H = given("H", LiteralTerm(formula.value, "entries"), formula)
    test = rank_test(pair)
    aliasing = pathological_periods(steps.groups, T, is_complex=has_complex_entries(pair.A.matrix))
    sampled = rank_test(Pair(G, H, pair.x), "𝒞_d") if test.is_full and aliasing.now else None
    checks: dict[str, tuple[Equation, ...]] = {
        "A H = (G - I) B": (work_out(pair.A @ H, (G - identity(pair.order)) @ pair.B),)
    }
    if not steps.characteristic.a[0].scalar:
        checks["derivative"] = _antiderivative(integrand, domain)
    values, pulse = [*G.matrix, *H.matrix], None
    if "C" in system.matrices and (system.source or pair.order <= MAX_PULSE_STATES):
        pulse = zoh_transfer(G.matrix, H.matrix, system.matrices["C"], system.matrices.get("D"))
    has_symbols = any(x.symbols for x in values)
    return ZeroOrderHold(
        period=period,
        route=route,
        integrand=equal(integrand, modal_sum(integrand.matrix, domain)),
        G=G,
        H=H,
        is_numeric=not has_symbols and any(g != IMAGINARY.generator for x in values for g in x.generators),
        rank_test=test,
        inclusion=None if test.is_full else equal(rank(hstack([test.matrix, H])), test.rank),
        aliasing=aliasing,
        sampled=sampled,
        controllable=sampled.is_full if sampled else test.is_full,
        pulse=pulse,
        transfer_matrix=pulse.T if pulse else None,
        checks=checks,
        rounding_constraints=() if has_symbols else (sampled_constraint(G.matrix),),
        assumed=(T, *test.assumed, *(sampled.assumed if sampled else aliasing.assumed if test.is_full else ())),
    )


def _antiderivative(integrand: Term, domain: TimeDomain) -> tuple[Equation, ...]:
    """Check the antiderivative that gives H. For a singular A, AH = (G - I)B does not determine H."""
    F = Named("F(t)", LiteralTerm(transforms.integral(integrand.matrix, domain)))
    start, slope = (LiteralTerm(F.matrix.map(f)) for f in (domain.at_zero, domain.advance))
    return (
        equal(F, modal_sum(F.matrix, domain)),
        equal(Named("F(0)", start), Zero(*F.matrix.shape)),
        equal(Named("Ḟ(t)", slope), modal_sum(slope.matrix, domain), integrand),
    )


def _sampled_system(task: Task, result: ZeroOrderHold | RuleDiscretisation) -> System:
    period = task.options["period"]
    if isinstance(result, RuleDiscretisation):
        named = {"T": result.pulse.T} if result.pulse and not result.new else result.new
        new = {name: M.matrix for name, M in named.items()}
        return replace(new_system(task, new, "discrete"), period=period)
    A, B, G, H = task.system.matrices["A"], task.system.matrices["B"], result.G.matrix, result.H.matrix
    approximate = approximate_sampled_pair(A, B, period, G, H) if _needs_approximation(task, result) else None
    system = new_system(task, dict(zip("AB", approximate or (G, H), strict=True)), "discrete")
    return replace(system, is_approximate=bool(approximate) or system.is_approximate, period=period)


def _needs_approximation(task: Task, result: ZeroOrderHold) -> bool:
    """Return whether later work on (G, H) needs decimals. Exact work is quick only on small plants."""
    A, B = task.system.matrices["A"], task.system.matrices["B"]
    if task.numbers == "exact" or A.numbers is None or not result.is_numeric or result.aliasing.now:
        return False
    is_small = A.height <= (3 if all(group.roots.degree == 1 for group in result.route.steps.groups) else 2)
    return not (is_small and all(map(is_simple_number, [*result.G.matrix, *result.H.matrix, *B])))


def _read_period(node: Node, system: System) -> Scalar:
    T = read_expression(node, system.scope)
    if sign(T) in (0, -1) or (sign(T) is None and not T.symbols):
        raise node.error(f"found {describe_node(node)}, expected a positive period")
    return T


ANALYSIS = Analysis(
    listing=(Topic.MODELS, 60),
    summary="The sampled system behind a zero-order hold, or by Tustin's or Euler's rule.",
    derive=derive,
    needs=("AB", "T"),
    converts_transfer=True,
    needs_states=lambda options: (
        fold_key(describe_node(options["method"]).strip("'")) not in RULE_WEIGHTS if "method" in options else True
    ),
    times=("continuous",),
    produces=_sampled_system,
    options=(
        Option("period", "a number, or an expression in the parameters", _read_period),
        methods("zoh", *RULE_WEIGHTS),
    ),
    one_of=("period",),
    asked=("G", "H"),
    answers=(
        Answer("G", "the new state matrix, exp(AT) behind a hold; null for a rule on T", "matrix"),
        Answer("H", "the new input matrix, the integral of exp(At)B behind a hold", "matrix"),
        Answer("controllable", "whether the pair (G, H) is", "truth", in_special_cases=True),
        Answer(
            "transfer_matrix",
            f"in z; null without C, or for more than {MAX_PULSE_STATES} states that were given",
            "matrix",
            is_supplementary=True,
        ),
    ),
)
