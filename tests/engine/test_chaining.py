"""One analysis works on the result of another, and a bad request is refused."""

import pytest
from support.systems import same, z

import cayley


def test_a_design_for_the_sampled_system(write):
    entries = (
        "[{discretise: {period: 1}}, {place-poles: {on: discretise, poles: [0, 1/2]}}, {stability: {on: place-poles}}]"
    )
    solution = cayley.solve(write(f"system: {{A: '[0 1; 0 -1]', B: '[0; 1]'}}\nderive: {entries}"))
    assert solution["stability"].values["verdict"] == "asymptotically stable"
    assert same(solution["place-poles"].values["closed_loop"].charpoly(z).as_expr(), z**2 - z / 2)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ("{stability: {on: later}}", "later, which is not the id of an earlier analysis"),
        ("stability, {response: {on: stability}}", "stability produces no system"),
        ("{place-poles: {poles: [1, 2]}}, {response: {on: place-poles}}", "has no solution in this case"),
        ("{response: {u: exp(t^2)}}", "expected a signal made of"),
        ("{response: {x0: [1, 2, 3]}}", "x0 has 3 entries, expected one for each state, 2"),
        ("{lyapunov: {Q: '[1 2; 3 4]'}}", "expected a symmetric 2×2 matrix"),
    ],
)
def test_bad_input_is_refused(refusal, entries, message):
    assert message in refusal(f"system: {{A: '[0 0; 0 0]', B: '[0; 1]'}}\nderive: [{entries}]")
