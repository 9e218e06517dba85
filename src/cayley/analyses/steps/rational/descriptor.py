"""The regularity of the pencil sE - A, without which a descriptor system has no transfer matrix."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import ClassVar

from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import determinant, kernel
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.steps.linear.elimination import primitive_vector
from cayley.analyses.steps.spectrum.determinant import DeterminantSteps, determinant_steps
from cayley.analyses.steps.state_space import system_pencil
from cayley.equations.equation import equal, given
from cayley.equations.functions import det
from cayley.equations.terms import Named, Zero, expanded
from cayley.reading.case import System


@dataclass(frozen=True)
class RegularityTest:
    expansion: DeterminantSteps
    polynomial: Named


@dataclass(frozen=True)
class SingularPencil(Derivation):
    template: ClassVar[str | None] = "irregular"
    regularity: RegularityTest
    witness: Named
    exists: bool = False


def regularity_test(system: System) -> RegularityTest:
    pencil = system_pencil(system)
    p = given(f"φ({system.variable.generator.name})", expanded(determinant(pencil.matrix)), det(pencil))
    return RegularityTest(determinant_steps([p, det(pencil)], pencil.matrix, p.written), p)


def require_regular(derive: Callable[[Task], Derivation]) -> Callable[[Task], Derivation]:
    """Wrap a `derive` function so that it reports a singular pencil, with a null vector as the proof."""

    @wraps(derive)
    def guarded(task: Task) -> Derivation:
        if not task.system.is_descriptor or not is_zero(det(pencil := system_pencil(task.system)).scalar):
            return derive(task)
        v = given("v", primitive_vector(kernel(pencil.matrix).column(0)))
        checks = {"a null vector": (equal(pencil @ v, Zero(v.matrix.height, 1)),)}
        return SingularPencil(regularity_test(task.system), v, checks=checks)

    return guarded
