"""Check that an analysis can work on a system, and realise a transfer matrix for one that needs a state model."""

from collections.abc import Mapping

from cayley._errors import UnsupportedError
from cayley.analyses.declaration import EQUATIONS, Analysis
from cayley.analyses.discovery import ANALYSES
from cayley.reading.case import System
from cayley.reading.models.realisation import realise_system
from cayley.reading.text.nodes import Node
from cayley.reading.text.source import Text, join_with_or

# All analyses of one T share its realisation, and so its states.
RealisationCache = dict[tuple[System, bool], System]


def prepare_system(
    analysis: Analysis, system: System, options: Mapping[str, Node], name: Text, cache: RealisationCache
) -> System:
    """Return the system in the form that the analysis needs, or raise an error at the analysis' `name`."""
    lacks_matrices = not _meets_needs(analysis, system) and analysis.needs != (EQUATIONS,)
    if "T" in system.matrices and (lacks_matrices or analysis.needs_states(options)) and system.time in analysis.times:
        key = system, analysis.realises_observable
        try:
            system = cache[key] = cache.get(key) or realise_system(system, is_observable=key[1])
        except UnsupportedError as error:
            raise name.error(f"{analysis.name} needs a state model, but {error}") from None
    _check_applicable(analysis, system, name)
    return system


def _meets_needs(analysis: Analysis, system: System) -> bool:
    model = system.model
    has_equations = model is not None and (model.states is not None or "ill-posed" in analysis.supports)
    has_equations |= system.source is not None and analysis.needs_states({})
    return any(
        has_equations if needed == EQUATIONS else set(needed) <= set(system.matrices) for needed in analysis.needs
    )


def _unmet_need(analysis: Analysis, system: System) -> str:
    if system.model and not system.model.states:
        return "a state model, but this loop is ill-posed; state-model shows why"
    if system.model and not system.matrices:
        return (
            "a linear model, but these equations have a constant or a nonlinear term; work on the result of linearise"
        )
    needs = "; or ".join(needed if needed == EQUATIONS else ", ".join(needed) for needed in analysis.needs)
    advice = "; name the input under inputs" * bool(system.model and not system.model.inputs)
    return f"{needs}, but the system has {', '.join(system.matrices) or 'no matrices'}{advice}"


def _check_applicable(analysis: Analysis, system: System, name: Text) -> None:
    if system.time not in analysis.times:
        raise name.error(f"{analysis.name} needs time: {join_with_or(list(analysis.times))}, but found {system.time}")
    if not _meets_needs(analysis, system):
        raise name.error(f"{analysis.name} needs {_unmet_need(analysis, system)}")
    if system.is_descriptor and "E" not in analysis.supports:
        able = [other.name for other in ANALYSES.values() if "E" in other.supports and system.time in other.times]
        raise name.error(f"{analysis.name} does not support a descriptor matrix E; only {join_with_or(able)} can")
    if system.has_dead_time and "dead time" not in analysis.supports:
        able = [other.name for other in ANALYSES.values() if "dead time" in other.supports]
        raise name.error(f"T is not a rational function in s: it has a dead time; only {join_with_or(able)} takes one")
    if system.varies_with and "varying" not in analysis.supports:
        symbols = ", ".join(x.generator.name for x in system.varies_with)
        hint = "; declare k under parameters if it is a constant" if symbols == "k" else ""
        raise name.error(f"{analysis.name} needs constant matrices, but these depend on {symbols}{hint}")
