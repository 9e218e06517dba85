"""The sweep of an analysis that is not in `CHECKS`. Its own test file, test_NAME.py, declares it as `SWEEP`."""

import runpy
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

TESTS = Path(__file__).parents[1]


@dataclass(frozen=True)
class Sweep:
    """How the sweep draws the cases of one analysis and checks their values.

    `draw(case)` takes a `RandomCase` and returns the system and the options, as a case file has them.
    `check(plant, answers)` takes a `Plant` and its `Answers`, and asserts that the values are right.
    `refusals` are regular expressions for the messages with which a drawn case may be refused.
    If `methods_agree`, every `method` must give the same values.
    """

    draw: Callable
    check: Callable
    refusals: tuple = ()
    methods_agree: bool = True


@cache
def declared_sweep(name):
    """Return the `SWEEP` of an analysis. It is an error if there is none, so that no analysis is skipped."""
    file = f"test_{name.replace('-', '_')}.py"
    for path in sorted((TESTS / "analyses").rglob(file)):
        if sweep := runpy.run_path(str(path)).get("SWEEP"):
            return sweep
    raise LookupError(f"the sweep cannot draw {name}; define SWEEP = Sweep(draw, check) in tests/analyses/{file}")
