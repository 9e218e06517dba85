"""Label named roots, angles and sums over roots in the order in which they appear on the page."""

from dataclasses import dataclass, field

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Generator, Kind

_SUM_LETTERS = "σρηζκνχυιΣ"


@dataclass
class GeneratorLabels:
    """The labels of roots, angles and sums over roots, numbered in order of first appearance."""

    _roots: list[tuple[str, int]] = field(default_factory=list)
    _sums: list[str] = field(default_factory=list)
    _angles: list[str] = field(default_factory=list)

    def of(self, g: Generator) -> str:
        key = ";".join(constant.key for constant in g.constants)
        match g.kind:
            case Kind.ROOT:
                if (key, 0) not in self._roots:
                    self._roots += [(key, number) for number in range(len(g.constants) - 1)]
                return f"λ_{self._roots.index((key, g.position)) + 1}"
            case Kind.ANGLE:
                number = _place(self._angles, key)
                return f"θ_{number + 1}" if number else "θ"
            case Kind.IMPULSE:
                return "δ"
        number = _place(self._sums, f"{g.kind.name}{key}")
        if number >= len(_SUM_LETTERS):
            raise UnsupportedError(f"more than {len(_SUM_LETTERS)} factors have roots without a closed form")
        return f"{_SUM_LETTERS[number]}_{g.position}"


def _place(known: list[str], key: str) -> int:
    if key not in known:
        known.append(key)
    return known.index(key)
