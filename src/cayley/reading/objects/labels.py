"""Resolve the state and input names of a python-control model in the options of an analysis."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cayley._errors import UnsupportedError
from cayley.reading.expressions.tokens import NAME_PATTERN
from cayley.reading.objects.symbols import PlainData
from cayley.reading.text.source import suggest_name

_STATE_VECTORS = ("x0", "from", "to")
_NAME, _LABEL = re.compile(NAME_PATTERN), re.compile(rf"{NAME_PATTERN}(\[\d+\])?")


@dataclass(frozen=True)
class SignalLabels:
    states: Sequence[str] = ()
    inputs: Sequence[str] = ()

    @staticmethod
    def of(system: Any) -> "SignalLabels":
        return SignalLabels(getattr(system, "state_labels", ()), getattr(system, "input_labels", ()))

    def to_vector(self, option: str, value: PlainData, parameters: set[str]) -> PlainData:
        """Turn a mapping from names to values into a vector, in which an omitted name gets zero.

        A mapping under `u` whose keys are times is returned unchanged.
        """
        names = self.inputs if option == "u" else self.states if option in _STATE_VECTORS else ()
        if not names or not isinstance(value, dict) or "A" in value:
            return value
        if option == "u" and all(key in parameters or not _LABEL.fullmatch(key) for key in value):
            return value
        if unknown := [key for key in value if key not in names]:
            kind = "an input" if option == "u" else "a state"
            raise UnsupportedError(
                f"found {unknown[0]}, which is not {kind} of the model; {suggest_name(unknown[0], names)}"
            )
        return value[names[0]] if len(names) == len(value) == 1 else [value.get(name, "0") for name in names]

    def are_states_in(self, function: PlainData, parameters: set[str]) -> bool:
        """Return whether an expression uses the names of the states, which must then replace x1, x2, …"""
        used = set(_NAME.findall(function)) if isinstance(function, str) else set()
        return bool((used - parameters) & set(self.states)) and all(map(_NAME.fullmatch, self.states))
