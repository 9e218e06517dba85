import pytest
import sympy as sp
from flint import ctx

import cayley
from sweep import frequency, running
from sweep import numeric as nu


@pytest.mark.parametrize("seed", range(12))
def test_margins_against_the_closed_loop_poles(seed, monkeypatch):
    monkeypatch.setattr(running, "draw", frequency.draw_loop)
    assert running.sweep(seed)["right"]


@pytest.mark.parametrize(
    ("T", "name", "wrong"),
    [
        ("(5)/(s)*exp(-s)", "closed_loop_stable", True),
        ("(5)/(s)*exp(-s)", "gain_margin", sp.pi / 2),
        ("(5)/(s)*exp(-s)", "phase_margin", 5 * sp.pi / 2 - 5),
        ("(1)/(s)*exp(-s)", "phase_margin", 1 - sp.pi / 2),
        ("(1-s)/(2*s+2)", "gain_margin", None),
        ("(s-1)/((s-1)*(s+2))", "closed_loop_stable", True),
        ("(2)/(s*(s+1)*(s+2))", "gain_margin", sp.Rational(29, 10)),
        ("(2)/(s+1)", "phase_margin", None),
    ],
)
def test_it_finds_a_wrong_value(T, name, wrong, write):
    case = frequency.draw_loop(0) | {"system": {"T": [[T]]}}
    result = cayley.solve(write(case)).results[0]
    with ctx.workprec(nu.BITS):
        assert running._check_at(case, [(result, dict(result.values), ())], {}) == 1
        with pytest.raises(AssertionError):
            running._check_at(case, [(result, dict(result.values) | {name: wrong}, ())], {})
