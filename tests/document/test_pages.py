import re

import pytest
from support import CASES
from support.systems import markdown

SYSTEM = 'system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"%s}\n'


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_every_derivation_has_its_parts_in_order(case):
    leads = "".join(
        lead[0] for lead in re.findall(r"\[(Problem|Idea|Step|Answer|Check)[^\]]*\]\{\.lead", markdown(case))
    )
    assert re.fullmatch("(P?IS*AC)+", leads)


def test_brief_leaves_out_the_steps(write):
    assert "Step 1" in markdown(write(SYSTEM % "" + "derive: [transfer-matrix]"))
    assert "Step 1" not in markdown(write(SYSTEM % "" + "derive: [transfer-matrix]\ndetail: brief"))


def test_discrete_time_speaks_of_z(write):
    text = markdown(write(SYSTEM % ", time: discrete" + "derive: [transfer-matrix, smith-form]"))
    formulas = re.sub(r"\\(begin|end)\{\w+\}|\\[a-z]+", "", " ".join(re.findall(r"\$+([^$]+)\$+", text)))
    assert "z" in formulas and "s" not in formulas


@pytest.mark.parametrize(("feedback", "law"), [("minus", "u=v-Kx"), ("plus", "u=v+Kx")])
def test_the_sign_convention_is_printed(write, feedback, law):
    case = SYSTEM % "" + f"conventions: {{feedback: {feedback}}}\nderive: [{{place-poles: {{poles: [-1, -1]}}}}]"
    assert law in markdown(write(case)).replace(" ", "")


def test_conditions_stand_in_the_answer(write):
    text = markdown(write("parameters: [a]\nsystem: {A: '[1 0; 0 a]', B: '[1; 1]'}\nderive: [controllable-form]"))
    assert r"provided $a \neq 1$" in text


def test_what_was_shown_is_referred_to(write):
    text = markdown(write(SYSTEM % "" + "derive: [transfer-matrix, controllable-form]"))
    assert text.count(r"\det(sI - A) = \left|") == 1 and "We have it from [](#eq-2)" in text
