"""Read a system that is given by `equations`, which may connect `blocks`."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from cayley._errors import CaseError, UnsupportedError
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models import order_reduction, symbols
from cayley.algebra.models.order_reduction import ExplicitEquations, FirstOrderSystem, Substitution
from cayley.algebra.models.symbols import base_of, generated_signal, is_linear, order_of, signals_in
from cayley.reading.case import Parameters, System
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.tokens import normalise_name
from cayley.reading.expressions.value_tree import ValueTree
from cayley.reading.models.model import EquationModel, Sides
from cayley.reading.models.network import BlockNetwork, BlockSystems
from cayley.reading.models.signal_flow import SignalFlow
from cayley.reading.models.signals import SignalTable, as_signal, base_signals, guess_inputs, natural_sort, split_lines
from cayley.reading.text.nodes import Node, errors_at
from cayley.reading.text.source import Text

MODEL_KEYS = ("equations", "blocks", "inputs", "outputs")


def read_model(
    keys: Mapping[str, Node], blocks: BlockSystems, time: str, parameters: Parameters, scope: Scope
) -> System:
    """Read the model with symbolic parameters, unless their values change its structure, as a zero mass would."""
    if parameters.values:
        with suppress(CaseError, ZeroDivisionError, UnsupportedError):
            symbolic = replace(scope, names=parameters.symbols)
            named = _ModelReader(keys, blocks, time, symbolic, with_values=False).model()
            if not _loses_rank(named, parameters.values):
                return _system(replace(named, values=parameters.values), time, parameters, scope)
    return _system(_ModelReader(keys, blocks, time, scope, with_values=True).model(), time, parameters, scope)


def _loses_rank(model: EquationModel, values: Mapping[Generator, Scalar]) -> bool:
    return model.states is not None and not substitute(determinant(model.solved.matrix), values)


def _system(model: EquationModel, time: str, parameters: Parameters, scope: Scope) -> System:
    symbolic: dict[str, Matrix] = {}
    if model.states and is_linear([*model.f, *model.h]):
        f, h = (model.states.f, model.states.h) if is_linear([*model.states.f, *model.states.h]) else (model.f, model.h)
        jacobians = zip("ABCD", (symbols.jacobian(g, z) for g in (f, h) for z in (model.x, model.inputs)), strict=True)
        symbolic = {name: M for name, M in jacobians if M.width and M.height and not (name == "D" and M.is_zero)}
    matrices = {name: M.map(lambda entry: substitute(entry, model.values)) for name, M in symbolic.items()}
    assumed = substitute(determinant(model.solved.matrix), model.values)
    factors = [f for f, _ in assumed.factors()[1] if f.has_parameters and not signals_in([f])] if assumed else []
    return System(time, matrices, symbolic, parameters, scope, {}, conditions=tuple(factors), model=model)


class _ModelReader:
    def __init__(
        self, keys: Mapping[str, Node], blocks: BlockSystems, time: str, scope: Scope, *, with_values: bool
    ) -> None:
        self.keys, self.blocks, self.discrete = keys, blocks, time == "discrete"
        self.lists = {key: split_lines(keys.get(key), "a signal", "\n;,") for key in ("inputs", "outputs", "states")}
        listed = [text for texts in self.lists.values() for text in texts]
        self.signals = SignalTable(scope, list(blocks), listed, discrete=self.discrete)
        self.network = BlockNetwork(blocks, self.signals, "q" if self.lists["states"] else "x", with_values)

    def model(self) -> EquationModel:
        texts, node = split_lines(self.keys["equations"], "an equation"), self.keys["equations"]
        if not texts:
            raise node.error("found no equation, expected some such as y'' + y = u")
        parsed = [(left, right) for left, right in map(self.signals.read_sides, texts)]
        inputs, unknowns = self._inputs_and_unknowns(parsed)
        observed = [self._output(text, [*inputs, *unknowns]) for text in self.lists["outputs"]]
        observed = observed or [(ValueTree(y), ValueTree(y)) for y in _guess_outputs(parsed, unknowns)]
        self.signals.warn_of_ambiguities()
        self.network.make_vectors([*parsed, *observed], node)
        flow = SignalFlow(self.network.column, self.network.state_space_output)
        direct = SignalFlow(self.network.column, self.network.transfer_output)
        sides, through = list[Substitution](), list[Scalar]()
        for text, equation in zip(texts, parsed, strict=True):
            with errors_at(text):
                sides += _entrywise(*map(flow.evaluate, equation))
                through += [left - right for left, right in _entrywise(*map(direct.evaluate, equation))]
        with errors_at(self.keys.get("outputs", node)):
            columns = ((self.network.column(name.value), flow.evaluate(formula)) for name, formula in observed)
            outputs = [pair for left, right in columns for pair in _entrywise(left, right)]
            formulas = [entry for _, formula in observed for entry in direct.evaluate(formula)]
        if unused := [name for name in self.blocks if name not in self.network.connected]:
            raise self.blocks[unused[0]][0].error(f"no equation uses the block {unused[0]}")
        inputs, unknowns = ([entry for x in group for entry in self.network.column(x)] for group in (inputs, unknowns))
        with errors_at(node):
            solved = self._solve(sides, unknowns)
            states = self._states(solved, inputs, [formula for _, formula in outputs])
        names = tuple(y for y, _ in outputs)
        conflicts = _conflicting_names(self.signals, states.x if states else (), inputs, names)
        return EquationModel(
            equations=tuple(parsed),
            output_equations=tuple(pair for pair in observed if pair[0].value != pair[1].value),
            blocks=tuple(self.network.connected.values()),
            scalar_equations=tuple(sides),
            transfer_equations=tuple(through),
            unknowns=tuple(unknowns),
            inputs=tuple(inputs),
            outputs=names,
            output_formulas=tuple(formulas),
            solved=solved,
            states=states,
            has_chosen_states=bool(self.lists["states"]),
            values={},
            names=(*self.blocks, *conflicts),
        )

    def _inputs_and_unknowns(self, parsed: Sequence[Sides]) -> tuple[list[Scalar], list[Scalar]]:
        signals, inputs = base_signals(parsed), list[Scalar]()
        for text in self.lists["inputs"]:
            x = as_signal(self.signals.read_sides(text, needs_both=False)[-1])
            if x is None or order_of(x) or x in inputs or "=" in text.value:
                raise text.error(
                    f"found '{text.value.strip()}', expected the name of a signal that is no parameter, once"
                )
            if x not in signals:
                raise text.error(f"no equation has the input {text.value.strip()}")
            inputs.append(x)
        inputs = inputs if "inputs" in self.keys else guess_inputs(parsed)
        unknowns = [x for x in signals if x not in inputs]
        if len(unknowns) == len(parsed) and "inputs" not in self.keys:
            self.signals.report_inputs(inputs)
        if len(unknowns) != len(parsed):
            names = ", ".join(x.generator.name for x in unknowns) or "none"
            found = f"found {len(parsed)} equation{'s' * (len(parsed) > 1)}, but the unknown signals are {names}"
            if len(unknowns) < len(parsed):
                raise self.keys["equations"].error(f"{found}; expected one equation for each")
            determined = [*_differentiated(parsed), *(as_signal(left) for left, _ in parsed)]
            x = next((x for x in unknowns if x not in determined), unknowns[-1])
            raise self.signals.error(x, f"{found}; declare a constant under parameters, and an input under inputs")
        return inputs, unknowns

    def _output(self, text: Text, known: Sequence[Scalar]) -> Sides:
        *name, formula = self._formula(text, known)
        y = as_signal(name[0]) if name else as_signal(formula)
        if y is None and not name:
            y = generated_signal(f"y{self.lists['outputs'].index(text) + 1 if len(self.lists['outputs']) > 1 else ''}")
        elif y is None or (name and (y in known or order_of(y)) and y != formula.value):
            raise text.error("expected a signal of the equations, or a new name with its formula, as in p = 2 y")
        return ValueTree(y), formula

    def _formula(self, text: Text, known: Sequence[Scalar]) -> list[ValueTree]:
        sides = self.signals.read_sides(text, needs_both=False)
        if unknown := [x for x in base_signals([(sides[-1], sides[-1])]) if x not in known]:
            raise text.error(f"no equation has the signal {unknown[0].generator.name}, and it is no parameter")
        if any(order_of(x) < 0 for x in signals_in([sides[-1].value])):
            raise text.error("found an earlier value; give it an equation of its own, as in w(k+1) = y(k)")
        return sides

    def _solve(self, sides: Sequence[Substitution], unknowns: Sequence[Scalar]) -> ExplicitEquations:
        """Solve for the highest derivatives. An equation with delayed values is first shifted forward in time."""
        inner = [
            (symbols.shift_order(x, 1), rate)
            for block in self.network.connected.values()
            for x, rate in zip(block.states, block.derivatives, strict=True)
        ]
        lags = [max([0, *(-order_of(x) for x in signals_in(pair))]) for pair in sides]
        moved = [
            [symbols.advance_signals(side, discrete=True, times=lag) if lag else side for side in pair]
            for pair, lag in zip(sides, lags, strict=True)
        ]
        definitions = [(a, b) if a in unknowns else None for a, b in (*inner, *moved)]
        # Each unknown of a connection takes the place of its own equation, so that the determinant is that of I - loop.
        own = [a for a, _ in moved if a in unknowns] if self.blocks else []
        ordered = own if len(signals_in(own)) == len(unknowns) else natural_sort(unknowns)
        residuals, variables = [a - b for a, b in (*inner, *moved)], [*(base_of(x) for x, _ in inner), *ordered]
        return order_reduction.solve_for_highest(residuals, variables, definitions, discrete=self.discrete)

    def _states(
        self, solved: ExplicitEquations, inputs: Sequence[Scalar], outputs: Sequence[Scalar]
    ) -> FirstOrderSystem | None:
        if solved.values is None:
            if self.blocks and not any(
                order_of(x) for x in signals_in(solved.left) if x.generator.position < symbols.FIRST_GENERATED
            ):
                return None
            listed = ", ".join(x.generator.name for x in solved.highest)
            raise UnsupportedError(
                f"these equations cannot be solved for {listed}; if one ties states together, use it to remove one"
            )
        if not solved.states:
            raise UnsupportedError("these equations have no derivative and no later value, so there is no state")
        system = order_reduction.first_order(solved, inputs, outputs)
        if not self.lists["states"]:
            return system.renamed(_symbols_for(system.meanings))
        known = [*inputs, *map(base_of, solved.highest), *(x for x, _ in solved.definitions)]
        chosen = [self._formula(text, known) for text in self.lists["states"]]
        meanings, names = [sides[-1].value for sides in chosen], [as_signal(sides[0]) for sides in chosen]
        is_named = all(
            x is not None and not order_of(x) and (len(sides) == 1 or x not in known or x == sides[1].value)
            for x, sides in zip(names, chosen, strict=True)
        )
        x = [name for name in names if name is not None] if is_named else _symbols_for(meanings)
        with errors_at(self.keys["states"]):
            if len(signals_in(x)) < len(x):
                raise UnsupportedError("a state is named twice")
            return order_reduction.with_states(solved, system, meanings, x)


def _entrywise(left: Matrix, right: Matrix) -> list[Substitution]:
    if left.height != right.height:
        raise UnsupportedError(f"the left side has {left.height} entries, but the right side has {right.height}")
    return list(zip(left, right, strict=True))


def _symbols_for(meanings: Sequence[Scalar]) -> list[Scalar]:
    """Name the states after their signals, or x1, x2, … if any state is a derivative or a combination."""
    plain = signals_in(meanings)
    are_plain = all(m in plain and not order_of(m) for m in meanings)
    return list(meanings) if are_plain else [generated_signal(f"x{k + 1}", k) for k in range(len(meanings))]


def _guess_outputs(parsed: Sequence[Sides], unknowns: Sequence[Scalar]) -> list[Scalar]:
    """Choose as outputs the signals named y, or else the differentiated ones, or else the last one defined."""
    called = [x for x in unknowns if re.fullmatch(r"y(?:_?\d+)?", x.generator.name)]
    differentiated, last = (
        _differentiated(parsed),
        [x for left, _ in parsed if (x := as_signal(left)) and x in unknowns][-1:],
    )
    return natural_sort(called or [x for x in unknowns if x in differentiated] or last)


def _differentiated(equations: Sequence[Sides]) -> list[Scalar]:
    return [base_of(x) for x in signals_in(side.value for sides in equations for side in sides) if order_of(x)]


def _conflicting_names(table: SignalTable, x: Sequence[Scalar], u: Sequence[Scalar], y: Sequence[Scalar]) -> list[str]:
    """Return the signal names that generated symbols must avoid. A signal x1 that is the first state is no conflict."""
    standard = [
        entry
        for letter, listed in (("x", x), ("u", u), ("y", y))
        for k, entry in enumerate(listed, 1)
        if normalise_name(entry.generator.name) in (f"{letter}{k}", letter * (len(listed) == 1))
    ]
    return [entry.generator.name for entry in table.known.values() if entry not in standard]
