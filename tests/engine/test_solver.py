from cayley.engine.planner import load_plan
from cayley.engine.solver import solve_plan

INNER = "system: {A: %d}\nderive: [stability]\nclaims: {stability.verdict: unstable}"
SHEET = "```include\nshown.yaml\n```\n\n::: solution\n```include\nhidden.yaml\n```\n:::\n"


def plan(write):
    write(INNER % 1, "shown.yaml")
    write(INNER % -1, "hidden.yaml")
    return load_plan(write(SHEET, "sheet.md"))


def test_included_cases_are_solved_and_their_claims_judged(write):
    solved = solve_plan(plan(write))
    assert [result.values["verdict"] for result in solved.results.values()] == ["unstable", "asymptotically stable"]
    assert [verdict.judgement.confirmed for verdict in solved.verdicts] == [True, False]


def test_claims_and_cases_within_a_solution_can_be_skipped(write):
    solved = solve_plan(plan(write), with_claims=False, with_hidden=False)
    assert [result.values["verdict"] for result in solved.results.values()] == ["unstable"]
    assert not solved.verdicts
