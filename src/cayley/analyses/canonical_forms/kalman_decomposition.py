"""Split a system into its four parts by controllability and observability."""

from dataclasses import dataclass
from itertools import accumulate

from cayley.algebra.linear.elimination import extend_basis, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Task, Topic, always, nonunique
from cayley.analyses.judges import basis_judge, transformed_answers
from cayley.analyses.steps.linear.elimination import primitive_vector
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.linear.kernel import KernelSteps, kernel_steps
from cayley.analyses.steps.new_systems import transformed_system
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.state_space import Pair, feedthrough, transfer_formula
from cayley.equations.equation import Equation, define, given, work_out
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Zero, hstack, ruled_matrix

# The parts are: controllable and observable; controllable only; observable only; neither.
_PATTERNS = {"A": ("x0x0", "xxxx", "00x0", "00xx"), "B": ("x", "x", "0", "0"), "C": ("x0x0",)}


@dataclass(frozen=True)
class KalmanDecomposition(Derivation):
    """The system in a basis made of four `parts`, where None stands for an empty part.

    `product` is 𝒪R, whose kernel gives the `intersection` of the controllable and the unobservable subspace. `minimal`
    is the controllable and observable subsystem, if there is one.
    """

    controllability: RankTest
    observability: RankTest
    reachable: Named | None
    unobservable: Named | None
    parts: list[Named | None]
    unobservable_steps: KernelSteps | None
    product: Equation | None
    intersection: KernelSteps | None
    inverse: InverseSteps
    minimal: tuple[Named, ...]
    T: Named
    dimensions: list[int]
    P: Named
    A: Named
    B: Named
    C: Named


def derive(task: Task) -> KalmanDecomposition:
    system, x = task.system, task.system.variable
    ctrb, obsv = rank_test(Pair.of(system)), rank_test(Pair.of(system, dual=True))
    A, B, C, D, n = ctrb.pair.A, ctrb.pair.B, obsv.pair.B, feedthrough(system), ctrb.pair.order
    R = Matrix.identity(n) if ctrb.is_full else _tidy_columns(ctrb.columns.select(columns=ctrb.kept))
    N = _tidy_columns(kernel(obsv.matrix.matrix))
    intersection = _tidy_columns(R @ kernel(obsv.matrix.matrix @ R))
    observable_only = extend_basis(Matrix.blocks([[R, N]]), Matrix.identity(n))
    bases = [extend_basis(intersection, R), intersection, observable_only, extend_basis(intersection, N)]
    sizes = [basis.width for basis in bases]
    parts = [_named(f"P_{k}", basis) for k, basis in enumerate(bases, 1)]
    P = define("P", hstack(filter(None, parts)), ruled_matrix(Matrix.blocks([bases]), [n], sizes))
    inversion = inverse_steps(P, full=task.full)
    inverse, reachable = inversion.term, _named("R", R)
    product = obsv.matrix @ reachable if reachable and N.width and not ctrb.is_full else None
    formulas = {"A": inverse @ A @ P, "B": inverse @ B, "C": C @ P}
    new = {X: define(X + "\u0304", term, _with_zero_blocks(X, term.matrix, sizes)) for X, term in formulas.items()}
    first, (new_A, new_B, new_C) = range(sizes[0]), (M.matrix for M in new.values())
    blocks = new_A.select(first, first), new_B.select(first), new_C.select(columns=first)
    minimal = tuple(given(f"{name}_1", block) for name, block in zip("ABC", blocks, strict=True)) if sizes[0] else ()
    static = D or Zero(C.matrix.height, B.matrix.width)
    formula = transfer_formula(minimal[0], minimal[1], minimal[2], D, x) if minimal else static
    T = given(f"T({x.generator.name})", LiteralTerm(formula.value, "entries"), formula)
    return KalmanDecomposition(
        controllability=ctrb,
        observability=obsv,
        reachable=reachable,
        unobservable=_named("N", N),
        parts=parts,
        unobservable_steps=kernel_steps(obsv.leading) if task.full else None,
        product=work_out(product, form="entries") if product else None,
        intersection=kernel_steps(product.matrix) if product and task.full else None,
        inverse=inversion,
        minimal=minimal,
        T=T,
        dimensions=sizes,
        P=P,
        checks={"the same transfer matrix": (work_out(transfer_formula(A, B, C, D, x), T, form="entries"),)},
        assumed=(*ctrb.assumed, *obsv.assumed, det(P).scalar),
        A=new["A"],
        B=new["B"],
        C=new["C"],
    )


def _tidy_columns(basis: Matrix) -> Matrix:
    return Matrix.blocks([[basis.select(columns=[]), *(primitive_vector(basis.column(j)) for j in range(basis.width))]])


def _named(label: str, basis: Matrix) -> Named | None:
    return given(label, LiteralTerm(basis, "entries")) if basis.width else None


def _with_zero_blocks(name: str, M: Matrix, sizes: list[int]) -> LiteralTerm:
    """Return M with zero blocks where the theorem requires them."""
    heights, widths = [M.height] if name == "C" else sizes, [M.width] if name == "B" else sizes
    rows, columns = ([k for k, size in enumerate(cuts) for _ in range(size)] for cuts in (heights, widths))
    masked = Matrix.build(*M.shape, lambda i, j: M[i, j] if _PATTERNS[name][rows[i]][columns[j]] == "x" else 0)
    row_rules, column_rules = (tuple(accumulate([size for size in cuts if size][:-1])) for cuts in (heights, widths))
    return LiteralTerm(masked, row_rules=row_rules, column_rules=column_rules)


def _has_form(claim: ClaimContext[KalmanDecomposition], new: dict[str, Matrix]) -> bool:
    return all(_with_zero_blocks(name, M, claim.derivation.dimensions).matrix == M for name, M in new.items())


ANALYSIS = Analysis(
    listing=(Topic.STRUCTURE, 60),
    summary="The four parts of a system by what the input reaches and the output sees.",
    derive=derive,
    needs=("ABC",),
    produces=transformed_system,
    answers=(
        Answer("dimensions", "controllable and observable; controllable only; observable only; neither", "list"),
        nonunique("P", "the change of basis x = P x̄, in that order", basis_judge(_has_form)),
        *transformed_answers(_has_form, always),
    ),
)
