"""Find the controllability or observability Gramian over a finite or an infinite horizon."""

from dataclasses import dataclass, replace

from cayley._errors import CheckError, UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.elimination import rank
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic, choice
from cayley.analyses.gramians.horizon import IntegralGramian, NumericGramian, SumGramian, finite_gramian, read_time
from cayley.analyses.steps.linear.general_solution import inconsistent_ranks
from cayley.analyses.steps.linear.lyapunov_equation import LyapunovSteps, lyapunov_operator, lyapunov_steps
from cayley.analyses.steps.pairs.decomposition import Decomposition, decompose
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.region import ParameterRegion, stable_region
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import Pair
from cayley.equations.equation import Equation, Nonzero, define, equal, given, work_out
from cayley.equations.functions import det, leading_minors
from cayley.equations.terms import LiteralTerm, Named, Term, lift
from cayley.reading.case import System
from cayley.reading.text.nodes import Node
from cayley.reading.text.source import Text

_INFINITE = ("inf", "infinite", "infinity", "∞", "oo", ".inf")
_KINDS = ("controllability", "observability")


@dataclass(frozen=True)
class InfiniteHorizon:
    """The steps for an infinite horizon. The integral converges in the `region` where the `modes` are stable.

    With a `split`, the modes and the Lyapunov `equation` are those of the controllable or observable part only.
    """

    characteristic: CharacteristicSteps
    modes: tuple[RootGroup, ...]
    region: ParameterRegion
    split: Decomposition | None
    equation: LyapunovSteps | None
    method: str = "lyapunov"


@dataclass(frozen=True)
class Gramian(Derivation):
    """A Gramian, if it `exists`. Without a `determinant`, the rank test alone decides its definiteness."""

    rank_test: RankTest
    steps: InfiniteHorizon | IntegralGramian | SumGramian | NumericGramian
    horizon: Term | None = None
    determinant: Equation | None = None
    exists: bool | None = False
    W: Named | None = None
    positive_definite: bool | None = None


def derive(task: Task) -> Gramian:
    system, T = task.system, task.options["horizon"]
    is_dual = task.options["of"] == "observability" if task.options["of"] else "B" not in system.matrices
    if (name := "C" if is_dual else "B") not in system.matrices:
        raise UnsupportedError(f"the {_KINDS[is_dual]} Gramian needs {name}, but the system has none")
    test = rank_test(Pair.of(system, dual=is_dual))
    if T is None:
        return _infinite_horizon(test, task)
    steps = finite_gramian(test.pair, T, task)
    is_full = rank(steps.blocks.matrix) == test.pair.order if isinstance(steps, SumGramian) else test.is_full
    return Gramian(
        rank_test=test,
        steps=steps,
        horizon=lift(T),
        determinant=None if isinstance(steps, NumericGramian) else _determinant(steps.W, is_full),
        exists=True,
        W=steps.W,
        positive_definite=is_full,
        checks={"Lyapunov's equation": (steps.identity,)},
        assumed=() if isinstance(steps, SumGramian) else test.assumed,
        is_approximate=isinstance(steps, NumericGramian),
    )


@pause_recording()
def _determinant(W: Named, is_full: bool) -> Equation | None:
    """Return det W if it is short, after checking that it agrees with the rank test."""
    if W.matrix.height > 3 or sum(x.size for x in W.matrix) > 600:
        return None
    det_value = det(W)
    return Nonzero(equal(det_value, det_value.value)).equation if is_full else equal(det_value, 0)


def _infinite_horizon(test: RankTest, task: Task) -> Gramian:
    pair, discrete = test.pair, task.system.time == "discrete"
    if pair.is_complex:
        raise UnsupportedError("found complex entries, but a Gramian is for a real system")
    phi, split = characteristic_steps(pair.A, pair.x, full=task.full), None
    stable = stable_region(phi.polynomial.scalar, pair.x, discrete=discrete)
    if not stable.holds and not test.is_full:
        split = decompose(test, full=task.full, label="V")
        if split.part:
            phi = characteristic_steps(split.part.A, pair.x, full=task.full, letter="φ_1")
        stable = stable_region(phi.polynomial.scalar if split.part else ONE, pair.x, discrete=discrete)
    steps = InfiniteHorizon(phi, root_groups(phi.polynomial.scalar, pair.x), stable, split, equation=None)
    if stable.holds is False:
        checks = _divergence(split.part if split and split.part else pair)
        return Gramian(test, steps, checks=checks, assumed=test.assumed)
    W = given("W", Matrix.zeros(pair.order, pair.order))
    if inner := split.part if split else pair:
        with pause_recording():
            equation = infinite_gramian(inner, "X" if split else "W", full=task.full)
        assert equation.solution is not None
        steps, W = replace(steps, equation=equation), equation.solution
        if split:
            V = LiteralTerm(pair.dualise(pair.dualise(split.W.matrix).select(columns=range(split.rank))), "entries")
            W = define("W", pair.multiply(V, W, LiteralTerm(V.matrix.T, "entries")), form="entries")
    side = lyapunov_operator(pair.A, W, discrete=discrete, is_transposed=not pair.dual)
    return Gramian(
        rank_test=test,
        steps=steps,
        determinant=_determinant(W, test.is_full),
        exists=stable.holds,
        W=W,
        positive_definite=test.is_full,
        checks={"substitution": (work_out(side, -pair.multiply(pair.B, pair.B.T)),)},
        assumed=test.assumed,
    )


@pause_recording()
def _divergence(pair: Pair) -> dict[str, tuple[Equation, ...]]:
    """Confirm divergence: a controllable pair is stable exactly if its equation has a positive definite solution."""
    equation = infinite_gramian(pair, "X", full=False)
    if (X := equation.solution) is None:
        return {"ranks": inconsistent_ranks(equation.M, equation.right)}
    minors = [minor.scalar for minor in leading_minors(X.matrix)]
    if all(sign(minor) == 1 for minor in minors):
        raise CheckError("an unstable pair has a positive definite Gramian")
    named = (equal(Named(f"Δ_{k}", LiteralTerm(m)), m) for k, m in enumerate(minors, 1))
    return {"leading minors": (equal(X, X.written), *named)}


def infinite_gramian(pair: Pair, label: str, *, full: bool) -> LyapunovSteps:
    weight, discrete = pair.multiply(pair.B, pair.B.T).matrix, pair.is_discrete
    return lyapunov_steps(pair.A, weight, label, discrete=discrete, full=full, is_transposed=not pair.dual)


def _read_horizon(node: Node, system: System) -> Scalar | None:
    return None if isinstance(node, Text) and node.value.strip().lower() in _INFINITE else read_time(node, system)


ANALYSIS = Analysis(
    listing=(Topic.STRUCTURE, 30),
    summary="The controllability or the observability Gramian, and whether it is positive definite.",
    derive=derive,
    needs=("AB", "AC"),
    options=(
        replace(choice("of", *_KINDS), default=None),
        Option("horizon", "a time, or a number of steps; infinite by default", _read_horizon),
    ),
    asked=("W",),
    answers=(
        Answer("exists", "false if the integral or sum diverges; null if that depends", "truth", in_special_cases=True),
        Answer("W", "the Gramian", "matrix"),
        Answer("positive_definite", "of W", "truth", in_special_cases=True),
    ),
)
