import random

import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import companion, derive, disguised, s, same, unimodular

CHAINS = [[s], [s**2], [s, s], [s + 1, (s + 1) ** 2 * (s - 2)], [s**2 + 1, s**2 + 1], [s, s, s**2], [s**4 - 2]]


@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_disguised_invariants_are_recovered(chain):
    system = disguised(len(chain), sp.diag(*map(companion, chain)))
    values = derive("cyclicity", **system).values
    assert values["cyclic"] is (len(chain) == 1)
    assert same([values["minimal_polynomial"], values["characteristic_polynomial"]], [chain[-1], sp.prod(chain)])
    assert same([p for p in values["invariant_polynomials"] if p != 1], chain)
    values = derive("normality", **system).values
    assert values["normal"] is (len(chain) == 1)
    assert same([values["denominator"], values["mcmillan_polynomial"]], [chain[-1], sp.prod(chain)])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("second", "normal"), [(s + 3, True), (1 / (s + 1), False), (0, True)])
def test_a_disguised_mcmillan_form_decides_normality(second, normal, seed):
    rng = random.Random(seed)
    T = unimodular(3, rng, (1, s)) * sp.Matrix([[1 / (s + 1) ** 2, 0], [0, second], [0, 0]]) * unimodular(2, rng)
    assert derive("normality", T=T.applyfunc(sp.cancel)).values["normal"] is normal


@pytest.mark.parametrize(
    ("A", "N", "expected"),
    [
        ("[0 1; 0 0]", "[0 -2; 0 0]", {sp.Rational(1, 2)}),
        ("[1 0 0; 0 2 0; 0 0 4]", "[1 0 0; 0 0 0; 0 0 0]", {1, 3}),
        ("[0 1; 0 0]", "[0 0; 1 0]", set()),
        ("[0 2 0; 1 0 0; 0 0 0]", "[0 0 0; 0 0 0; 0 0 1]", {sp.sqrt(2), -sp.sqrt(2)}),
        ("[0 -2 0; 1 0 0; 0 0 0]", "[0 0 0; 0 0 0; 0 0 1]", set()),
    ],
)
def test_the_exceptional_perturbations(A, N, expected):
    assert set(derive("cyclicity", {"perturbation": N}, A=A).values["exceptional_values"]) == expected


def test_an_exceptional_value_without_a_closed_form():
    A = sp.diag(companion(s**3 - s - 1), 0)
    (found,) = derive("cyclicity", {"perturbation": sp.diag(0, 0, 0, 1)}, A=A).values["exceptional_values"]
    assert abs(found.evalf(20) ** 3 - found.evalf(20) - 1) < 1e-15


@pytest.mark.parametrize(
    ("parameters", "system", "terms"),
    [
        ("[a]", "{T: '[1/(s+1) 0; 0 1/(s+a)]'}", ["not normal", "$a = 1$"]),
        ("[a]", "{T: '[1/(s+1) 0; 0 a/(s+1)]'}", ["is normal", "$a = 0$"]),
        ("[a, b]", "{A: '[0 a; b 0]'}", ["not normal", "$a = 0$", "$b = 0$"]),
    ],
)
def test_where_the_verdict_changes(page, parameters, system, terms):
    assert in_one_sentence(page(f"parameters: {parameters}\nsystem: {system}\nderive: [normality]"), *terms)


@pytest.mark.parametrize(("A", "condition"), [("[0 1; a 0]", "a"), ("[1 1; 0 a]", "a - 1")])
def test_an_exceptional_value_that_needs_a_special_parameter_is_a_condition(A, condition):
    """There ε = -1 leaves a multiple of the identity."""
    found = derive("cyclicity", {"perturbation": "[0 1; 0 0]"}, A=A, case={"parameters": ["a"]})
    assert found.values["exceptional_values"] == [] and found.conditions == (sp.sympify(condition),)
