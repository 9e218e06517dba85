import pytest

from cayley.analyses import conditions
from cayley.analyses.discovery import ANALYSES
from sweep import running
from sweep.checks import CHECKS
from sweep.drawing import draw, seeds


@pytest.mark.parametrize("seed", seeds(4 * len(CHECKS)))
def test_a_short_run(seed):
    assert running.sweep(seed)


def test_every_analysis_and_every_option_is_drawn():
    steps = [step for seed in seeds(100 * len(CHECKS)) for step in draw(seed)["derive"]]
    drawn = {(name, option) for step in steps for name, options in step.items() for option in options}
    wanted = {(name, option.name) for name, analysis in ANALYSES.items() for option in analysis.options}
    assert {name for step in steps for name in step} == set(ANALYSES) and wanted <= drawn


def test_it_finds_a_forgotten_condition(monkeypatch):
    case = draw(0) | {
        "parameters": {"a": "real"},
        "system": {"T": [["(s-a)/((s-1)*(s+2))"]]},
        "derive": [{"stability": {}}],
    }
    monkeypatch.setattr(running, "draw", lambda seed: case)
    assert running.sweep(0)["checks at a point"] > 1
    monkeypatch.setattr(conditions, "candidate_factors", lambda log: [])
    with pytest.raises(AssertionError, match=r"stability at \(a = 1\)"):
        running.sweep(0)
