"""The layout of the mathematics in the three engines, at the width of a desktop and of a phone."""

from pathlib import Path

import pytest
from support import ROOT
from support.browsers import PROGRAMS, run_in_browser
from support.builds import shared_build

HERE = Path(__file__).parent
CASES = [HERE / "hard/constructs.md", HERE / "hard/notation.md", ROOT / "cases/plants/dc-motor.md"]
SPOILT = b"<style>mtd > * { position: relative; transform: translateX(2em) } .lines { height: 1em }</style>"


@pytest.mark.parametrize("name", PROGRAMS)
def test_cells_stay_in_their_brackets_and_nothing_scrolls_vertically(name, installed, tmp_path):
    program = installed(*PROGRAMS[name])
    pages = {case.stem: shared_build(case).file("html").read_bytes() for case in CASES}
    pages["spoilt"] = pages["notation"] + SPOILT
    (tmp_path / "profile").mkdir()
    script = (HERE / "faults_of_layout.js").read_text()
    found = run_in_browser(name, program, pages, [1000, 360], script, tmp_path / "profile")
    assert {page: faults for page, faults in found.items() if faults and not page.startswith("spoilt")} == {}
    assert len(found) == 2 * len(pages)
    assert all(
        any(fault.startswith(kind) for fault in found["spoilt at 1000"]) for kind in ("a cell leaves", "it scrolls")
    )
