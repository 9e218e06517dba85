"""The framed answers for badly scaled plants, read back from the .tex, against mpmath."""

import random
import re

import mpmath as mp
import pytest
import sympy as sp
from support.tex import read_tex

import cayley

pytestmark = pytest.mark.parametrize("seed", range(8))


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(120):
        yield


def plant(seed):
    """A chain of lags with a weak return path, in units that spread its entries over twelve decades."""
    rng, n = random.Random(seed), 2 + seed % 3

    def number(low, high):
        return rng.uniform(1, 9) * 10 ** rng.randint(low, high)

    units = [10.0 ** (6 * (-1) ** i * (i < 2) + rng.randint(-2, 2) * (i >= 2)) for i in range(n)]
    A = [
        [-number(-2, 4) * (i == j) + number(-1, 2) * ((j == i + 1) - (j == i - 1)) for j in range(n)] for i in range(n)
    ]
    typed = [[f"{A[i][j] * (units[i] / units[j]) ** 0.5:.3e}" for j in range(n)] for i in range(n)]
    return {"A": typed, "B": [["0"]] * (n - 1) + [[f"{number(-6, 6):.3e}"]], "C": [["1"] + ["0"] * (n - 1)]}


def framed(write, system, *derive):
    """Return the last answer, without the markup of its lines."""
    case = write({"system": system, "derive": list(derive), "detail": "brief"})
    text = cayley.build(case, case.parent, to=["tex"])[0].read_text()
    answer = re.findall(r"^\\begin\{cayleyanswer\}(.*?)\\end\{cayleyanswer\}", text, re.S | re.M)[-1]
    return re.sub(r"\\\\(\[\w+\])?\n|^&| & (?=\\approx|=|\\q?quad)", " ", answer, flags=re.M)


def right_side(answer, name):
    return read_tex(
        re.search(re.escape(name) + r"\s*(?:\\approx|=)(.*?)\.\s*(?:\\tag\S*|\\label\S*|\s)*\\end", answer, re.S)[1]
    )


def exact(rows):
    return mp.matrix([[mp.mpf(str(sp.N(sp.Rational(x), 100))) for x in row] for row in rows])


def sampled(A, B, period):
    n, whole = A.rows, mp.zeros(A.rows + 1)
    whole[:n, :n], whole[:n, n] = A, B
    whole = mp.expm(whole * period)
    return whole[:n, :n], whole[:n, n]


def polynomial(roots):
    found = [mp.mpf(1)]
    for root in roots:
        found = [a - root * b for a, b in zip([*found, 0], [0, *found], strict=True)]
    return found


def assert_places(A, B, K, poles):
    found = polynomial(mp.eig(A - B * exact(K.tolist()), right=False))
    assert all(abs(a - b) <= 0.001 * abs(b) for a, b in zip(found, polynomial(poles), strict=True))


def test_poles(write, seed):
    system = plant(seed)
    sentence = re.search(r"poles are(.*?)\.\n", framed(write, system, "poles-zeros"), re.S)[1]
    formulas = [tex.replace(r"\approx", "") for tex in re.findall(r"\\\((.*?)\\\)", sentence, re.S)]
    printed = {complex(read_tex(tex.replace(r"\pm", sign))) for tex in formulas for sign in "+-"}
    true = mp.eig(exact(system["A"]), right=False)
    assert len(printed) == len(true)
    for pole in true:
        assert any(abs(p - pole) < 1e-4 * abs(pole) and abs(p.real / pole.real - 1) < 1e-4 for p in printed)


def test_step_responses(write, seed):
    system = plant(seed)
    y, A, B = right_side(framed(write, system, "response"), "y(t)"), exact(system["A"]), exact(system["B"])
    times = [mp.mpf(factor) / abs(pole) for pole in mp.eig(A, right=False) for factor in ("0.5", "2")]
    true = [sampled(A, B, time)[1][0] for time in times]
    printed = [y.subs("t", sp.Float(time, 30)).evalf(30) for time in times]
    assert max(abs(a - b) for a, b in zip(printed, true, strict=True)) < 0.01 * max(map(abs, true))


def test_gains(write, seed):
    system = plant(seed)
    poles = [-1, -2, -3, -4][: len(system["A"])]
    K = right_side(framed(write, system, {"place-poles": {"poles": poles}}), "K")
    assert_places(exact(system["A"]), exact(system["B"]), K, poles)


def test_gains_for_the_sampled_plant(write, seed):
    system = plant(seed)
    poles = ["0.9", "0.8", "0.7", "0.6"][: len(system["A"])]
    chain = {"discretise": {"period": "0.001"}}, {"place-poles": {"on": "discretise", "poles": poles}}
    K = right_side(framed(write, system, *chain), "K")
    assert_places(*sampled(exact(system["A"]), exact(system["B"]), mp.mpf("0.001")), K, list(map(mp.mpf, poles)))
