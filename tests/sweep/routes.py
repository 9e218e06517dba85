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
    result, count = solution.results[-1]._result, 0
    methods = next((option.choices for option in result.task.analysis.options if option.name == "method"), ())
    # Each rule of sampling gives another system.
    methods = () if result.task.analysis.name == "discretise" else methods
    for method in (method for method in methods if method != result.task.options["method"]):
        other = copy.deepcopy(case)
        next(iter(other["derive"][-1].values()))["method"] = method
        path.write_text(json.dumps(other))
        try:
            repeated = cayley.solve(loaded := cayley.load(path)).results[-1]._result
            markdown(loaded)
        except cayley.CaseError as error:
            if re.search("needs one channel|of full order|Gilbert's method needs|complex|shift theorem", str(error)):
                continue
            raise
        count += 1
        for answer in result.task.analysis.answers:
            expected, actual = result.values[answer.name], repeated.values[answer.name]
            if answer.equivalent:
                assert answer.equivalent(expected, actual) is not False, f"{answer.name} differs by {method}"
            elif expected is None or actual is None:
                assert expected is actual, f"{answer.name} differs by {method}"
            elif not answer.is_nonunique(result.derivation):
                assert not first_difference(expected, actual, are_equal), f"{answer.name} differs by {method}"
    return count
