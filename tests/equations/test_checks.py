"""A wrong intermediate value never reaches a page."""

import dataclasses
import importlib

import pytest
from support.scalars import matrix

from cayley import CheckError
from cayley.algebra.linear.matrix import Matrix
from cayley.equations.equation import Nonzero, define, equal, given

CASE = """
system: {A: "[1 2 0; 0 -1 1; 1 0 -2]", B: "[0; 1; 1]", C: "[1 0 0]"}
derive: [%s]
"""


def off_by_one(value):
    if isinstance(value, Matrix):
        return value + Matrix.build(*value.shape, lambda i, j: int(i == j == 0))
    if isinstance(value, list):
        return [value[0] + 1, *value[1:]]
    if dataclasses.is_dataclass(value):
        return dataclasses.replace(value, U=off_by_one(value.U))
    return value + 1


@pytest.mark.parametrize(
    ("analysis", "module", "function"),
    [
        ("cayley-hamilton", "analyses.steps.spectrum.characteristic", "characteristic_coefficients"),
        ("cayley-hamilton", "analyses.steps.spectrum.determinant", "determinant"),
        ("transfer-matrix", "analyses.steps.spectrum.characteristic", "characteristic_coefficients"),
        ("controllable-form", "equations.terms", "inverse"),
        ("observable-form", "equations.terms", "inverse"),
        ("smith-form", "analyses.steps.rational.smith", "smith"),
        ("smith-form", "algebra.linear.operations", "apply_operations"),
        ("mcmillan-form: {method: operations}", "analyses.steps.rational.smith", "smith"),
        ("place-poles: {poles: [-1, -2, -3], method: ackermann}", "equations.terms", "inverse"),
        ("place-poles: {poles: [-1, -2, -3], method: matching}", "analyses.feedback.single_input", "substitute"),
    ],
)
def test_a_corrupted_value_stops_the_build(analysis, module, function, write, run, tmp_path, monkeypatch):
    case = write(CASE % f"{{{analysis}}}")
    assert run("solve", case).exit_code == 0
    target = importlib.import_module(f"cayley.{module}")
    honest, calls = getattr(target, function), []

    def corrupted_once(*arguments, **options):
        calls.append(honest(*arguments, **options))
        return off_by_one(calls[-1]) if len(calls) == 1 else calls[-1]

    monkeypatch.setattr("cayley.jobs.pool._start_method", lambda: "fork")
    monkeypatch.setattr(target, function, corrupted_once)
    result = run("build", case, "-o", tmp_path / "out")
    assert result.exit_code == 3
    assert "case.yaml:2:11: a check failed in" in result.stderr
    assert not (tmp_path / "out").exists()


def test_an_equation_cannot_be_made_unless_it_holds():
    A = given("A", matrix([[1, 2], [3, 4]]))
    assert define("B", A @ A).matrix == matrix([[7, 10], [15, 22]])
    for false in (lambda: equal(A @ A, A), lambda: equal(A, 1), lambda: Nonzero(equal(A - A))):
        with pytest.raises(CheckError):
            false()
