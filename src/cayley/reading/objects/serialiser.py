"""Serialise a mapping as a YAML case file, so that it has the same reader, limits and messages as a file."""

import json
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from os import PathLike
from typing import Any

from cayley._errors import CaseError, Diagnostic, Position, UnsupportedError, case_error
from cayley.reading.objects.labels import SignalLabels
from cayley.reading.objects.models import as_system, common_time, is_model
from cayley.reading.objects.numbers import FloatText, format_number, is_number, unpack_array
from cayley.reading.objects.roundoff import check_state_space, clean_weight, numeric_rows
from cayley.reading.objects.symbols import PlainData, SymbolCollector, as_list
from cayley.reading.text.nodes import MAX_DEPTH, fold_key
from cayley.reading.text.source import Source, Text

MAPPING_NAME = "<mapping>"

Keys = tuple[str, ...]


@dataclass(frozen=True)
class SerialisedCase:
    """The YAML `source` of a mapping, and the caller's SymPy `symbols` by their names in that source."""

    source: Source
    symbols: Mapping[str, Any]


def serialise_case(case: Mapping[Any, Any]) -> SerialisedCase:
    serialiser = _Serialiser()
    keys = serialiser.convert(case, ())
    assert isinstance(keys, dict)
    serialiser.resolve_labels(keys)
    if serialiser.symbols.assumptions:
        key = next((key for key in keys if fold_key(key) == "parameters"), "parameters")
        keys[key] = serialiser.symbols.declarations(keys.get(key, []))
    source = Source(MAPPING_NAME, _block_yaml(keys, ""))
    for warning in serialiser.warnings:
        Text("", source, 0).warn_at(Diagnostic(Position(MAPPING_NAME), warning))
    return SerialisedCase(source, serialiser.symbols.by_name)


def mapping_error(message: object, within: Keys = ()) -> CaseError:
    return case_error(Position(MAPPING_NAME), _with_path(message, within))


def _with_path(message: object, within: Keys) -> str:
    place = ".".join(key for key in within[:6] if key)
    return f"{place}: {message}" if place else str(message)


def _parts(system: Mapping[Any, Any]) -> dict[str, Any]:
    """Return what a system holds under T and under `blocks`, by name."""
    blocks = system.get("blocks")
    parts = {"T": system.get("T"), **(blocks if isinstance(blocks, Mapping) else {})}
    return {name: part.get("T") if isinstance(part, Mapping) else part for name, part in parts.items()}


@dataclass
class _Serialiser:
    """A converter to plain data. `time` is the current system's time domain, and `labels` maps the `id` of a system's
    keys to its signal labels.
    """

    symbols: SymbolCollector = field(default_factory=SymbolCollector)
    time: str | None = None
    labels: dict[int, SignalLabels] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def warn(self, within: Keys, message: str) -> None:
        self.warnings.append(_with_path(message, within))

    def convert(self, value: Any, within: Keys) -> PlainData:
        try:
            if len(within) > MAX_DEPTH:
                raise UnsupportedError(f"this is nested deeper than the limit of {MAX_DEPTH}")
            return self._convert(unpack_array(value), within)
        except UnsupportedError as error:
            raise mapping_error(error, within) from None

    def _convert(self, value: Any, within: Keys) -> PlainData:
        if isinstance(value, Mapping):
            return self.convert_mapping(value, within)
        if is_model(value):
            keys = self.convert_mapping(as_system(value, self.time, partial(self.warn, within)), within)
            if [fold_key(key) for key in within[-1:]] == ["system"]:
                self.labels[id(keys)] = SignalLabels.of(value)
            return keys
        if isinstance(value, list | tuple | range):
            return [self.convert(item, (*within, "")) for item in value]
        if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic):
            return self._expression(value, [fold_key(key) for key in within if key])
        if is_number(value):
            text = format_number(value)
            if isinstance(text, FloatText) and text.is_long and "claims" in map(fold_key, within[:1]):
                self.warn(within, "a claim is judged to its last digit, with its rounding errors; round it first")
            return text
        if value is None or isinstance(value, bool):
            return {None: "", True: "true", False: "false"}[value]
        if not isinstance(value, str | PathLike | date):
            raise UnsupportedError(f"found a {type(value).__name__}, expected text, a number, a list or a matrix")
        if odd := re.search("[\x00-\x08\x0b\x0c\x0e-\x1f]", str(value)):
            raise UnsupportedError(f'a backslash made U+{ord(odd[0]):04X}; put TeX in a raw string, as in r"\\frac12"')
        return re.sub("\r\n?", "\n", str(value))

    def convert_mapping(self, mapping: Mapping[Any, Any], within: Keys) -> dict[str, PlainData]:
        keys: dict[str, PlainData] = {}
        outer, stated = self.time, mapping.get("time")
        of_models = common_time({name: part for name, part in _parts(mapping).items() if is_model(part)})
        self.time = (stated if isinstance(stated, str) and stated in ("continuous", "discrete") else of_models) or outer
        for key, value in mapping.items():
            name = self.convert(key, within)
            if not isinstance(name, str) or name in keys:
                raise mapping_error(f"found the key {key!r}, expected a name that is not given twice")
            keys[name] = self.convert(value, (*within, name))
            self.symbols.record_key(fold_key(name), keys[name])
        self._check_rounding_errors(keys, within)
        self.time = outer
        return _merge_models(keys)

    def _check_rounding_errors(self, keys: dict[str, PlainData], within: Keys) -> None:
        A, B, C = (numeric_rows(keys.get(name)) for name in "ABC")
        if A and "E" not in keys:
            check_state_space(A, B, C, partial(self.warn, within), discrete=self.time == "discrete")
        for name in "QR":
            if (rows := numeric_rows(keys.get(name))) and (cleaned := clean_weight(rows)) != rows:
                keys[name] = [list(row) for row in cleaned]

    def resolve_labels(self, case: dict[str, PlainData]) -> None:
        """Let the options of each analysis use the names of the states and inputs of its model."""
        entries, given = case.get("derive"), case.get("parameters", [])
        parameters = {name for item in as_list(given) for name in (item if isinstance(item, dict) else [str(item)])}
        requests = (pair for entry in as_list(entries) if isinstance(entry, dict) for pair in entry.items())
        for analysis, options in requests:
            if not isinstance(options, dict) or "on" in options:
                continue
            system = options.get("system", case.get("system"))
            if isinstance(system, dict) and (labels := self.labels.get(id(system))):
                if labels.are_states_in(options.get("V", ""), parameters):
                    system["states"] = list(labels.states)
                    self.symbols.signals |= set(labels.states)
                for name, value in options.items():
                    try:
                        options[name] = labels.to_vector(name, value, parameters | self.symbols.by_name.keys())
                    except UnsupportedError as error:
                        raise mapping_error(error, ("derive", analysis, name)) from None

    def _expression(self, expression: Any, keys: list[str]) -> str:
        from cayley.reading.objects.sympy_printer import format_expression

        text = format_expression(expression)
        for symbol in expression.free_symbols:
            self.symbols.add(symbol, keys)
        return text


def _merge_models(keys: dict[str, PlainData]) -> dict[str, PlainData]:
    """Move the time domain of a model under T or `blocks` to the enclosing system. Drop that of one under `to`."""
    inner = [keys["T"]] if isinstance(keys.get("T"), dict) else []
    blocks = keys.get("blocks")
    inner += blocks.values() if isinstance(blocks, dict) else []
    for model in inner:
        if isinstance(model, dict) and (time := model.pop("time", None)) and keys.setdefault("time", time) != time:
            raise UnsupportedError(f"found a {time} model in a {keys['time']} system")
    if isinstance(T := keys.get("T"), dict) and list(T) == ["T"]:
        keys["T"] = T["T"]
    if isinstance(second := keys.get("to"), dict):
        second.pop("time", None)
    return keys


def _block_yaml(keys: Mapping[str, PlainData], indent: str) -> str:
    """Write block-style YAML, with one line for each matrix and each analysis for a message to quote."""
    text = ""
    for key, value in keys.items():
        text += f"{indent}{_flow_yaml(key)}:"
        if value and isinstance(value, dict):
            text += "\n" + _block_yaml(value, indent + "  ")
        elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
            text += "\n" + "".join(f"{indent}  - {_flow_yaml(item)}\n" for item in value)
        else:
            text += f" {_flow_yaml(value)}\n"
    return text


def _flow_yaml(value: PlainData) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow_yaml(key)}: {_flow_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow_yaml, value)) + "]"
    if re.fullmatch(r"-?\w[\w.-]*", value, re.ASCII):
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda sign: f"\\u{ord(sign[0]):04x}", quoted)
