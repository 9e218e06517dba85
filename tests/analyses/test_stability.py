"""Stability verdicts, with and without parameters."""

import random

import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import companion, derive, s

import cayley


@pytest.mark.parametrize("seed", range(30))
def test_the_tables_count_known_roots(seed):
    """Each factor comes with the number of its roots outside, and on the boundary."""
    rng = random.Random(seed)
    factors = {
        "continuous": [
            (s + 1, 0, 0),
            (s - 1, 1, 0),
            (s, 0, 1),
            (s**2 + 1, 0, 2),
            (s**2 - s + 2, 2, 0),
            (s**4 + 1, 2, 0),
        ],
        "discrete": [(2 * s + 1, 0, 0), (s + 2, 1, 0), (s + 1, 0, 1), (s - 1, 0, 1), (s**2 + s + 1, 0, 2), (s, 0, 0)],
    }
    for time, listed in factors.items():
        chosen = rng.choices(listed, k=rng.randint(1, 3))
        A = companion(sp.monic(sp.prod(f for f, _, _ in chosen), s))
        values = derive("stability", time=time, A=A).values
        outside, on = sum(c[1] for c in chosen), [c[0] for c in chosen if c[2]]
        verdict = (
            "unstable" if outside or len(set(on)) < len(on) else "marginally stable" if on else "asymptotically stable"
        )
        assert (values["unstable_roots"], values["verdict"]) == (outside, verdict)


def test_repeated_boundary_roots_and_bibo():
    assert derive("stability", A="[0 0; 0 0]").values["verdict"] == "marginally stable"
    values = derive("stability", A="[1 0; 0 -1]", B="[0; 1]", C="[1 1]").values
    assert (values["verdict"], values["bibo_stable"]) == ("unstable", True)
    assert derive("stability", T="s").values["bibo_stable"] is False


@pytest.mark.parametrize(
    ("parameters", "system", "terms"),
    [
        ("[K]", "{P: s^3 + 3s^2 + 2s + K}", [" stable", "$0 < K < 6$", "marginally stable", "$K = 0$", "$K = 6$"]),
        ("[K]", "{P: z^2 - z/2 + K, time: discrete}", [" stable", r"$-\frac{1}{2} < K < 1$"]),
        ("[K]", "{P: s + K^3 - K - 1}", [" stable", r"$K > \lambda_{1}$"]),
        ("{m: positive, c: real}", "{P: m s^2 + c s + 1}", [" stable", "$c > 0$"]),
        ("[a, b, c]", "{P: s^3 + a s^2 + b s + c}", [" stable", "$a > 0$", "$ab > c$", "$c > 0$"]),
    ],
)
def test_conditions_for_stability(page, parameters, system, terms):
    assert in_one_sentence(page(f"parameters: {parameters}\nsystem: {system}\nderive: [stability]"), *terms)


@pytest.mark.parametrize(
    ("parameters", "P", "verdict"),
    [
        (["K"], "s + K^2 - K + 1", "asymptotically stable"),
        (["K"], "s^2 + K s - K", "unstable"),
        (["K"], "s^2 - s + K", "unstable"),
        ({"m": "positive"}, "m s^2 + 1", "marginally stable"),
    ],
)
def test_a_verdict_that_holds_for_every_value(parameters, P, verdict):
    assert derive("stability", case={"parameters": parameters}, P=P).values["verdict"] == verdict


@pytest.mark.parametrize("system", [{"A": [[0, "a - 1"], [0, 0]]}, {"T": "(s - a)/((s - 1)(s + 2))"}])
def test_instability_that_one_value_removes_names_it(write, system):
    (result,) = cayley.solve(write({"parameters": ["a"], "system": system, "derive": ["stability"]})).results
    assert result.values["verdict"] == "unstable" and sp.Symbol("a") - 1 in result.conditions
