"""The two checks of a page can fail: what is printed must be true as it stands, and its names must be defined."""

import pytest
from support.systems import markdown

import cayley
from cayley._errors import CheckError
from cayley.api.solving import plan_of
from cayley.document.composer import compose
from cayley.document.printer import checked
from cayley.document.rendering import create_templates
from cayley.engine.solver import solve_plan
from cayley.formulas import typesetting
from cayley.formulas.boxes import Fence
from cayley.formulas.writers import mathml, tex, typst

LAG = {"system": {"T": "(s + 3)/((s + 1)(s + 2))"}, "derive": ["poles-zeros"]}
MOTOR = {
    "parameters": {"J": "3.2284e-6", "b": "3.5077e-6", "Km": "0.0274", "R": 4, "L": "2.75e-6"},
    "system": {"A": "[0 1 0; 0 -b/J Km/J; 0 -Km/L -R/L]", "B": "[0; 0; 1/L]"},
    "derive": [{"place-poles": {"poles": [-10, -20, -30], "detail": "brief"}}],
}


def test_a_writer_that_drops_a_bracket_is_caught(write, monkeypatch):
    monkeypatch.setattr(tex.TexWriter, "fence", lambda writer, fence: writer.item(fence.body))
    with pytest.raises(CheckError, match="other digits, signs or brackets"):
        markdown(write(LAG))


@pytest.mark.parametrize(
    ("writer", "function", "to"), [(typst, "_item", "pdf"), (mathml, "_element", "html")], ids=["typst", "mathml"]
)
def test_a_dropped_bracket_is_caught_in_typst_and_mathml(write, tmp_path, monkeypatch, writer, function, to):
    original = getattr(writer, function)
    monkeypatch.setattr(writer, function, lambda box, style: "" if isinstance(box, Fence) else original(box, style))
    with pytest.raises(CheckError, match="other digits, signs or brackets"):
        cayley.build(write(LAG), tmp_path, to=[to])


def test_a_bracket_that_is_never_set_is_caught(write, monkeypatch):
    monkeypatch.setattr(typesetting, "operand", lambda node, _: typesetting.box_of(node))
    with pytest.raises(CheckError, match="as it is printed"):
        markdown(write(LAG))


def test_a_gain_that_is_rounded_too_far_is_caught(write, monkeypatch):
    """Five digits are within 1 % of each entry, and yet they make the motor unstable."""
    assert "sensitive" in markdown(write(MOTOR))
    monkeypatch.setattr(checked, "fewest_digits", lambda is_enough, start, limit: start)
    case = write(
        MOTOR
        | {"parameters": {}, "system": {"A": "[0 1 0; 0 -1 8000; 0 -9999 -1500001]", "B": "[0; 0; 7]"}}
        | {"numbers": "decimal"}
    )
    with pytest.raises(CheckError, match=r"as it is printed, .*-2\.1428"):
        markdown(case)


@pytest.fixture
def with_idea(write, tmp_path):
    """Compose a page whose idea is this text, from a template that counts as built in or as the author's."""

    def composed(text, *, is_ours=True):
        write(
            f'<% extends "cayley/analyses/cyclicity.md" %><% block idea %>{text}<% endblock %>',
            "t/analyses/cyclicity.md",
        )
        templates = create_templates(tmp_path / "t")
        templates.are_builtin = is_ours
        case = write({"system": {"A": "[1 1; 0 2]"}, "derive": ["cyclicity"], "ideas": True})
        return compose(solve_plan(plan_of(case)), templates).main.ending

    return composed


def test_a_template_that_uses_an_undefined_name_is_caught(with_idea):
    assert "Take" in with_idea(r"Take the period $\new{T_0}$. Wait for $2T_0$.")
    with pytest.raises(CheckError, match="uses T_0 before it says what that is"):
        with_idea(r"Wait for $2T_0$. Take the period $\new{T_0}$.")


def test_a_false_equation_in_a_template_is_caught(with_idea):
    assert "Note" in with_idea("Note that $A^2 = 3A - 2I$.")
    with pytest.raises(CheckError, match="does not hold"):
        with_idea("Note that $A^2 = 3A + 2I$.")


def test_an_exact_page_allows_no_error_however_small(with_idea):
    with pytest.raises(CheckError, match="does not hold"):
        with_idea("Note that $A^2 = 3A - 2I + 2^{-120} I$.")


def test_no_check_stops_the_templates_of_an_author(with_idea):
    assert "Wait" in with_idea(r"Wait for $2T_0$, as $A^2 = 3A + 2I$ and $\mathbb{R}$.", is_ours=False)


@pytest.mark.parametrize(
    ("system", "request_", "formula"),
    [
        ({"A": "[0 1; -4 0]", "B": "[0; 1]"}, {"discretise": {"period": 1}}, r"$T_{0} = \frac{\pi}{2}$"),
        ({"A": "[a 0; 1 -1]"}, "lyapunov", "$a < 0$"),
        ({"time": "discrete", "A": "[0 1; -2 -3]"}, {"exponential": {"method": "laplace"}}, "(sI - A)^{-1}"),
        ({"T": "1/(s + 1)"}, {"response": {"u": "cos(t + 1)"}}, r"u(t) = \cos(t + 1)"),
    ],
)
def test_the_page_has_the_formula(page, system, request_, formula):
    assert formula in page({"parameters": {"a": "real", "c": "positive"}, "system": system, "derive": [request_]})


def test_a_condition_excludes_the_period_that_hides_a_mode(write):
    """With c = 2 the eigenvalues are -1 ± j, which the period π cannot tell apart."""
    case = {"parameters": {"c": "positive"}, "system": {"A": "[0 1; -c -2]", "B": "[0; 1]"}}
    result = cayley.solve(write(case | {"derive": [{"discretise": {"period": "pi"}}]})).results[0]
    assert 0 in [condition.subs("c", 2) for condition in result.conditions]


def test_the_exact_parts_of_a_pair_are_not_printed_as_rounded(write):
    """The square completes to (s + 0.15)² + 0.9775, and the input has the poles ±2j."""
    text = markdown(write({"system": {"T": "2.5/(s^2 + 0.3s + 1)"}, "derive": [{"response": {"u": "3sin(2t)"}}]}))
    assert "(s + 0.15)^{2} + 0.98869^{2}" in text and "s^{2} + 2^{2}" in text
