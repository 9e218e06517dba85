import re
from dataclasses import replace

import pytest
from support import CASES
from support.builds import for_each_build
from support.systems import TEMPLATES, checked_markdown, markdown

from cayley.api.solving import plan_of
from cayley.document.composer import compose
from cayley.engine.solver import solve_plan

SYSTEM = 'system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"%s}\n'


@for_each_build(*CASES)
def test_every_derivation_has_its_parts_in_order(build):
    text = checked_markdown(build.manuscript)
    leads = re.findall(r"\[(?:(Problem|Idea|Answer|Check|Solution)\.|([^\]]*))\]\{\.lead( \.step)?", text)
    order = "".join("s" if is_step else name[:1] for name, _, is_step in leads)
    assert re.fullmatch("(P?(I?s+AC|SA))+", order)


def test_brief_is_an_answer_key(write):
    case = SYSTEM % "" + "derive: [{place-poles: {poles: [-2, -5]}}]"
    assert all(lead in markdown(write(case)) for lead in ("[Idea.]", "[Step 1.", "[Check.]"))
    brief = markdown(write(case + "\ndetail: brief"))
    assert re.findall(r"\[(\w+)[^]]*\]\{\.lead", brief) == ["Problem", "Solution", "Answer"]
    assert all(p in brief.replace(" ", "") for p in ("s^{2}+7s+10", "s^{2}+3s+2"))


@pytest.mark.parametrize(("key", "lead"), [("ideas", "[Idea.]"), ("checks", "[Check.]")])
def test_a_paragraph_is_left_out_or_put_in_at_any_level(write, key, lead):
    case = SYSTEM % "" + "derive: [stability, {controllability: {%s}}]\n"
    assert markdown(write(case % "")).count(lead) == 2
    assert markdown(write(case % f"{key}: false")).count(lead) == 1
    assert markdown(write(case % f"{key}: true" + "detail: brief")).count(lead) == 1
    write(f"{key}: false", "cayley.yaml")
    assert markdown(write(case % "")).count(lead) == 0
    assert markdown(write(case % f"{key}: true")).count(lead) == 1


@for_each_build(*CASES)
def test_every_case_composes_without_its_ideas_and_checks(build):
    plan = plan_of(build.solution)
    for ideas, checks, full in ((False, False, True), (True, True, False)):
        tasks = tuple(replace(task, ideas=ideas, checks=checks, full=full and task.full) for task in plan.tasks)
        manuscript = compose(solve_plan(replace(plan, tasks=tasks, claims=())), TEMPLATES)
        text = "".join(block for block in (*manuscript.main.blocks, manuscript.main.ending) if isinstance(block, str))
        assert ("[Check.]" in text) == (checks and bool(tasks))


def test_two_sections_never_have_one_title(write):
    case = SYSTEM % "" + "derive: [response, {response: {x0: [1, 0]}}, {response: {u: 2}}]"
    titles = re.findall(r"^# \d\. (.*)", markdown(write(case)), re.M)
    assert len(titles) == len(set(titles)) == 3


def test_discrete_time_uses_the_variable_z(write):
    text = markdown(write(SYSTEM % ", time: discrete" + "derive: [transfer-matrix, smith-form]"))
    formulas = re.sub(r"\\(begin|end)\{\w+\}|\\[a-z]+", "", " ".join(re.findall(r"\$+([^$]+)\$+", text)))
    assert "z" in formulas and "s" not in formulas


@pytest.mark.parametrize(("feedback", "law"), [("minus", "u=v-Kx"), ("plus", "u=v+Kx")])
def test_the_sign_convention_is_printed(write, feedback, law):
    case = SYSTEM % "" + f"conventions: {{feedback: {feedback}}}\nderive: [{{place-poles: {{poles: [-1, -1]}}}}]"
    assert law in markdown(write(case)).replace(" ", "")


def test_conditions_stand_in_the_answer(write):
    text = markdown(write("parameters: [a]\nsystem: {A: '[1 0; 0 a]', B: '[1; 1]'}\nderive: [controllable-form]"))
    assert r"$a \neq 1$" in text.partition("[Answer.]")[2]


def test_what_was_shown_is_referred_to(write):
    text = markdown(write(SYSTEM % "" + "derive: [stability, observable-form]"))
    assert text.count(r"\det(sI - A) = s^{2}") == 1 and "[](#eq-2)" in text.partition("# 2.")[2]
