"""The data of a problem statement: the system as it was given, and the steps from there to its state model."""

from collections.abc import Mapping
from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.analyses.declaration import Task
from cayley.analyses.modelling.from_equations import ModellingSteps, modelling_steps
from cayley.analyses.modelling.from_transfer import RealisationSteps, realisation_steps
from cayley.analyses.steps.as_typed import typed_terms, uncancelled_fraction
from cayley.analyses.steps.state_space import named_matrix
from cayley.answers.values import scalars_in
from cayley.equations.terms import Named, Term
from cayley.reading.case import System


@dataclass(frozen=True)
class SystemStatement:
    """A system as terms that a page can print.

    A system that was given by equations has `modelling`. One that was realised from a transfer matrix has that as its
    `source`, and the steps of the `realisation`.
    """

    system: System
    matrices: Mapping[str, Named]
    as_typed: Mapping[str, Term]
    uncancelled: list[Term]
    modelling: ModellingSteps | None
    source: "SystemStatement | None"
    realisation: RealisationSteps | None


def system_statement(system: System) -> SystemStatement:
    return SystemStatement(
        system=system,
        matrices={name: named_matrix(system, name) for name in system.matrices},
        as_typed=typed_terms(system),
        uncancelled=uncancelled_fraction(system),
        modelling=modelling_steps(system) if system.model else None,
        source=system_statement(system.source) if system.source else None,
        realisation=realisation_steps(system) if system.source else None,
    )


def used_parameters(task: Task) -> list[Scalar]:
    """Return the parameters that occur in the system or the options of a task, in the order of their declaration."""
    system = task.system
    given = [*system.symbolic.values(), *task.options.values()]
    given += system.source.symbolic.values() if system.source else ()
    if model := system.model:
        given += [side.value for sides in (*model.equations, *model.output_equations) for side in sides]
        given += [M for block in model.blocks for M in block.system.symbolic.values()]
    used = {symbol for entry in scalars_in(given) for symbol in entry.symbols}
    return [x for x in system.parameters.symbols.values() if x.generator in used]
