"""Read the options that refer to the signals of a model: an operating point, and a function of the states."""

from collections.abc import Sequence

from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.models.symbols import base_of, is_lone_signal, order_of, signals_in
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.matrices.reader import read_vector
from cayley.reading.models.signals import SignalTable
from cayley.reading.text.nodes import Node, YamlMapping, as_text


def read_state_function(node: Node, system: System, states: Sequence[Scalar]) -> Scalar:
    """Read a function of the `states`. It may be written in the signals that the states stand for."""
    model, text = system.model, as_text(node, "an expression in the states")
    known = [*(model.unknowns if model else ()), *(model.inputs if model else ())]
    reader = SignalTable(system.scope, (), (), discrete=system.time == "discrete", known=[*states, *known])
    *_, formula = reader.read_sides(text, needs_both=False)
    reader.warn_of_ambiguities()
    value = formula.value
    if model and model.states and not any(order_of(x) < 0 for x in signals_in([value])):
        own = {
            x.generator: substitute(model.solved.in_states(x), model.states.back)
            for x in signals_in([value])
            if base_of(x) in model.unknowns
        }
        value = substitute(substitute(value, own), model.values)
    if unknown := [x for x in signals_in([value]) if x not in states]:
        names = ", ".join(x.generator.name for x in states)
        raise text.error(f"found {unknown[0].generator.name}, expected parameters and the states {names}")
    return value


def read_operating_point(node: Node, system: System) -> tuple[Scalar, ...]:
    """Read the states and then the inputs. An omitted derivative is zero, and an omitted y(k+1) equals y(k)."""
    model = system.model
    assert model is not None and model.states is not None
    wanted = [*model.x, *model.inputs]
    names = ", ".join(
        m.generator.name if is_lone_signal(m) else x.generator.name
        for x, m in zip(wanted, (*model.states.meanings, *model.inputs), strict=True)
    )
    if not isinstance(node, YamlMapping):
        if len(values := read_vector(node, system.scope, "at")) != len(wanted):
            raise node.error(f"found {len(values)} values, expected one for each of {names}")
        return tuple(values)
    point: dict[int, Scalar] = {}
    for key, value in node.pairs:
        x = read_state_function(key, system, wanted)
        if x not in wanted or wanted.index(x) in point:
            raise key.error(f"found '{key.value.strip()}', expected each of {names} once")
        point[wanted.index(x)] = read_expression(value, system.scope)
    meanings = list(model.states.meanings)
    for k, m in enumerate(meanings):
        if k not in point and is_lone_signal(m) and order_of(m) > 0 and base_of(m) in meanings:
            point[k] = point.get(meanings.index(base_of(m)), ZERO) if system.time == "discrete" else ZERO
    if missing := [names.split(", ")[k] for k in range(len(wanted)) if k not in point]:
        raise node.error(f"found no value for {missing[0]}; expected one for each of {names}")
    return tuple(point[k] for k in range(len(wanted)))
