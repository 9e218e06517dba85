import mpmath
import pytest
import sympy as sp
from support.systems import companion, derive, disguised, is_close, k, s, same, t

POLYNOMIALS = [
    s,
    (s + 1) ** 3,
    s**2 * (s - 2),
    (s**2 + 2 * s + 5) ** 2,
    (s**2 - 2) * (s**2 + s + 1),
    s**3 - s - 1,
    (s**3 + 2) ** 2,
    (s**4 + 3 * s**2 + 1) * (s + 1),
    s**5 - s + 1,
]


def numeric_exponential(A):
    with mpmath.workdps(40):
        return sp.Matrix(mpmath.expm(mpmath.matrix(A.evalf(40).tolist())).tolist())


@pytest.mark.parametrize("method", ["cayley-hamilton", "laplace", "jordan"])
@pytest.mark.parametrize("polynomial", POLYNOMIALS, ids=str)
def test_the_exponential_agrees_with_the_series(polynomial, method):
    A = disguised(1, companion(polynomial))["A"]
    values = derive("exponential", {"method": method}, A=A).values
    assert not values["matrix"].has(sp.I)
    assert is_close(values["matrix"], numeric_exponential(A / 3), {t: sp.Rational(1, 3)})
    if A.rows <= 3:
        combination = sum((c * A**j for j, c in enumerate(values["coefficients"])), sp.zeros(A.rows))
        assert is_close(combination, numeric_exponential(A), {t: 1})


@pytest.mark.parametrize("A", ["[0 1; -a^2 0]", "[0 1; -a -b]", "[a 1; 0 b]", "[0 1 0; 0 0 1; -a -1 0]"])
def test_symbolic_eigenvalues(A):
    point = {sp.Symbol("a"): 3, sp.Symbol("b"): 2, t: 1}
    found = derive("exponential", case={"parameters": ["a", "b"]}, A=A).values["matrix"]
    plain = sp.Matrix([[sp.sympify(x) for x in row.split()] for row in A[1:-1].split(";")])
    assert is_close(found, numeric_exponential(plain.subs(point)), point)


@pytest.mark.parametrize("polynomial", [*POLYNOMIALS[:7], s**2 + 1, s**2 - s - 1], ids=str)
def test_the_closed_form_gives_each_power(polynomial):
    A = disguised(2, companion(polynomial))["A"]
    found = derive("matrix-power", {"power": "k"}, A=A).values["matrix"]
    assert all(is_close(found, A**m, {k: m}) for m in (0, 1, 7))


@pytest.mark.parametrize("power", [0, 1, 2, 3, 4, 37, -1, -2, -13])
def test_integer_powers(power):
    A = sp.Matrix([[1, 2, 0], [0, -1, 1], [1, 0, -2]])
    values = derive("matrix-power", {"power": power}, A=A).values
    assert values["matrix"] == A**power == sum((c * A**j for j, c in enumerate(values["coefficients"])), sp.zeros(3))


def test_a_singular_matrix_has_no_negative_power():
    assert derive("matrix-power", {"power": -1}, A="[1 2; 2 4]").values["exists"] is False


def test_k_cannot_be_both_a_parameter_and_the_time(refusal):
    assert "k is the time index" in refusal("parameters: [k]\nsystem: {A: k}\nderive: [matrix-power]")


@pytest.mark.parametrize(
    "polynomial", [s**2, s * (s + 2), s**2 + 2 * s + 5, s**3 - s - 1, s**4 + 3 * s**2 + 1], ids=str
)
def test_sampling_agrees_with_the_exponential_of_the_extended_matrix(polynomial):
    A = companion(polynomial)
    n, B = A.rows, sp.eye(A.rows)[:, -1]
    values = derive("discretise", {"period": "h"}, case={"parameters": {"h": "positive"}}, A=A, B=B).values
    extended = numeric_exponential(A.row_join(B).col_join(sp.zeros(1, n + 1)) / 2)
    assert is_close(values["G"].row_join(values["H"]), extended[:n, :], {sp.Symbol("h"): sp.Rational(1, 2)})
    assert values["controllable"]


@pytest.mark.parametrize(
    ("period", "B", "controllable"),
    [("pi/2", "[0; 1]", False), ("3 pi", "[0; 1]", False), ("pi/4", "[0; 1]", True), ("1", "[0; 1]", True),
     ("pi/2", "[1 0; 0 1]", True), ("pi", "[1 0; 0 1]", False), ("1", "[0; 0]", False)],
)  # fmt: skip
def test_periods_that_lose_controllability(period, B, controllable):
    assert derive("discretise", {"period": period}, A="[0 1; -4 0]", B=B).values["controllable"] is controllable


def test_a_symbolic_period_has_a_condition():
    result = derive("discretise", {"period": "T"}, case={"parameters": {"T": "positive"}}, A="[0 1; -4 0]", B="[0; 1]")
    assert same(result.conditions, [sp.sin(2 * sp.Symbol("T"))])


def test_sampling_refuses_the_named_roots_of_a_complex_matrix(refusal):
    case = "system: {A: [[0, -2, 0], [0, 2, j], [-2, 0, 1]], B: [1, 0, 1]}\nderive: [{discretise: {period: 1}}]"
    assert "roots of a complex polynomial" in refusal(case)


@pytest.mark.parametrize(
    ("f", "eigenvalue", "series"),
    [
        ("cos(sqrt(s))", 0, ["1", "-1/2", "1/24"]),
        ("sin(t sqrt(s))/sqrt(s)", 0, ["t", "-t**3/6", "t**5/120"]),
        ("cosh(sqrt(1 - s))", 1, ["1", "-1/2", "1/24"]),
        ("acos(s)^2", 1, ["0", "-2", "1/3"]),
        ("exp(sqrt(s))", 0, None),
        ("s^(3/2)", 0, None),
        ("sqrt(s^2)", 0, None),
    ],
)
def test_a_branch_point_that_is_a_removable_singularity(f, eigenvalue, series):
    N = sp.Matrix.jordan_block(3, 0)
    found = derive("matrix-function", {"f": f}, A=N + eigenvalue * sp.eye(3)).values
    assert found["exists"] is bool(series)
    assert not series or found["matrix"] == sum((sp.sympify(c) * N**j for j, c in enumerate(series)), sp.zeros(3))
