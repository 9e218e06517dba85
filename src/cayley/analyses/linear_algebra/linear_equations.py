"""Find the rank, the kernel and the range of a matrix, and the solutions of Ax = b."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import independent_columns
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.judges import basis_answer
from cayley.analyses.steps.linear.elimination import independence_condition
from cayley.analyses.steps.linear.general_solution import (
    EchelonSteps,
    GeneralSolution,
    echelon_steps,
    general_solution,
    kernel_vectors,
)
from cayley.analyses.steps.linear.kernel import KernelSteps
from cayley.analyses.steps.state_space import has_complex_entries, named_matrix
from cayley.equations.equation import Equation, Nonzero, define, equal, given, work_out
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Zero
from cayley.reading.options import read_column


@dataclass(frozen=True)
class NormalEquations:
    G: Named
    h: Named
    form: EchelonSteps
    residual: Named


@dataclass(frozen=True)
class LinearEquations(Derivation):
    """The subspaces of A and the `solutions` of Ax = b, or of the `normal` equations if it has none."""

    b: Named | None
    form: EchelonSteps
    working: KernelSteps | None
    vectors: tuple[Named, ...]
    columns: tuple[Named, ...]
    solutions: GeneralSolution | None
    normal: NormalEquations | None
    rank: int
    kernel: list[list[Scalar]]
    range: list[list[Scalar]]
    solvable: bool | None
    x: Named | None


def derive(task: Task) -> LinearEquations:
    A, right = named_matrix(task.system, "A"), task.options["b"]
    b = None if right is None else given("b", LiteralTerm(right, "entries"))
    form = echelon_steps(A, b, full=task.full)
    solution = general_solution(form, "x") if b and form.is_solvable else None
    working, vectors = (solution.working, solution.kernel) if solution else kernel_vectors(form, A.matrix.width)
    columns = tuple(given(f"a_{j + 1}", LiteralTerm(A.matrix.column(j), "entries")) for j in form.columns)
    checks = {"kernel": tuple(work_out(A @ v, Zero(A.matrix.height, 1)) for v in vectors)} if vectors else {}
    normal = None
    if b and solution:
        checks["substitution"] = (work_out(A @ solution.shortest, b),)
    elif b:
        solution, normal = _least_squares(A, b, full=task.full)
        checks["orthogonal residual"] = (work_out(A.T @ normal.residual, Zero(A.matrix.width, 1)),)
    elif columns:
        checks["a minor that is not zero"] = (_minor(A.matrix.select(columns=form.columns)),)
    if solution and solution.N:
        checks["least norm"] = (work_out(solution.N.T @ solution.shortest, Zero(len(vectors), 1)),)
    return LinearEquations(
        b=b,
        form=form,
        working=working,
        vectors=vectors,
        columns=columns,
        solutions=solution,
        normal=normal,
        rank=form.rank,
        kernel=[list(v.matrix) for v in vectors],
        range=[list(a.matrix) for a in columns],
        solvable=form.is_solvable if b else None,
        x=solution.shortest if solution else None,
        checks=checks,
        assumed=tuple(independence_condition(basis) for basis in (vectors, columns) if basis),
    )


@pause_recording()
def _least_squares(A: Named, b: Named, *, full: bool) -> tuple[GeneralSolution, NormalEquations]:
    if has_complex_entries(A.matrix):
        raise UnsupportedError("found complex entries and no solution, but least squares are for a real matrix")
    G, h = define("G", A.T @ A, form="entries"), define("h", A.T @ b, form="entries")
    form = echelon_steps(G, h, full=full)
    solution = general_solution(form, "x\u0302")
    return solution, NormalEquations(G, h, form, define("r", b - A @ solution.shortest))


@pause_recording()
def _minor(columns: Matrix) -> Equation:
    minor = det(LiteralTerm(columns.select(independent_columns(columns.T)[0]), "entries"))
    return Nonzero(equal(minor, minor.value)).equation


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 20),
    summary="The rank, kernel and range of A; the solutions of Ax = b, or the best fit by least squares.",
    derive=derive,
    needs=("A",),
    options=(
        Option(
            "b",
            "the right side",
            lambda node, system: read_column(node, system.scope, "b", system.matrices["A"].height, "row of A"),
        ),
    ),
    asked=("rank", "kernel", "x"),
    answers=(
        Answer("rank", "of A", "count", in_special_cases=True),
        basis_answer("kernel", "a basis of the null space"),
        basis_answer("range", "a basis of the column space"),
        Answer("solvable", "whether Ax = b has a solution; null without b", "truth", in_special_cases=True),
        Answer("x", "the solution of least norm; by least squares if there is none", "matrix"),
    ),
)
