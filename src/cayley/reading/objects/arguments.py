"""Convert the arguments of `derive` to the keys of a case."""

from collections.abc import Mapping
from typing import Any

from cayley.reading.objects.models import is_model
from cayley.reading.objects.serialiser import mapping_error

_CASE_KEYS = ("parameters", "conventions", "figures")


def case_from_arguments(analysis: str, system: Any, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Build a case, omitting arguments that are None. A trailing underscore, as in `from_`, is dropped from a name."""
    given = {name.removesuffix("_"): value for name, value in arguments.items() if value is not None}
    if not isinstance(analysis, str):
        raise TypeError(f"found a {type(analysis).__name__}, expected the name of an analysis, and then the system")
    case = {key: given.pop(key) for key in _CASE_KEYS if key in given}
    if system is not None:
        case["system"] = system if isinstance(system, Mapping) or is_model(system) else _system_from_matrix(system)
    return case | {"derive": [{analysis: given}]}


def _system_from_matrix(matrix: Any) -> dict[str, Any]:
    """Take a matrix for A, unless it is a SymPy matrix in s or z. Reject SciPy's tuples, which would pass for rows."""
    if isinstance(matrix, tuple):
        raise mapping_error('found a tuple, expected a system such as {"A": A, "B": B}, or a model')
    for x in getattr(matrix, "free_symbols", ()):
        if x.name in ("s", "z"):
            entries = matrix if matrix.is_Matrix else [matrix]
            is_polynomial = all(hasattr(entry, "as_expr") and entry.as_expr().is_polynomial(x) for entry in entries)
            return {"time": "discrete" if x.name == "z" else "continuous", "P" if is_polynomial else "T": matrix}
    return {"A": matrix}
