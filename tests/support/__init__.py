"""What the tests share. Nothing here uses Cayley's own algebra to find an expected value."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CASES = sorted(
    path
    for path in (ROOT / "cases").rglob("*")
    if path.suffix in (".yaml", ".md") and path.stem not in ("README", "cayley")
)
