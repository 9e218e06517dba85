"""Build and check the case of a seed. `make sweep` runs python -m sweep.running COUNT [FIRST SEED]."""

import json
import os
import random
import re
import sys
import tempfile
import time
from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path

from flint import acb, ctx
from support.builds import SharedBuild
from support.systems import checked_markdown, markdown

import cayley
from cayley.algebra.field.sympy_conversion import to_sympy
from cayley.analyses.conditions import domain_conditions
from cayley.jobs.pool import Failure, Job, WorkerPool
from sweep import numeric as nu
from sweep.checks import CHECKS, Answers, standing
from sweep.declaration import declared_sweep
from sweep.drawing import draw, seeds
from sweep.models import plant_of, with_states
from sweep.routes import compare_routes

SECONDS = 60
# The documented reasons for which a case that was drawn may be refused.
_REFUSALS = "|".join(
    [
        "complex",
        "no closed form",
        "declare their signs",
        "too long in the parameters",
        "the rows of C are not independent",
        "has no solution in this case",
        "so nothing can work on it",
        "T is improper",
        "whose determinant is not zero",
        "E has no inverse",
        "Gilbert's method needs simple poles",
        "expected one for each controllable state",
        "a delay is handled by the shift theorem",
        "goes to infinity by this rule",
        "has a pole at one of these frequencies",
        "T must not be zero",
        "this loop is ill-posed",
        "cannot be solved for y",
        "cannot solve these equations in closed form",
    ]
)
_EDITIONS = ("worked", "worked", "answers", "problems")
_VALUES = {
    "a": ["37/29", "0", "1", "-1", "2", "-2", "3", "-3", "1/2", "-1/2", "4", "-43/31"],
    "b": ["19/23", "0", "1", "-1", "2"],
    "h": ["5/8"],
}


def _points(case):
    """Return a generic point in the parameters, and the small values at which factors tend to cancel."""
    text, assumption = json.dumps([case["system"], case["derive"]]), case["parameters"]["a"]
    choices = {name: list(map(Fraction, values)) for name, values in _VALUES.items() if re.search(rf"\b{name}\b", text)}
    if "a" in choices:
        allowed = [x for x in choices["a"] if {"real": True, "positive": x > 0, "nonzero": x != 0}[assumption]]
        choices["a"] = allowed[:6] if "b" in choices else allowed
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def _holds(conditions, at):
    try:
        return not any(nu.is_zero(nu.number(condition, at)) for condition in conditions)
    except nu.UndefinedError:
        return False


def _check_ranges(result, plant, at):
    """Check the stability verdict that the page gives for each range of a parameter and for its ends."""
    ranges = getattr(result._result.derivation, "ranges", None)
    for cell, said in ranges.cells if ranges else ():
        x = at[cell.symbol.generator.name]
        low, high = (None if end is None else (x - nu.number(to_sympy(end), at)).real for end in (cell.low, cell.high))
        if nu.is_zero(low) if cell.is_point else (low is None or low > nu.TINY) and (high is None or high < -nu.TINY):
            assert (said.verdict, said.unstable_roots, said.bibo_stable) == standing(plant), "a range is wrong"


def _check_at(case, results, point):
    """Check the results at one point in the parameters, and return how many of them are defined there."""
    at = {name: acb(x.numerator) / x.denominator for name, x in point.items()} | {"t0": acb(1) / 4}
    try:
        plant = given = plant_of(case["system"], at)
    except nu.UndefinedError:
        return 0
    for count, (step, (result, values, conditions)) in enumerate(zip(case["derive"], results, strict=True)):
        ((name, options),) = step.items()
        plant = plant if "on" in options else given
        try:
            system = result._result.task.system
            if not _holds([to_sympy(condition) for condition in domain_conditions(result._result.task)], at):
                return count
            plant = with_states(plant, system, at)
            _check_ranges(result, plant, at)
            if not _holds(conditions, at):
                return count
            check = CHECKS.get(name) or declared_sweep(name).check
            plant = check(plant, Answers(values, options, at, 1 if case["conventions"]["feedback"] == "plus" else -1))
        except (AssertionError, nu.UndefinedError, ZeroDivisionError) as fault:
            where = ", ".join(f"{name} = {x}" for name, x in point.items())
            raise AssertionError(f"{name} at ({where}): {type(fault).__name__} {fault}") from fault
    return len(results)


def _check_own_questions(case, path):
    """Check that the page introduces each of its names even if a question replaces the problem."""
    posed = [{name: options | {"question": "Why?"} for name, options in step.items()} for step in case["derive"]]
    path.write_text(json.dumps(case | {"derive": posed}))
    assert markdown(path).count("[Data.]") == len(posed)


def sweep(seed):
    """Return the counts of the checks of a seed, or the reason for its refusal. Raise if a value is wrong."""
    case = draw(seed)
    declared = [declared_sweep(name) for step in case["derive"] for name in step if name not in CHECKS]
    refusals = "|".join([_REFUSALS, *(refusal for own in declared for refusal in own.refusals)])
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "case.yaml")).write_text(json.dumps(case, indent=1))
        try:
            build = SharedBuild(path)
            json.loads((solution := build.solution).to_json())
            if (edition := random.Random(seed).choice(_EDITIONS)) == "worked":
                build.file("html")
                checked_markdown(build.manuscript)
            else:
                cayley.build(solution, folder, to=["html"], edition=edition)
                markdown(solution)
        except cayley.CaseError as error:
            if reason := re.search(refusals, str(error)):
                return reason[0]
            raise
        routes = compare_routes(case, solution, path) if all(own.methods_agree for own in declared) else 0
        _check_own_questions(case, path)
    results = [(result, dict(result.values), result.conditions) for result in solution.results]
    with ctx.workprec(nu.BITS):
        checked = [_check_at(case, results, point) for point in _points(case)]
    assert max(checked) == len(results), "the conditions allow none of the points"
    return Counter({"right": 1, "checks at a point": sum(checked), "other routes that agree": routes})


def _timed(seed):
    start = time.monotonic()
    return sweep(seed), time.monotonic() - start


def main(count, first=0):
    tally, slowest, by_name = Counter(), (0, ""), {str(seed): seed for seed in seeds(count, first)}
    with WorkerPool(os.cpu_count() or 1, SECONDS, 2e9) as workers:
        for job, found in workers.run_unordered(
            Job(Path(name), partial(_timed, seed)) for name, seed in by_name.items()
        ):
            if isinstance(found, Failure):
                tally["FAILED"] += 1
                print(
                    f"seed {job.case}: {found.message.splitlines()[0]}\n    {json.dumps(draw(by_name[job.case.name]))}",
                    flush=True,
                )
                continue
            slowest = max(slowest, (found[1], job.case.name))
            tally.update([f"refused: {found[0]}"] if isinstance(found[0], str) else found[0])
    print(*(f"{count:6} {name}" for name, count in tally.most_common()), sep="\n")
    print(f"the slowest took {slowest[0]:.1f} s: seed {slowest[1]}")
    return int("FAILED" in tally)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
