import csv
from importlib import import_module

import pytest

from cayley.assessment.variants import case_family
from cayley.jobs import pool

SMALL = "parameters: [a]\nsystem: {A: a}\nderive: [cayley-hamilton]\nvary: {draw: {a: 1..999}}\n"

# Each command starts new workers. They inherit these modules from this process or its fork server.
pool._PRELOAD += [
    "cayley.algebra.field.sympy_conversion",
    "cayley.assessment.marking.marker",
    "cayley.assessment.variants.vary",
]
for module in pool._PRELOAD:
    import_module(module)


@pytest.fixture(scope="session")
def read_csv():
    def read_csv(path):
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return read_csv


@pytest.fixture
def issue(run, write, tmp_path):
    """Run `cayley vary` into the folder out, on the test's own case or else on a small one."""

    def issue(roster, *options, to="none"):
        case = next(tmp_path.glob("case.*"), None) or write(SMALL)
        students = ("--count", roster) if isinstance(roster, int) else ("--roster", write(roster, "roster.csv"))
        return run("vary", case, *students, "-o", tmp_path / "out", "--to", to, *options)

    return issue


@pytest.fixture
def issued(tmp_path):
    """Return the contents of the files in the folder out that match a pattern."""
    return lambda pattern="*.yaml": {path.name: path.read_bytes() for path in (tmp_path / "out").glob(pattern)}


@pytest.fixture
def few_attempts(monkeypatch):
    """Give up a search for a variant after 40 draws. Jobs run in this process, so that they see the lower limit."""
    monkeypatch.setattr(case_family, "MAX_ATTEMPTS", 40)
    monkeypatch.setattr(pool.WorkerPool, "run_unordered", lambda _, jobs: ((job, pool._run_job(job)) for job in jobs))
