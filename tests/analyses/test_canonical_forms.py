import pytest
import sympy as sp
from support.systems import companion, derive, disguised, s, same, unit_vector


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
def test_a_disguised_form_is_recovered(n):
    A, B, C = companion(s**n + 2 * s ** (n - 1) - 3), unit_vector(n, n - 1), sp.Matrix([range(2, n + 2)])
    for analysis, form in (("controllable-form", (A, B, C)), ("observable-form", (A.T, C.T, B.T))):
        system = disguised(n, *form)
        values = derive(analysis, **system).values
        assert (values["A"], values["B"], values["C"]) == form
        assert system["A"] * values["P"] == values["P"] * form[0]


@pytest.mark.parametrize("B", ["[1; 1]", "[0; 0]"])
@pytest.mark.parametrize("analysis", ["controllable-form", "observable-form"])
def test_no_form_is_an_answer(analysis, B):
    values = derive(analysis, A="[2 0; 0 2]", B=B, C=B).values
    assert (values["exists"], values["P"]) == (False, None)


def test_the_condition_for_a_form():
    result = derive("controllable-form", case={"parameters": ["a"]}, A="[1 0; 0 a]", B="[1; 1]")
    assert same(result.conditions, [sp.Symbol("a") - 1])
