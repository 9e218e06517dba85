"""The matrix exponential from the Jordan form, exp(At) = P exp(Jt) P⁻¹."""

from dataclasses import dataclass
from math import factorial

from cayley.algebra.field.functions import cos, exp, sin
from cayley.algebra.field.generators import reduce_roots, sum_over_roots
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar, total
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.transforms import TimeDomain
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.spectrum.jordan import Eigenspace, JordanSteps, jordan_block, jordan_steps, left_eigenvectors
from cayley.analyses.steps.state_space import has_complex_entries
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.terms import CallTerm, LiteralTerm, Named, Term, add, hstack, ruled_matrix


@dataclass(frozen=True)
class JordanExponential:
    """The working for exp(At) from the Jordan form."""

    steps: JordanSteps
    factors: tuple[Named, ...]  # exp(Jt), or if there is no inverse, the columns, block and rows of each eigenvalue.
    inverse: InverseSteps | None  # None if an eigenvalue has no closed form.
    result: Equation


def jordan_exponential(A: Named, result: Named, domain: TimeDomain, *, full: bool) -> JordanExponential:
    is_real = not has_complex_entries(A.matrix)
    is_named = any(g.kind is Kind.EXP_SUM for entry in result.matrix for g in entry.generators)
    steps = jordan_steps(A, domain.x, full=full, real=is_real and not is_named)
    value = modal_sum(result.matrix, domain)
    if not is_named:
        sizes, P_inverse = [block.height for block in steps.blocks], inverse_steps(steps.P, full=full)
        middle = given("e^Jt", ruled_matrix(_exponential(steps.blocks, domain.time), sizes, sizes, "entries"))
        return JordanExponential(steps, (middle,), P_inverse, equal(result, steps.P @ middle @ P_inverse.term, value))
    needed = [e for e in steps.eigenvalues if not (e.follows is not None and e.group.named)]
    pieces = [_piece(A, eigenvalue, number, domain.time) for number, eigenvalue in enumerate(needed, 1)]
    factors = tuple(factor for named, _ in pieces for factor in named)
    return JordanExponential(steps, factors, None, equal(result, add(term for _, term in pieces), value))


def _exponential(blocks: tuple[Matrix, ...], t: Scalar) -> Matrix:
    return Matrix.block_diagonal([_of_block(block, t) for block in blocks])


def _of_block(block: Matrix, t: Scalar) -> Matrix:
    cell = Matrix([[exp(block[0, 0] * t)]])
    if block.height > 1 and not is_zero(block[1, 0]):
        c, s = cos(block[0, 1] * t), sin(block[0, 1] * t)
        cell = Matrix([[c, s], [-s, c]]) * cell[0, 0]
    size = block.height // cell.height
    return Matrix.blocks(
        [cell * (t ** (j - i) / factorial(j - i) if j >= i else 0) for j in range(size)] for i in range(size)
    )


def _piece(A: Named, eigenvalue: Eigenspace, number: int, t: Scalar) -> tuple[tuple[Named, ...], Term]:
    value, roots = eigenvalue.value, eigenvalue.group.roots
    columns = hstack(v for chain in eigenvalue.chains for v in chain)
    rows = left_eigenvectors(A.matrix, eigenvalue)
    P, Q = define(f"P_{number}", columns, LiteralTerm(columns.value, "entries")), given(f"Q_{number}", rows)
    blocks = tuple(jordan_block(Matrix([[value]]), size) for size in eigenvalue.sizes)
    E = given(f"E_{number}(t)", LiteralTerm(_exponential(blocks, t), "entries"))

    def summed(f: Scalar) -> Scalar:
        parts = reduce_roots(f / exp(value * t)).collect([value.generator])
        return total(c * sum_over_roots(Kind.EXP_SUM, roots.coefficients, sum(e for _, e in m), t) for m, c in parts)

    product = P @ E @ Q
    return (P, E, Q), product if roots.centre is not None else CallTerm("∑", lambda M: M.map(summed), (product,))
