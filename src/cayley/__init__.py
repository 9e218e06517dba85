"""Exact, checked, step-by-step derivations for linear systems.

The names in `__all__` are the whole public interface. Every submodule is private and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cayley._errors import CaseError, CayleyError, CheckError, TypesetError

if TYPE_CHECKING:
    from cayley.api.building import build
    from cayley.api.solving import Case, Result, Solution, derive, load, solve

__all__ = [
    "Case",
    "CaseError",
    "CayleyError",
    "CheckError",
    "Result",
    "Solution",
    "TypesetError",
    "build",
    "derive",
    "load",
    "solve",
]


def __getattr__(name: str) -> Any:
    """The mathematics is imported on first use, so that `cayley --help` does not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module 'cayley' has no attribute {name!r}")
    return getattr(import_module("cayley.api.building" if name == "build" else "cayley.api.solving"), name)
