"""Work on a sampled plant, which goes through long decimals, and values in decimals."""

import json

import mpmath as mp
import pytest
import sympy as sp

import cayley

PITCH = {"A": "[-0.313 56.7 0; -0.0139 -0.426 0; 0 56.7 0]", "B": "[0.232; 0.0203; 0]", "C": "[0 0 1]"}


def chained(write, system, analysis, options=None, period="0.01", **keys):
    derive = [{"discretise": {"period": period}}, {analysis: {"on": "discretise", **(options or {})}}]
    return cayley.solve(write({"system": system, "derive": derive, **keys}))


@pytest.mark.parametrize(
    ("A", "verdict"),
    [
        ("[0 1 0 0; -2.1 0 1.3 0; 0 0 0 1; 0.7 0 -3.9 0]", "marginally stable"),
        ("[0 1 0 0; 0 0 1 0; 0 0 0 1; -5.29 0 -4.6 0]", "unstable"),
        ("[0 1 0 0; 0 0 1 0; 0 0 0 1; 0 0 -2.3 -1.7]", "unstable"),
        ("[0 1 0 0; 0 0 1 0; 0 0 0 1; 0 -1.1 -2.3 -1.7]", "marginally stable"),
        ("[-1e-9 1 0 0; 0 -1.5 1 0; 0 -7 -2 1; 0 0 0 -1e5]", "asymptotically stable"),
    ],
)
def test_sampling_keeps_the_verdict_on_the_boundary(write, A, verdict):
    """Two undamped modes, a repeated one, two integrators, one integrator, and a mode that is barely stable."""
    assert chained(write, {"A": A, "B": "[0; 0; 0; 1]"}, "stability")["stability"].values["verdict"] == verdict


def test_sampling_keeps_a_mode_out_of_reach(write):
    """The first two states follow the same equation, so their difference cannot be steered."""
    system = {"A": "[-0.3 0 1.1; 0 -0.3 1.1; -2.7 0.4 -0.9]", "B": "[1; 1; 0.5]"}
    assert chained(write, system, "controllability")["controllability"].values["rank"] == 2


def test_approximate_values_have_thirty_digits_and_say_so(write):
    results = json.loads(chained(write, PITCH, "cayley-hamilton").to_json())["results"]
    assert [result.get("approximate") for result in results] == [None, True]
    constant = sp.sympify(results[1]["values"]["characteristic_polynomial"]).subs("z", 0)
    with mp.workdps(50):
        assert abs(mp.mpf(str(constant)) + mp.exp(mp.mpf("-0.00739"))) < 1e-29


@pytest.mark.parametrize(("rate", "is_true"), [("0.02", True), ("0.02000000000001", False)])
def test_an_exact_claim_is_judged_against_them(write, rate, is_true):
    claims = {"cayley-hamilton.characteristic_polynomial": f"(z - 1)^2 (z - exp(-1/100))(z - exp(-{rate}))"}
    system = {"A": "[0 1 0 0; 0 0 1 0; 0 0 0 1; 0 0 -2 -3]", "B": "[0; 0; 0; 1]"}
    assert list(chained(write, system, "cayley-hamilton", claims=claims).claims.values()) == [is_true]


@pytest.mark.parametrize(("system", "keys"), [({"A": "[0 1; 0 -1]", "B": "[0; 1]"}, {}), (PITCH, {"numbers": "exact"})])
def test_a_small_plant_stays_exact_and_so_does_any_on_request(write, system, keys):
    found = chained(write, system, "cayley-hamilton", period=1, **keys)["cayley-hamilton"].values
    assert found["characteristic_polynomial"].has(sp.exp) and not found["characteristic_polynomial"].has(sp.Float)


def test_solve_gives_real_modes_in_decimals(write, run):
    case = write({"system": {"T": "1/(s^3 + 2s^2 + 3s + 1)"}, "derive": ["response"]})
    result = json.loads(run("solve", case, "--json", "--digits", 8).output)["results"][0]
    y = sp.sympify(result["values"]["y"][0][0])
    true = mp.invertlaplace(lambda s: 1 / (s * (s**3 + 2 * s**2 + 3 * s + 1)), 2)
    assert result["approximate"] and not y.has(sp.I) and abs(y.subs("t", 2) - true) < 1e-7
    assert "0.4302" in run("solve", case, "--digits", 4).output
