"""Read the input signals of a response."""

from dataclasses import replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.delays import is_delay, simplify_steps
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.signals import SIGNAL_WORDS, SIGNALS
from cayley.reading.options import read_column
from cayley.reading.text.nodes import Node, YamlMapping, describe_node


def input_count(system: System) -> int:
    return next((system.matrices[name].width for name in "BT" if name in system.matrices), 0)


def read_input(node: Node, system: System) -> Matrix:
    """Read a column of signals, or a piecewise input that maps each start time to such a column."""
    time = variable("k" if system.time == "discrete" else "t")
    scope = replace(system.scope, variables=(time.generator.name,), time=time)
    try:
        u = _piecewise(node, system, scope) if isinstance(node, YamlMapping) else _column(node, system, scope)
        u = u.map(lambda f: simplify_steps(f, time))
    except UnsupportedError as error:
        raise node.error(str(error)) from None
    except ZeroDivisionError:
        raise node.error("this signal has no value at the moment of its impulse") from None
    if not input_count(system) and not u.is_zero:
        raise node.error("found an input, but the system has no B")
    return u


def _column(node: Node, system: System, scope: Scope) -> Matrix:
    """Read one signal for each input. A single word, such as step, applies to every input."""
    is_word, count = describe_node(node).strip("'") in SIGNAL_WORDS, input_count(system) or 1
    u = read_column(node, scope, "u", 1 if is_word else count, "input")
    return Matrix.blocks([[u]] * count) if is_word else u


def _piecewise(node: YamlMapping, system: System, scope: Scope) -> Matrix:
    assert scope.time is not None
    u = before = Matrix.zeros(input_count(system) or 1, 1)
    last: Scalar | None = None
    for key, value in node.pairs:
        start, signal = read_expression(key, system.scope), _column(value, system, scope)
        if not is_delay(start) or (last is not None and (start == last or not is_delay(start - last))):
            raise key.error(f"found {describe_node(key)}, expected moments that rise from 0, as in {{0: t, 2: 0}}")
        u += (signal - before) * SIGNALS["step"](scope.time - start, scope.time)
        before, last = signal, start
    return u
