"""Shared code for the tests. Nothing here uses Cayley's own algebra to find an expected value."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def find_cases(folder):
    paths = folder.rglob("*")
    return sorted(path for path in paths if path.suffix in (".yaml", ".md") and path.stem not in ("README", "cayley"))


CASES = find_cases(ROOT / "cases")
HARD_CASES = find_cases(ROOT / "tests/writers/hard")
