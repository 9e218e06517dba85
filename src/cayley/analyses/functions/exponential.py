"""The matrix exponential."""

from dataclasses import dataclass

from cayley.algebra.signals import CONTINUOUS
from cayley.analyses.answers import Answer
from cayley.analyses.declaration import Analysis, Derivation, Task, choice
from cayley.analyses.functions.by_jordan import ByJordan, by_jordan
from cayley.analyses.steps.model import state_matrix
from cayley.analyses.steps.spectrum.interpolation import Interpolation, interpolation, solves_its_equation
from cayley.analyses.steps.spectrum.resolvent import Resolvent, resolvent
from cayley.analyses.steps.transforms import Inversion, inversion
from cayley.equations.terms import Named


@dataclass(frozen=True)
class ByLaplace:
    resolvent: Resolvent
    inversion: Inversion


@dataclass(frozen=True)
class Exponential(Derivation):
    """Every method is checked against the `steps` of the first, which also give the coefficients."""

    variable = "s"
    steps: Interpolation
    laplace: ByLaplace | None
    jordan: ByJordan | None
    matrix: Named
    coefficients: tuple[Named, ...]


def derive(task: Task) -> Exponential:
    A, clock = state_matrix(task.system), CONTINUOUS
    steps, laplace = interpolation(A, clock, full=task.full), None
    if task.options["method"] == "laplace":
        found = resolvent(A, steps.characteristic, clock.x)
        laplace = ByLaplace(found, inversion(found.inverse, steps.result, clock))
    jordan = by_jordan(A, steps.result, clock, full=task.full) if task.options["method"] == "jordan" else None
    checks = {"differential equation": solves_its_equation(A, steps.result, clock)}
    return Exponential(steps, laplace, jordan, steps.result, steps.alpha, checks=checks)


ANALYSIS = Analysis(
    name="exponential",
    summary="exp(At) in closed form, real for a real matrix.",
    derive=derive,
    needs=("A",),
    options=(choice("method", "cayley-hamilton", "laplace", "jordan"),),
    answers=(
        Answer("matrix", "exp(At)", "matrix"),
        Answer("coefficients", "α_0(t), …, α_(n-1)(t) in exp(At) = Σ α_j(t) A^j", "list"),
    ),
)
