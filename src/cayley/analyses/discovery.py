"""Find the analyses. `place-poles` is the `ANALYSIS` of a module place_poles.py in one of the subject folders.

Looking up a name imports only that module, which keeps a build quick to start. Listing the analyses imports them all.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path

from cayley.analyses.declaration import Analysis
from cayley.reading.text.nodes import fold_key


@cache
def _modules() -> list[tuple[str, str]]:
    """Return the name that each module would have as an analysis, and its dotted path."""
    paths = Path(__file__).parent.glob("*/[a-z]*.py")
    return [(path.stem.replace("_", "-"), f"{__package__}.{path.parent.name}.{path.stem}") for path in paths]


@cache
def _load(name: str) -> Analysis | None:
    modules = (import_module(module) for candidate, module in _modules() if candidate == name)
    return next((replace(module.ANALYSIS, name=name) for module in modules if hasattr(module, "ANALYSIS")), None)


@cache
def _names() -> list[str]:
    analyses = filter(None, map(_load, dict(_modules())))
    return [analysis.name for analysis in sorted(analyses, key=lambda analysis: analysis.sort_key)]


class _Analyses(Mapping[str, Analysis]):
    """All analyses by name, in the order in which they are listed."""

    def __getitem__(self, name: str) -> Analysis:
        if (analysis := _load(name)) is None:
            raise KeyError(name)
        return analysis

    def __iter__(self) -> Iterator[str]:
        return iter(_names())

    def __len__(self) -> int:
        return len(_names())


ANALYSES = _Analyses()


def american_spelling(name: str) -> str:
    return re.sub("is(e|ation|ing|able)", r"iz\1", name)


def canonical_name(typed: str) -> str | None:
    """Return the name of the analysis that is typed in any letter case or in American spelling, or None.

    >>> canonical_name("Linearize"), canonical_name("PLACE_POLES"), canonical_name("bode")
    ('linearise', 'place-poles', None)
    """
    key = fold_key(typed)
    return next((name for name, _ in _modules() if key in (name, american_spelling(name)) and name in ANALYSES), None)
