"""The reduction of a polynomial matrix to its Smith form."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import ONE, Scalar, product
from cayley.algebra.forms.smith import PivotOutcome, PivotRound, SmithDecomposition, smith
from cayley.algebra.linear.operations import AddMultiple, ScaleLine, SwapLines
from cayley.algebra.polynomials import degree, leading
from cayley.equations.equation import Equation, Nonzero, Reduction, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, RewrittenTerm, Term, factored


@dataclass(frozen=True)
class SmithStage:
    """One round of the reduction, with the facts that the template needs. Positions are counted from 1."""

    outcome: PivotOutcome
    corner: int  # The diagonal position that is being reduced.
    is_new_pivot: bool  # True for the first round at that position.
    row: int
    column: int
    entry: LiteralTerm  # The entry at `row` and `column`.
    pivot: LiteralTerm
    is_constant: bool
    swaps: bool
    clears_column: bool
    clears_row: bool
    reductions: tuple[Reduction, ...]


@dataclass(frozen=True)
class SmithSteps:
    """The elementary operations that give the Smith form S = UPV."""

    start: Equation  # The matrix with its first pivot marked.
    stages: tuple[SmithStage, ...]
    S: Named
    U: Named
    V: Named
    invariants: tuple[Named, ...]
    product: Equation
    unimodular: tuple[Equation, ...]  # The values of det U and det V.
    assumed: tuple[Scalar, ...]


def smith_steps(P: Term, x: Scalar, *, full: bool, keeps_whole: bool = True) -> SmithSteps:
    form, of_x = smith(P.matrix, x, fraction_free=keeps_whole), f"({x.generator.name})"
    marks = [*map(_pivot_mark, form.rounds), ()]
    previous = [None, *form.rounds]
    stages = tuple(_stage(round_, previous[k], marks[k + 1], x) for k, round_ in enumerate(form.rounds) if full)
    U, V = given("U" + of_x, form.U), given("V" + of_x, form.V)
    operations = [operation for round_ in form.rounds for move in round_.steps for operation in move.operations]
    divisors = [step.factor.denominator for step in operations if isinstance(step, AddMultiple | ScaleLine)]
    S = given("S" + of_x, factored(form.S))
    is_regular = P.matrix.is_square and len(form.invariants) == P.matrix.height
    keeps_degree = is_regular and degree(det(P).scalar, x) == sum(degree(p, x) for p in form.invariants)
    return SmithSteps(
        start=equal(P, LiteralTerm(P.matrix, "short", marks[0])),
        stages=stages,
        S=S,
        U=U,
        V=V,
        invariants=tuple(given(f"i_{k}{of_x}", factored(p)) for k, p in enumerate(form.invariants, 1)),
        product=equal(U @ P @ V, S),
        unimodular=_by_operations(form, P, U, V) if keeps_degree else (_constant_det(U, x), _constant_det(V, x)),
        assumed=(*divisors, *(operation.factor for operation in operations if isinstance(operation, ScaleLine))),
    )


def _pivot_mark(round_: PivotRound) -> tuple[tuple[int, int], ...]:
    if round_.outcome in ("whole", "monic"):
        return ()
    return ((round_.corner, round_.corner) if round_.outcome == "indivisible" else round_.place,)


def _stage(
    round_: PivotRound, previous: PivotRound | None, next_marks: tuple[tuple[int, int], ...], x: Scalar
) -> SmithStage:
    """Describe a round. The pivot stays marked as it moves to the diagonal, and the last matrix marks the next."""
    before, corner = round_.steps[0].before, round_.corner
    swaps = tuple(move for move in round_.steps if isinstance(move.operations[0], SwapLines))
    groups = [swaps] * bool(swaps) + [(move,) for move in round_.steps[len(swaps) :]]
    reductions = [Reduction(moves, next_marks if moves is groups[-1] else ((corner, corner),)) for moves in groups]
    clearing = [move.on_rows for move in round_.steps if isinstance(move.operations[0], AddMultiple)]
    entry = before[round_.place]
    return SmithStage(
        outcome=round_.outcome,
        corner=corner + 1,
        is_new_pivot=previous is None or previous.outcome == "whole" or previous.corner != corner,
        row=round_.place[0] + 1,
        column=round_.place[1] + 1,
        entry=LiteralTerm(entry, "short"),
        pivot=LiteralTerm(before[corner, corner] if round_.outcome == "indivisible" else entry, "short"),
        is_constant=degree(entry, x) == 0,
        swaps=bool(swaps),
        clears_column=True in clearing,
        clears_row=False in clearing,
        reductions=tuple(reductions),
    )


def _constant_det(M: Named, x: Scalar) -> Equation:
    """Check that det M is a non-zero constant, by comparing it with its own leading coefficient."""
    return Nonzero(equal(formula := det(M), leading(formula.scalar, x))).equation


def _by_operations(form: SmithDecomposition, P: Term, U: Named, V: Named) -> tuple[Equation, ...]:
    """Read det U and det V off the operations. UPV = S makes them constant if det P and det S have equal degree."""
    values = {True: ONE, False: ONE}
    for move in (move for round_ in form.rounds for move in round_.steps):
        for step in move.operations:
            factor = step.factor if isinstance(step, ScaleLine) else -1 if isinstance(step, SwapLines) else step.scale
            values[move.on_rows] *= factor
    equal(values[True] * det(P).scalar * values[False], product(form.invariants))
    return tuple(equal(RewrittenTerm(value, det(M)), value) for value, M in ((values[True], U), (values[False], V)))
