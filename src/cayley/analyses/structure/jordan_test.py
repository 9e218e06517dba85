"""The Jordan-form test of controllability and observability."""

from dataclasses import dataclass

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import critical_factors, distinct
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.structure import JordanBlock, Structure
from cayley.analyses.steps.linear.elimination import Elimination, eliminate
from cayley.analyses.steps.linear.kernel import KernelSteps, kernel_steps
from cayley.analyses.steps.state_space import Pair
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import det, rank
from cayley.equations.terms import LiteralTerm, Named


@dataclass(frozen=True)
class JordanBlockTest:
    """The independence test, for one eigenvalue, of the rows of B that end its Jordan blocks, or its dual for C."""

    value: Scalar
    lines: list[int]  # Those rows of B, or the columns of C that start the blocks, counted from 1.
    states: list[int]
    evidence: Equation
    elimination: Elimination | None
    holds: bool
    conditions: Named | None
    kernel: KernelSteps | None
    vectors: list[Named]  # The hidden directions in these blocks, which span the kernel of `conditions`.


def can_use_jordan_test(pair: Pair) -> bool:
    """Return whether the Jordan-form test applies: A is in Jordan form, and no parameter can change the outcome.

    It is not used for a single state or for a pair in companion form.
    """
    shape = Structure(pair.A.matrix)
    if pair.order == 1 or not shape.jordan or pair.companion or any(entry.symbols for entry in pair.B.matrix):
        return False
    return not critical_factors(a - b for a in distinct(shape.diagonal) for b in distinct(shape.diagonal))


@pause_recording()
def jordan_block_tests(pair: Pair, complement: tuple[Named, ...]) -> tuple[JordanBlockTest, ...]:
    blocks = Structure(pair.A.matrix).jordan or []
    values = distinct(block.value for block in blocks)
    return tuple(_test(pair, [block for block in blocks if block.value == value], complement) for value in values)


def _test(pair: Pair, blocks: list[JordanBlock], complement: tuple[Named, ...]) -> JordanBlockTest:
    B, states = pair.dualise(pair.B.matrix), [i for block in blocks for i in block.places]
    lines = [block.places[0 if pair.dual else -1] for block in blocks]
    picked = LiteralTerm(pair.dualise(B.select(lines)), "entries")
    holds = rank(picked).scalar == len(lines)
    vectors = [v for v in complement if any(list(v.matrix)[i] for i in states)]
    equal(int(holds), int(not vectors))
    measure = det(picked) if picked.matrix.is_square else rank(picked)
    needs_work = min(picked.matrix.shape) > (3 if picked.matrix.is_square else 2)
    conditions = None if holds or len(lines) == len(states) == 1 else _conditions(pair, states, blocks)
    numbers = [i + 1 for i in states]
    return JordanBlockTest(
        value=blocks[0].value,
        lines=[i + 1 for i in lines],
        states=numbers,
        evidence=equal(picked) if len(lines) == 1 else equal(measure, measure.value),
        elimination=eliminate(picked) if needs_work else None,
        holds=holds,
        conditions=given("M", LiteralTerm(conditions, "entries")) if conditions else None,
        kernel=kernel_steps(conditions, numbers) if conditions else None,
        vectors=vectors,
    )


def _conditions(pair: Pair, states: list[int], blocks: list[JordanBlock]) -> Matrix | None:
    """Return the rows of C, CN, CN², … on these states, where N = A - λI, or the columns of B, NB, N²B, …."""
    N = pair.dualise(pair.A.matrix.select(states, states)) - Matrix.identity(len(states)) * blocks[0].value
    B = pair.dualise(pair.B.matrix).select(states)
    rows = [row for k in range(max(len(block.places) for block in blocks)) for row in (N**k @ B).T.rows if any(row)]
    return Matrix(rows) if rows else None
