import random

import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import companion, derive, disguised, random_matrix, s, same, unit_vector

a, b = sp.symbols("a b")


def with_hidden_part(hidden):
    """A chain of two integrators, driven also by a block that the input does not reach."""
    A = sp.diag(companion(s**2 - 1), hidden)
    A[0, 2] = 1
    return A, unit_vector(A.rows, 1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("hidden", "stable"),
    [(s + 3, True), (s - 1, False), (s**2 + 1, False), (s**3 + 2 * s**2 + 3 * s + 1, True), (s**3 - s - 1, False)],
)
def test_a_disguised_split_is_recovered(hidden, stable, seed):
    system = disguised(seed, *with_hidden_part(companion(hidden)))
    A, B = system["A"], system["B"]
    values = derive("controllability", **system).values
    basis, lost = sp.Matrix(values["basis"]).T, sp.Matrix(values["uncontrollable_basis"])
    assert (values["controllable"], values["rank"], values["stabilisable"]) == (False, 2, stable)
    assert basis.rank() == basis.row_join(B).row_join(A * B).rank() == 2
    assert lost.rank() == A.rows - 2 and (lost * basis).is_zero_matrix
    dual = derive("observability", A=A.T, C=B.T).values
    assert (dual["rank"], dual["detectable"], sp.Matrix(dual["unobservable_basis"])) == (2, stable, lost)


@pytest.mark.parametrize("sizes", [(1, 3), (2, 0, 1), (0, 2, 2), (3, 1)])
def test_disguised_indices_are_recovered(sizes):
    n, ends = sum(sizes), [sum(sizes[: i + 1]) - 1 for i in range(len(sizes))]
    A = sp.diag(*(companion(s**size) for size in sizes if size))
    B = sp.Matrix(n, len(sizes), lambda i, j: int(sizes[j] > 0 and i == ends[j]))
    system = disguised(n, A + B * random_matrix(random.Random(n), len(sizes), n), B)
    assert derive("controllability", **system).values["indices"] == list(sizes)
    form = derive("controllable-form", **system).values
    dual = derive("observable-form", A=system["A"].T, C=system["B"].T).values
    assert (dual["A"], dual["C"]) == (form["A"].T, form["B"].T)
    assert system["A"] * form["P"] == form["P"] * form["A"] and system["B"] == form["P"] * form["B"]
    assert all(form["A"].row(i) == A.row(i) and not any(form["B"].row(i)) for i in range(n) if i not in ends)
    assert form["B"].extract([e for e, d in zip(ends, sizes, strict=True) if d], list(range(len(sizes)))).is_upper


@pytest.mark.parametrize(("A", "to_zero"), [("[0 0; 0 1]", True), ("[2 0; 0 1]", False), ("[1 0; 0 0]", False)])
def test_reachable_against_controllable_to_zero(A, to_zero):
    values = derive("controllability", time="discrete", A=A, B="[0; 1]").values
    assert (values["controllable"], values["controllable_to_zero"]) == (False, to_zero)


def test_stabilisable_in_discrete_time_and_with_parameters():
    assert derive("controllability", time="discrete", A="[1/2 0; 0 3]", B="[0; 1]").values["stabilisable"]
    for assumption, verdict in (("positive", False), ("negative", True), ("real", None)):
        result = derive("controllability", case={"parameters": {"a": assumption}}, A="[a 0; 0 3]", B="[0; 1]")
        assert result.values["stabilisable"] is verdict


def test_the_exact_condition_for_the_rank(page):
    head = "parameters: [a, b]\nderive: [controllability]\nsystem: "
    assert in_one_sentence(page(head + "{A: 0, B: '[a b]'}"), "$a = 0$", "$b = 0$")
    assert "$a = b$" in page(head + "{A: '[a 0; 0 b]', B: '[1; 1]'}")
    assert "$a = " not in page(head + "{A: 0, B: '[a a-1]'}")
    assert same(derive("observability", case={"parameters": ["a"]}, A="[1 0; 0 a]", C="[1 1]").conditions, [a - 1])
