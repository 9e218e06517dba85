"""Define a model that is given by equations, together with its reduction to state equations."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.models.order_reduction import ExplicitEquations, FirstOrderSystem
from cayley.reading.expressions.value_tree import ValueTree

if TYPE_CHECKING:
    from cayley.reading.case import System

Sides = tuple[ValueTree, ValueTree]


@dataclass(frozen=True)
class ConnectedBlock:
    """A block in its interconnection. The `derivatives` (or next values) of its `states`, and its `outputs`, are in
    terms of the signals.
    """

    name: str
    system: "System"
    inputs: tuple[Scalar, ...]
    states: tuple[Scalar, ...]
    derivatives: tuple[Scalar, ...]
    outputs: tuple[Scalar, ...]


@dataclass(frozen=True, eq=False)
class EquationModel:
    """A system of equations. `equations` and `output_equations` keep the form in which they were typed.

    `scalar_equations` are their components, with the blocks' outputs substituted. `transfer_equations` are the same as
    expressions equal to zero, with the blocks' transfer matrices. `states` is None for an ill-posed loop. All of these
    have symbolic parameters, for which the `values` are still to be substituted.
    """

    equations: tuple[Sides, ...]
    output_equations: tuple[Sides, ...]
    blocks: tuple[ConnectedBlock, ...]
    scalar_equations: tuple[tuple[Scalar, Scalar], ...]
    transfer_equations: tuple[Scalar, ...]
    unknowns: tuple[Scalar, ...]
    inputs: tuple[Scalar, ...]
    outputs: tuple[Scalar, ...]
    output_formulas: tuple[Scalar, ...]
    solved: ExplicitEquations
    states: FirstOrderSystem | None
    has_chosen_states: bool
    values: Mapping[Generator, Scalar]
    names: tuple[str, ...]

    @cached_property
    def f(self) -> list[Scalar]:
        return [substitute(f, self.values) for f in (self.states.f if self.states else ())]

    @cached_property
    def h(self) -> list[Scalar]:
        return [substitute(h, self.values) for h in (self.states.h if self.states else ())]

    @property
    def x(self) -> tuple[Scalar, ...]:
        return self.states.x if self.states else ()
