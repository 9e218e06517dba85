"""The kernel of a matrix, from the equations of its echelon form."""

from dataclasses import dataclass

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import variable
from cayley.algebra.linear.elimination import kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.elimination import Elimination, are_simple, eliminate, primitive_vector
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import Term, add, lift

MAX_UNKNOWNS = 8


@dataclass(frozen=True)
class KernelSteps:
    """The working for the solutions of Mx = 0."""

    elimination: Elimination
    has_one_row: bool  # True if all rows are multiples of one, so that no elimination is needed.
    equations: tuple[Equation, ...]  # The rows of the echelon form, in the unknowns x_j.
    free: tuple[Term, ...]  # The unknowns without a pivot.


@pause_recording()
def kernel_steps(M: Matrix, numbers: list[int] | None = None) -> KernelSteps | None:
    """Return the working, or None if it is trivial or too long. `numbers` are the subscripts of the unknowns."""
    if not M.height or M.width > MAX_UNKNOWNS or M.is_zero or not are_simple(M):
        return None
    form, unknowns = eliminate(lift(M)), [variable(f"x_{j}") for j in numbers or range(1, M.width + 1)]
    if len(form.columns) == M.width or not are_simple(form.rows):
        return None
    values = {x.generator: value for x, value in zip(unknowns, primitive_vector(kernel(M).column(0)), strict=True)}
    sums = (add(lift(c) * x for c, x in zip(row, unknowns, strict=True) if c) for row in form.rows.rows)
    return KernelSteps(
        elimination=form,
        has_one_row=len(form.columns) == 1,
        equations=tuple(equal(BoundTerm(side, values), 0) for side in sums),
        free=tuple(lift(x) for j, x in enumerate(unknowns, 1) if j not in form.columns),
    )
