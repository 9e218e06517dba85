"""Decide which of the SymPy symbols in a mapping are parameters of the case."""

import re
from dataclasses import dataclass, field
from typing import Any

from cayley._errors import UnsupportedError
from cayley.reading.expressions.scope import RESERVED
from cayley.reading.expressions.tokens import NAME_PATTERN, normalise_name
from cayley.reading.models.derivatives import has_time_shift

PlainData = str | list["PlainData"] | dict[str, "PlainData"]
_SIGNAL_LISTS = ("states", "inputs", "outputs")
_SIGNAL_OPTIONS = ("u", "y", "solutions")
_CHANGING = re.compile(rf"({NAME_PATTERN})(?:'|[(\[]k\b)")


def as_list(value: PlainData | None) -> list[PlainData]:
    return value if isinstance(value, list) else [value] if value else []


@dataclass
class SymbolCollector:
    """The caller's SymPy symbols. For each, `uses` has the keys it occurs under, and `assumptions` its assumption."""

    by_name: dict[str, Any] = field(default_factory=dict)
    uses: dict[str, set[str]] = field(default_factory=dict)
    assumptions: dict[str, str] = field(default_factory=dict)
    signals: set[str] = field(default_factory=set)
    is_discrete: bool = False

    def add(self, symbol: Any, keys: list[str]) -> None:
        """Record a symbol. One that occurs only in claims is not declared, so that a typing error there is reported."""
        from cayley.reading.objects.sympy_printer import assumption_of, name_of

        name = name_of(symbol)
        if self.by_name.setdefault(name, symbol) != symbol:
            raise UnsupportedError(f"found two different symbols called {name}; use one of them throughout")
        if name not in RESERVED and keys[:1] != ["claims"]:
            self.assumptions[name] = assumption_of(symbol)
            self.uses.setdefault(name, set()).update(keys[-1:])

    def record_key(self, key: str, value: PlainData) -> None:
        """Record what a key of the mapping reveals about the signals and the time domain."""
        texts = [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, str)]
        if key in _SIGNAL_LISTS:
            self.signals |= {text.partition("=")[0].strip() for text in texts}
        elif key == "equations":
            self.signals |= {name for text in texts for name in _CHANGING.findall(text)}
            self.signals |= {"k"} if any(map(has_time_shift, texts)) else set()
            self.signals |= {"u"} if any(re.search(r"\bu\b", text) for text in texts) else set()
        self.is_discrete |= "k" in self.signals or (key == "time" and "discrete" in str(value).lower())

    def _is_parameter(self, name: str) -> bool:
        timed = {"power", *_SIGNAL_OPTIONS * self.is_discrete}
        is_time = name == "k" and (self.by_name[name].is_integer or self.uses[name] <= timed)
        return not is_time and name not in self.signals

    def declarations(self, given: PlainData) -> PlainData:
        """Return the `parameters` key. Explicit declarations win, and come last so that values can use the others."""
        stated: list[tuple[str, PlainData]] = []
        for item in as_list(given):
            if isinstance(item, list):
                return given
            stated += item.items() if isinstance(item, dict) else [(item, "")]
        names = {name for name, _ in stated}
        spellings = {normalise_name(name) for name in names - self.by_name.keys()}
        missing = sorted(self.assumptions.keys() - names)
        added = [(name, "") for name in missing if self._is_parameter(name) and normalise_name(name) not in spellings]
        return [{name: meaning or self.assumptions.get(name, "")} for name, meaning in (*added, *stated)]
