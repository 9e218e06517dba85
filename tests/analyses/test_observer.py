"""Observers of full order."""

import pytest
import sympy as sp
from support.systems import charpoly, derive, s, same

import cayley


@pytest.mark.parametrize("feedback", ["minus", "plus"])
@pytest.mark.parametrize("method", ["canonical", "ackermann", "matching"])
def test_the_observer_and_the_controller_keep_their_poles(write, method, feedback):
    case = {
        "conventions": {"feedback": feedback},
        "system": {"A": "[1 2; 3 0]", "B": "[0; 1]", "C": "[1 1]", "D": 2},
        "derive": [
            {"observer": {"poles": [-4, -5], "method": method}},
            {"place-poles": {"poles": [-1, -2]}},
            {"cayley-hamilton": {"on": "observer"}},
        ],
    }
    solution = cayley.solve(write(case))
    L = solution["observer"].values["L"]
    assert same(charpoly(sp.Matrix([[1, 2], [3, 0]]) - L * sp.ones(1, 2)), (s + 4) * (s + 5))
    assert same(solution["cayley-hamilton"].values["characteristic_polynomial"], sp.prod(s + p for p in (1, 2, 4, 5)))


def test_observers_for_unobservable_systems_and_several_outputs():
    assert derive("observer", {"poles": [-1, -3]}, A="[1 0; 0 -2]", C="[1 0]").values["exists"] is False
    for C in (sp.Matrix([[1, 0]]), sp.eye(2)):
        L = derive("observer", {"poles": [-1, -2]}, A="[1 0; 0 -2]", C=C).values["L"]
        assert same(charpoly(sp.diag(1, -2) - L * C), (s + 1) * (s + 2))
