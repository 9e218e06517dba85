"""Derive results about linear systems exactly, step by step, and check them.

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
    """Import a public name on first use, so that `cayley --help` does not wait for the mathematics."""
    if name not in __all__:
        raise AttributeError(f"module 'cayley' has no attribute {name!r}")
    return getattr(import_module("cayley.api.building" if name == "build" else "cayley.api.solving"), name)
