"""Find the matrix exponential exp(At) in closed form."""

from dataclasses import dataclass

from cayley.algebra.signals.transforms import CONTINUOUS
from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic, methods
from cayley.analyses.matrix_functions.methods import ExponentialSteps, exponential_steps
from cayley.analyses.steps.spectrum.interpolation import transition_checks
from cayley.analyses.steps.state_space import state_matrix
from cayley.equations.terms import Named


@dataclass(frozen=True)
class Exponential(Derivation):
    variable = "s"

    route: ExponentialSteps
    matrix: Named
    coefficients: tuple[Named, ...]


def derive(task: Task) -> Exponential:
    A = state_matrix(task.system)
    route = exponential_steps(A, CONTINUOUS, task.method, full=task.full)
    checks = {"differential equation": transition_checks(A, route.steps.result, CONTINUOUS)}
    return Exponential(route, route.steps.result, route.steps.alpha, checks=checks)


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 70),
    summary="exp(At) in closed form, real for a real matrix.",
    derive=derive,
    needs=("A",),
    options=(methods("cayley-hamilton", "laplace", "jordan"),),
    answers=(
        Answer("matrix", "exp(At)", "matrix"),
        Answer("coefficients", "α_0(t), …, α_(n-1)(t) in exp(At) = Σ α_j(t) A^j", "list"),
    ),
)
