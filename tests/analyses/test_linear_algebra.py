"""Eigenvalues, linear equations, changes of basis, and functions of a matrix."""

import random

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from support.floats import floats
from support.outputs import in_one_sentence
from support.systems import companion, derive, disguised, random_matrix, s, same, t, unimodular

import cayley


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("coupling", [0, 1])
def test_eigenvalues_in_disguise(seed, coupling):
    system = disguised(seed, sp.Matrix([[2, coupling, 0], [0, 2, 0], [0, 0, -1]]))
    found, A = derive("eigenvalues", **system).values, system["A"]
    assert sorted(map(tuple, found["eigenvalues"])) == [(-1, 1), (2, 2)]
    assert found["diagonalisable"] == (not coupling) and sp.Matrix(found["eigenvectors"]).rank() == 3 - coupling
    assert found["P"] is None if coupling else (found["P"].inv() * A * found["P"]).is_diagonal()


def test_the_page_says_where_two_eigenvalues_meet(page):
    text = page("parameters: [a]\nsystem: {A: '[1 1; 0 a]'}\nderive: [eigenvalues]")
    assert r"$a \neq 1$" in text and in_one_sentence(text, "$a = 1$", "not diagonalisable")


@pytest.mark.parametrize("seed", range(6))
def test_linear_equations_against_the_pseudoinverse(seed):
    rng = random.Random(seed)
    A, b = (
        random_matrix(rng, 3 + seed % 2, 2) * random_matrix(rng, 2, 2 + seed % 3),
        random_matrix(rng, 3 + seed % 2, 1),
    )
    b = A * random_matrix(rng, A.cols, 1) if seed < 3 else b
    found = derive("linear-equations", {"b": list(b)}, A=A).values
    assert (found["rank"], found["solvable"]) == (A.rank(), A.row_join(b).rank() == A.rank())
    assert found["x"] == A.pinv() * b and len(found["kernel"]) == A.cols - A.rank()
    assert all((A * sp.Matrix(v)).is_zero_matrix for v in found["kernel"])


def test_equations_that_are_solvable_only_at_one_value():
    result = derive("linear-equations", {"b": "[1; a]"}, case={"parameters": ["a"]}, A="[1 1; 2 2]")
    assert result.values["solvable"] is False and result.conditions == (sp.Symbol("a") - 2,)


@pytest.mark.parametrize("inputs", [1, 2])
def test_a_basis_is_recovered_from_the_two_models(inputs):
    rng = random.Random(inputs)
    A, B, C, P = (
        companion(s**3 + 2 * s + 1),
        random_matrix(rng, 3, inputs),
        random_matrix(rng, 2, 3),
        unimodular(3, rng),
    )
    new = {"A": P.inv() * A * P, "B": P.inv() * B, "C": C * P}
    assert derive("change-basis", {"to": new}, A=A, B=B, C=C).values["P"] == P
    for option in ({"P": P}, {"T": P.inv()}):
        found = derive("change-basis", option, A=A, B=B, C=C).values
        assert {name: found[name] for name in "ABC"} == new and found["P"] == P


@pytest.mark.parametrize(
    "second",
    [
        {"A": "[0 1; 0 1]"},
        {"A": "[0 0; 0 0]"},
        {"A": "[0 1; 0 0]", "B": [1, 0]},
        {"A": "[0 1; 0 0]", "B": [0, 2], "C": [1, 0]},
        {"A": "[0 1; 0 0]", "B": [0, 1], "C": [1, 0], "D": 1},
    ],
)
def test_models_that_no_basis_relates(second):
    assert derive("change-basis", {"to": second}, A="[0 1; 0 0]", B=[0, 1], C=[1, 0]).values["exists"] is False


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("polynomial", [(s**2 + 2 * s + 5) * (s + 1), s**3 + 2 * s**2 + 3 * s + 1, (s**2 + 1) ** 2])
def test_the_whole_model_in_jordan_coordinates(polynomial, real):
    A = companion(polynomial)
    B, C = sp.Matrix(range(1, A.rows + 1)), sp.ones(1, A.rows)
    found = {k: floats(v) for k, v in derive("jordan-form", {"real": real}, A=A, B=B, C=C).values.items() if k in "PBC"}
    assert np.allclose(found["P"] @ found["B"], floats(B)) and np.allclose(floats(C) @ found["P"], found["C"])


@pytest.mark.parametrize(
    ("f", "reference"),
    [
        ("sin(s)", scipy.linalg.sinm),
        ("cosh(s)", scipy.linalg.coshm),
        ("sqrt(s)", scipy.linalg.sqrtm),
        ("log(s)", scipy.linalg.logm),
        ("s^(1/3)", lambda A: scipy.linalg.fractional_matrix_power(A, 1 / 3)),
        ("2^s", lambda A: scipy.linalg.expm(A * np.log(2))),
        (
            "(s^9 + 1)/(s + 7)",
            lambda A: np.linalg.solve(A + 7 * np.eye(len(A)), np.linalg.matrix_power(A, 9) + np.eye(len(A))),
        ),
    ],
)
@pytest.mark.parametrize("polynomial", [(s - 2) ** 2 * (s - 3), s**2 + 2 * s + 5, s**3 - 4 * s**2 + 6 * s - 5])
def test_functions_against_scipy(f, reference, polynomial):
    A = companion(polynomial)
    assert np.allclose(floats(derive("matrix-function", {"f": f}, A=A).values["matrix"]), reference(floats(A).real))


def test_a_function_of_the_time_too():
    A = sp.Matrix([[0, 1], [-2, -3]])
    assert same(derive("matrix-function", {"f": "exp(s t)"}, A=A).values["matrix"], (A * t).exp())


def test_a_singularity_matters_only_where_a_block_needs_it():
    nilpotent = sp.Matrix([[0, 1], [0, 0]])
    assert derive("matrix-function", {"f": "(exp(s) - 1)/s"}, A=nilpotent).values["matrix"] == sp.eye(2) + nilpotent / 2
    assert derive("matrix-function", {"f": "sqrt(s)"}, A=sp.diag(0, 0, 4)).values["matrix"] == sp.diag(0, 0, 2)
    assert not any(
        derive("matrix-function", {"f": f}, A=nilpotent).values["exists"] for f in ("sqrt(s)", "log(s)", "1/s")
    )


@pytest.mark.parametrize(
    ("claim", "is_right"),
    [
        ("eigenvalues.eigenvectors: [[2, -4], [-1, 1]]", True),
        ("eigenvalues.eigenvectors: [[0.447, -0.894], [0.707, -0.707]]", True),
        ("eigenvalues.eigenvectors: [[1, -1], [2, -2]]", False),
        ("eigenvalues.eigenvectors: [[1, -1], [1, 2]]", False),
        ("eigenvalues.P: [[1, 3], [-2, -3]]", True),
        ("eigenvalues.P: [[1, 0], [0, 1]]", False),
        ("change-basis.P: [[2, 3], [-2, -6]]", True),
        ("change-basis.P: [[3, 2], [-6, -2]]", False),
    ],
)
def test_claims_are_judged_by_their_property(write, claim, is_right):
    case = "system: {A: '[0 1; -2 -3]'}\nderive: [eigenvalues, {change-basis: {to: {A: 'diag(-1, -2)'}}}]\nclaims:\n  "
    path = write(case + claim)
    assert list(cayley.solve(path).claims.values()) == [is_right] and cayley.build(path, path.parent, to=["html"])


def test_a_jordan_form_with_named_roots_and_an_input_is_shown_once(page):
    text = page({"system": {"A": "[0 1 0; 0 0 1; 1 1 0]", "B": "<0; 0; 1>"}, "derive": ["jordan-form"]})
    assert text.count(r"J = \begin{bmatrix}") == 1
