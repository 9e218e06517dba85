import pytest
import sympy as sp
from support.systems import charpoly, companion, derive, disguised, s, same, t, z


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 6, 10])
def test_a_disguised_polynomial_is_recovered(n):
    polynomial = sp.expand(sp.prod(s - root for root in range(-1, n - 1)))
    values = derive("cayley-hamilton", **disguised(n, companion(polynomial))).values
    assert same(values["characteristic_polynomial"], polynomial)
    assert values["residual"] == sp.zeros(n)


def test_discrete_time_and_square_roots():
    values = derive("cayley-hamilton", time="discrete", A="[sqrt(2) 1; 1 -sqrt(2)]").values
    assert same(values["characteristic_polynomial"], z**2 - 3)


def test_entries_that_vary():
    x, y, a = sp.symbols("x y a")
    A = sp.Matrix([[sp.sin(x), a * sp.cos(x), 0], [-sp.cos(x), sp.sin(x), y * sp.exp(-t)], [t, 0, 1]])
    values = derive("cayley-hamilton", {"shifts": [0, 2]}, case={"parameters": ["a"]}, states=["x", "y"], A=A).values
    assert same(values["characteristic_polynomial"], (s * sp.eye(3) - A).det(method="berkowitz"))


@pytest.mark.parametrize("chosen", [None, [2, 4], [3, 1]])
def test_rectangular_matrices(chosen):
    A = sp.Matrix([[1, 2, 3, 0], [4, 5, 7, -1]])
    first = [j - 1 for j in chosen or [1, 2]]
    A_1, A_2 = A[:, first], A[:, [j for j in range(4) if j not in first]]
    wide = derive("cayley-hamilton", chosen and {"columns": chosen}, A=A).values
    tall = derive("cayley-hamilton", chosen and {"rows": chosen}, A=A.T).values
    assert same([wide["characteristic_polynomial"], tall["characteristic_polynomial"]], [charpoly(A_1)] * 2)
    assert wide["blocks"]["4,3"] == (A_1**4).row_join(A_1**3 * A_2) == tall["blocks"]["4,3"].T
    assert wide["residual"] == sp.zeros(2, 4) == tall["residual"].T


@pytest.mark.parametrize(
    ("system", "entry", "message"),
    [
        ("{A: '[1 2 3]'}", "{cayley-hamilton: {rows: [1]}}", "rows can be chosen only where there are more of them"),
        ("{A: '[1 2 3; 4 5 6]'}", "{cayley-hamilton: {columns: [1, 1]}}", "chosen twice"),
        ("{A: '[1 2 3; 4 5 6]'}", "{cayley-hamilton: {columns: [1, 4]}}", "expected 2 whole numbers from 1 to 3"),
        ("{A: t}", "exponential", "exponential needs constant matrices, but these depend on t"),
        ("{A: 1, E: 2}", "cayley-hamilton", "does not support a descriptor matrix E"),
    ],
)
def test_bad_input_is_refused(refusal, system, entry, message):
    assert message in refusal(f"system: {system}\nderive: [{entry}]")
