"""`cayley watch` recovers from a failed build, wherever the cause lies."""

from http import HTTPStatus

import pytest

from cayley.api.building import BuildSettings
from cayley.cli import preview
from cayley.document.templating import Templates
from cayley.jobs.pool import WorkerPool

CASE = "title: %s\nsystem: {A: %s}\nderive: [cayley-hamilton]\n"


@pytest.fixture
def refresh():
    """Rebuild what has changed, and return the status and the page at an address."""
    site = preview._Site(Templates())
    with WorkerPool(1, 60, 2e9) as pool:

        def refresh(source, address=""):
            preview._refresh(source, site, BuildSettings(("html",)), pool)
            return site.content(address)

        yield refresh


def test_it_recovers_from_an_error_outside_the_folder_of_the_case(write, refresh):
    write("paper: a9", "cayley.yaml")
    sheet = write("```include\n../../shared/inner.yaml\n```", "weeks/one/sheet.md")
    assert "a9" in refresh(sheet)[1]
    write("colur: red", "cayley.yaml")
    assert "colur" in refresh(sheet)[1]
    write("paper: a4", "cayley.yaml")
    assert "no such file" in refresh(sheet)[1]
    write(CASE % ("First", "1 +"), "shared/inner.yaml")
    assert "inner.yaml:2:" in refresh(sheet)[1]
    inner = write(CASE % ("Second", 2), "shared/inner.yaml")
    assert "Second" in (page := refresh(sheet)[1]) and 'role="alert"' not in page
    inner.parent.rename(away := inner.parent.with_name("away"))
    assert "no such file" in refresh(sheet)[1]
    away.rename(inner.parent)
    assert 'role="alert"' not in refresh(sheet)[1]


def test_a_page_whose_case_is_moved_away_reloads_when_it_is_back(write, refresh, tmp_path):
    case = write(CASE % ("First", 1), "cases/first.yaml")
    assert refresh(case.parent, "first.html")[0] == HTTPStatus.OK
    case.rename(tmp_path / "first.yaml")
    status, page = refresh(case.parent, "first.html")
    assert status == HTTPStatus.NOT_FOUND and "location.reload()" in page
    (tmp_path / "first.yaml").rename(case)
    status, page = refresh(case.parent, "first.html")
    assert status == HTTPStatus.OK and "First" in page
