"""Check that all methods of an analysis give the same values, where those are unique."""

import copy
import json
import re

from support.systems import markdown

import cayley
from cayley.answers.comparison import first_difference
from cayley.equations.equation import are_equal


def compare_routes(case, solution, path):
    """Repeat the last analysis of a case by each other method, and return the number of methods that apply."""
    outcome, count = solution.results[-1]._result, 0
    methods = next((option.choices for option in outcome.task.analysis.options if option.name == "method"), ())
    # Each rule of sampling gives another system.
    methods = () if outcome.task.analysis.name == "discretise" else methods
    for method in (method for method in methods if method != outcome.task.options["method"]):
        other = copy.deepcopy(case)
        next(iter(other["derive"][-1].values()))["method"] = method
        path.write_text(json.dumps(other))
        try:
            found = cayley.solve(loaded := cayley.load(path)).results[-1]._result
            markdown(loaded)
        except cayley.CaseError as error:
            if re.search("needs one channel|of full order|Gilbert's method needs|complex|shift theorem", str(error)):
                continue
            raise
        count += 1
        for answer in outcome.task.analysis.answers:
            ours, theirs = outcome.values[answer.name], found.values[answer.name]
            if answer.equivalent:
                assert answer.equivalent(ours, theirs) is not False, f"{answer.name} differs by {method}"
            elif ours is None or theirs is None:
                assert ours is theirs, f"{answer.name} differs by {method}"
            elif not answer.is_nonunique(outcome.derivation):
                assert not first_difference(ours, theirs, are_equal), f"{answer.name} differs by {method}"
    return count
