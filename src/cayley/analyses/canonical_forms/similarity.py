"""The similarity transformation between two models, from the linear equations AP = PĀ, B = PB̄ and CP = C̄."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, count, islice
from random import Random
from typing import Literal

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import determinant, kernel, particular_solution, reduced_echelon
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.regions.cells import ParameterValues
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.specialisation import evaluate_at, parameter_values
from cayley.analyses.steps.linear.elimination import primitive_vector
from cayley.analyses.steps.linear.general_solution import inconsistent_ranks
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.spectrum.characteristic import characteristic_steps
from cayley.analyses.steps.state_space import Pair, change_coordinates, named_matrix
from cayley.equations.equation import Equation, Nonzero, are_equal, define, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Term, lift

MAX_STATES = 8
Model = Mapping[str, Named]
Reason = Literal["polynomial", "direct term", "markov", "contradiction", "singular"]


@dataclass(frozen=True)
class RankTestPair:
    """The controllability matrices of two models, or their observability matrices."""

    old: RankTest
    new: RankTest
    inverse: InverseSteps


@dataclass(frozen=True)
class Similar(Derivation):
    """A transformation P between two models, from their rank tests or from the general solution for P."""

    template = "similarity"
    second: Model
    rank_tests: RankTestPair | None
    general: Named
    free: tuple[Term, ...]
    choice: tuple[Equation, ...]  # The values chosen for the free constants of the general solution.
    determinant: Nonzero
    P: Named
    A: Named
    B: Named | None
    C: Named | None
    exists: bool = True


@dataclass(frozen=True)
class NotSimilar(Derivation):
    """The proof that two models are not similar: an invariant differs, or no invertible P solves the equations."""

    template = "similarity"
    second: Model
    reason: Reason
    evidence: tuple[Equation | Named, ...]
    exists: bool = False


def similarity_checks(old: Model, new: Model, P: Named) -> tuple[Equation, ...]:
    """Check that x = Px̄ takes the old model to the new one, for each matrix that the new model has."""
    sides = [(old["A"] @ P, P @ new["A"])]
    sides += [(P @ new["B"], old["B"])] if "B" in new else []
    sides += [(old["C"] @ P, new["C"])] if "C" in new else []
    return tuple(equal(left, LiteralTerm(left.value, "entries"), right) for left, right in sides)


def find_similarity(task: Task) -> Similar | NotSimilar:
    system, x = task.system, task.system.variable
    new = {name: given(name + "\u0304", LiteralTerm(M, "entries")) for name, M in task.options["to"].items()}
    old = {name: named_matrix(system, name) for name in "ABCD" if name in system.matrices}
    if mismatch := _invariant_that_differs(old, new, x):
        return mismatch
    solution = _general_solution(old, new)
    if isinstance(solution, NotSimilar):
        return solution
    general, free = solution
    det_P = determinant(general.matrix)
    if is_zero(det_P):
        return NotSimilar(new, "singular", (general,), checks={"singular": (equal(det(general), 0),)})
    with pause_recording():
        point = next(p for p in _choices(free) if not is_zero(substitute(det_P, p)))
        P = given("P", LiteralTerm(evaluate_at(general.matrix, point), "entries"))
        by_reach, P = _by_rank_tests(old, new, P, x, full=task.full)
    moved = change_coordinates(system, P, P.inv())
    rest = {name: define(name + "\u0304", formula) for name, formula in moved.items() if name not in new}
    return Similar(
        second=new,
        rank_tests=by_reach,
        general=general,
        free=tuple(map(lift, free)),
        choice=parameter_values(point),
        determinant=Nonzero(equal(det(P), det(P).value)),
        P=P,
        A=new["A"],
        B=(new | rest).get("B"),
        C=(new | rest).get("C"),
        checks={"both sides": similarity_checks(old, new, P)},
        assumed=(det(P).scalar,),
    )


def _choices(free: list[Scalar]) -> Iterator[ParameterValues]:
    """Yield points of zeros and ones, then ever larger random ones, so that no non-zero polynomial vanishes at all of
    them.
    """
    simple = islice(itertools.product((0, 1), repeat=len(free)), 256)
    rng = Random(0)
    spread = ([rng.randint(-size, size) for _ in free] for size in count(2))
    return ({c.generator: Scalar.of(k) for c, k in zip(free, row, strict=True)} for row in chain(simple, spread))


def _invariant_that_differs(old: Model, new: Model, x: Scalar) -> NotSimilar | None:
    def differing(reason: Reason, first: Term, second: Term, *evidence: Equation | Named) -> NotSimilar | None:
        if are_equal(first.value, second.value):
            return None
        gap = Nonzero(equal(first - second, (first - second).value)).equation
        return NotSimilar(new, reason, evidence, checks={"a difference": (gap,)})

    phi = characteristic_steps(old["A"], x, full=False).polynomial
    phi_bar = characteristic_steps(new["A"], x, full=False, letter="φ\u0304").polynomial
    mismatch = differing("polynomial", phi, phi_bar, phi, phi_bar)
    if mismatch or not all(name in old and name in new for name in "BC"):
        return mismatch
    zero = Matrix.zeros(old["C"].matrix.height, old["B"].matrix.width)
    D, D_bar = (model.get("D") or given(label, zero) for model, label in ((old, "D"), (new, "D\u0304")))
    if mismatch := differing("direct term", D, D_bar, D, D_bar):
        return mismatch
    for k in range(old["A"].matrix.height):
        first, second = (model["C"] @ model["A"] ** k @ model["B"] for model in (old, new))
        if mismatch := differing("markov", first, second, equal(first, first.value), equal(second, second.value)):
            return mismatch
    return None


def _general_solution(old: Model, new: Model) -> tuple[Named, list[Scalar]] | NotSimilar:
    n = old["A"].matrix.height
    if n > MAX_STATES:
        raise UnsupportedError(f"found {n} states; two models are compared for up to {MAX_STATES}")

    def left_sides(P: Matrix) -> list[Scalar]:
        on_B, on_C = (P @ new["B"].matrix if "B" in new else ()), (old["C"].matrix @ P if "C" in new else ())
        return [*(old["A"].matrix @ P - P @ new["A"].matrix), *on_B, *on_C]

    def square(column: Matrix) -> Matrix:
        return Matrix.build(n, n, lambda i, j: column[i * n + j, 0])

    M = Matrix(left_sides(square(Matrix.identity(n * n).column(k))) for k in range(n * n)).T
    right = [*[ZERO] * (n * n), *(old["B"].matrix if "B" in new else ()), *(new["C"].matrix if "C" in new else ())]
    rows, pivots = reduced_echelon(Matrix.blocks([[M, Matrix([right]).T]]))
    if M.width in pivots:
        return NotSimilar(new, "contradiction", (), checks={"ranks": inconsistent_ranks(M, Matrix([right]).T)})
    null = kernel(rows.select(columns=range(M.width)))
    free = [variable(f"c_{k}") for k in range(1, null.width + 1)]
    entries = Matrix([particular_solution(rows, pivots)]).T
    entries = sum((primitive_vector(null.column(k)) * c for k, c in enumerate(free)), entries)
    return given("P", LiteralTerm(square(entries), "entries")), free


def _by_rank_tests(old: Model, new: Model, P: Named, x: Scalar, *, full: bool) -> tuple[RankTestPair | None, Named]:
    """Derive P from 𝒞 = P𝒞̄ for one input, or 𝒪P = 𝒪̄ for one output, and check it against the given P."""
    for name in (name for name in "BC" if name in new and min(new[name].matrix.shape) == 1):
        dual = name == "C"
        first = rank_test(Pair(old["A"], old[name], x, dual))
        if first.is_full and first.pair.channels == 1:
            second = rank_test(Pair(new["A"], new[name], x, dual), first.matrix.label + "\u0304")
            inverse = inverse_steps((first if dual else second).matrix, full=full)
            formula = inverse.term @ second.matrix if dual else first.matrix @ inverse.term
            return RankTestPair(first, second, inverse), define("P", formula, P.written)
    return None, P
