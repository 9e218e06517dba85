import csv

import pytest

SMALL = "parameters: [a]\nsystem: {A: a}\nderive: [cayley-hamilton]\nvary: {draw: {a: 1..999}}\n"


@pytest.fixture
def rows():
    def rows(path):
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return rows


@pytest.fixture
def issue(run, write, tmp_path):
    """Runs vary into the folder out, on the case that is there or else a small one."""

    def issue(roster, *options, to="none"):
        case = next(tmp_path.glob("case.*"), None) or write(SMALL)
        who = ("--count", roster) if isinstance(roster, int) else ("--roster", write(roster, "roster.csv"))
        return run("vary", case, *who, "-o", tmp_path / "out", "--to", to, *options)

    return issue


@pytest.fixture
def issued(tmp_path):
    """The content of the files in out that match."""
    return lambda pattern="*.yaml": {path.name: path.read_bytes() for path in (tmp_path / "out").glob(pattern)}
