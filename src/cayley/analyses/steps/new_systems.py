"""The systems that analyses produce, which a later analysis selects with `on`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Derivation, Task
from cayley.equations.terms import Named
from cayley.reading.case import System


class FeedbackDesign(Protocol):
    """A derivation that designs a state feedback. K and the closed loop are None if no gain exists."""

    @property
    def K(self) -> Named | None: ...

    @property
    def closed_loop(self) -> Named | None: ...


def new_system(task: Task, matrices: Mapping[str, Matrix | None], time: str | None = None) -> System:
    """Return the task's system with new matrices. A state model keeps any of B, C and D that are not passed."""
    kept = {name: M for name, M in task.system.matrices.items() if name in "BCD" and "A" in matrices}
    merged = {name: M for name in "ABCDT" if (M := {**kept, **matrices}.get(name)) is not None}
    system = replace(task.system, time=time or task.system.time, matrices=merged, symbolic=merged)
    return replace(system, origin=task.analysis.name, model=None, source=None)


def transformed_system(task: Task, derivation: Derivation) -> System:
    return new_system(task, {name: M.matrix for name in "ABC" if (M := getattr(derivation, name))})


def closed_loop_system(task: Task, derivation: FeedbackDesign) -> System:
    assert derivation.K is not None and derivation.closed_loop is not None
    given, matrices = task.system.matrices, {"A": derivation.closed_loop.matrix}
    if "D" in given:
        matrices["C"] = given["C"] + given["D"] @ derivation.K.matrix * task.conventions.sign
    return new_system(task, matrices)


def observer_system(task: Task, K: Matrix | None, L: Matrix) -> System:
    """Return the plant with its observer, in the states x and x̂. The loop is closed by u = v + Kx̂."""
    given = task.system.matrices
    A, C = given["A"], given["C"]
    B = given.get("B", Matrix.zeros(A.height, 0))
    K = K or Matrix.zeros(B.width, A.height)
    D = given.get("D", Matrix.zeros(C.height, B.width))
    whole = Matrix.blocks([[A, B @ K], [L @ C, A - L @ C + B @ K]])
    inputs = Matrix.blocks([[B], [B]]) if B.width else None
    return new_system(task, {"A": whole, "B": inputs, "C": Matrix.blocks([[C, D @ K]])})
