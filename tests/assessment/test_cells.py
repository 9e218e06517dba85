"""Tests of marking single cells. The right values are worked by hand in the comments."""

import pytest
from support import ROOT

import cayley
from cayley.api.conversion import format_value, output_digits
from cayley.assessment.marking.cells import mark_cells

# With K = [k1 k2] the loop has s² + 3 k2 s + 3 k1, which is (s + 1)(s + 4) for K = [4/3 5/3].
GAIN = "system: {A: '[0 1; 0 0]', B: '[0; 3]'}\nderive: [{place-poles: {poles: [-1, -4]}}]"
# Any K with A - K = diag(-1, -2), or similar to it.
TWO_INPUTS = "system: {A: '[0 0; 0 0]', B: '[1 0; 0 1]'}\nderive: [{place-poles: {poles: [-1, -2]}}]"
NO_GAIN = "system: {A: '[1 0; 0 1]', B: '[1; 1]'}\nderive: [{place-poles: {poles: [-1, -2]}}]"
STEP = "system: {T: 1/(s+2)}\nderive: [{response: {u: 1}}]"
TRANSFER = "system: {A: '[0 1; -2 -3]', B: '[0; 1]', C: '[1 0]'}\nderive: [transfer-matrix]"
SUBSPACE = "system: {A: '[1 0; 0 1]', B: '[1; 2]'}\nderive: [controllability]"
# Routh: s³ + 3s² + 2s + g is stable for 0 < g < 6.
RANGE = "parameters: [g]\nsystem: {T: 1/(s^3+3s^2+2s+g)}\nderive: [stability]"
POLYNOMIAL = "system: {A: '[0 1; -2 -3]'}\nderive: [cayley-hamilton]"
CELLS = {
    (GAIN, "K"): {
        "right": [
            *(
                "[4/3 5/3]",
                "K = [[4/3, 5/3]]",
                "(4/3, 5/3)",
                "4/3; 5/3",
                "[4/3 5/3]^T",
                "1/3*[4 5]",
                "k1 = 4/3, k2 = 5/3",
            ),
            *("K ≈ [1.33 1.67]", "[1.3, 1.667].", "1,33; 1,67", "[1,33 1,67]", "(1,33; 1,67)", "1.33 and 1.67"),
            *(
                r"$\begin{pmatrix}\frac43 & \frac53\end{pmatrix}$",
                "[1.3333333333333337 1.6666666666666659]",
                "［4/3，5/3］",
            ),
        ],
        "wrong": ["[5/3 4/3]", "[1.33 1.66]", "[1 2]", "-[4/3 5/3]", "[1, 2, 3]", "[1,5]", "1,35; 1,67", "none"],
        "unreadable": [
            *("see my paper", "k2 = 4/3, k1 = 5/3", "[1 1/3 1 2/3]", "2026-04-03 00:00:00", "[4/3 - 5/3]", "4/3/2026"),
            *("__import__('os').system('x')", "9^9^9^9", "[" * 4000, "1 " * 9000, "[1/0 1]", "K", "\0"),
        ],
        "blank": ["", " ", "—"],
    },
    (TWO_INPUTS, "K"): {
        "right": ["[2 0; 0 1]", "((1, 7), (0, 2))", "0 -1\n2 3"],
        "wrong": ["eye(2)"],
        "unreadable": ["1, 0, 0, 2"],
    },
    (NO_GAIN, "K"): {"right": ["none", "It does not exist."], "wrong": ["[1 2]"]},
    (NO_GAIN, "exists"): {"right": ["FALSCH", "no", "impossible"], "wrong": ["true"], "unreadable": ["maybe"]},
    (STEP, "y"): {
        "right": ["y(t) = (1 - exp(-2t))/2", "0.5 - 0.5e^-2t", "0,5 - 0,5 e^(-2t)", r"\frac12 - \frac12 e^{-2t}"],
        "wrong": ["1 - exp(-2t)", "0.5 - 0.5e^-3t"],
    },
    (TRANSFER, "matrix"): {"right": ["1/(s+1)(s+2)", "G(s) = 1/(s+1) - 1/(s+2)"], "wrong": ["1/(s+1)(s+3)"]},
    (SUBSPACE, "basis"): {"right": ["[2 4]", "[0.33; 0.67]"], "wrong": ["[2 1]"]},
    (SUBSPACE, "controllable"): {
        "right": ["No, it is not controllable", "uncontrollable", "нет"],
        "wrong": ["controllable", "Yes."],
        "unreadable": ["yes, not controllable", "no idea"],
    },
    (SUBSPACE, "rank"): {"right": ["rank = 1", "1.0"], "wrong": ["2"]},
    (RANGE, "stable_if"): {
        "right": ["0 < g < 6", "g > 0 and 2g < 12"],
        "wrong": ["g < 6"],
        "unreadable": ["0 <= g < 6"],
    },
    (RANGE, "verdict"): {"undecided": ["stabil"], "unreadable": ["$x$ [a](b)"]},
    (POLYNOMIAL, "characteristic_polynomial"): {
        "right": ["λ² + 3λ + 2 = 0", "p(s) = (s+1)(s+2)"],
        "wrong": ["s^2 + 2"],
    },
}


def marks(case, cells, key=None):
    result = mark_cells(cayley.load(case)._plan.tasks[0], cells, key or {})
    return {name: mark.status for name, mark in result.items()}


@pytest.mark.parametrize(("case", "name"), CELLS, ids=range(len(CELLS)))
def test_notations(write, case, name):
    expected, path = {text: status for status, texts in CELLS[case, name].items() for text in texts}, write(case)
    assert {text: marks(path, {name: text})[name] for text in expected} == expected


def test_zero_is_not_taken_for_the_rounding_of_a_small_gain(write):
    case = write("system: {A: 0, B: 100}\nderive: [{place-poles: {poles: [-1]}}]")
    assert [marks(case, {"K": text})["K"] for text in ("0.0", "0.01", "0")] == ["undecided", "right", "wrong"]


def test_answers_that_go_together(write):
    case = write("system: {T: 6/(s+2)}\nderive: [realisation]")
    assert set(marks(case, {"A": "-2", "B": "2", "C": "3"}).values()) == {"right"}
    assert marks(case, {"A": "-2", "B": "2", "C": "4"}) == {"A": "right", "B": "wrong", "C": "wrong"}
    assert marks(case, {"A": "-2", "B": "2", "C": "three"}) == {"A": "right", "B": "undecided", "C": "unreadable"}
    assert marks(write(GAIN), {"K": "[0 0]", "closed_loop": "[0 1; 0 0]"}) == {"K": "wrong", "closed_loop": "wrong"}


@pytest.mark.parametrize("case", sorted((ROOT / "cases/course").glob("*.yaml")), ids=lambda path: path.stem)
def test_what_the_key_says_is_never_wrong_when_it_is_read(case):
    for task in cayley.load(case)._plan.tasks:
        cells = {
            name: format_value(value, output_digits(task)) for name, value in task.values.items() if value is not None
        }
        assert "wrong" not in {mark.status for mark in mark_cells(task, cells, {}).values()}
        assert {mark.status for mark in mark_cells(task, cells, cells).values()} == {"right"}
