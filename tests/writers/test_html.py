from pathlib import Path

import pytest
from support import ROOT
from support.builds import shared_build

CONSTRUCTS = Path(__file__).parent / "hard/constructs.md"


@pytest.fixture
def opened(browser):
    def opened(case, width=900):
        html = shared_build(case).file("html")
        page, requests = browser.new_page(viewport={"width": width, "height": 800}), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(html.as_uri())
        page.evaluate("document.fonts.ready")
        assert [url for url in requests if not url.startswith("data:")] == [html.as_uri()]
        return page

    return opened


def test_mathematics_is_set_with_the_embedded_font(opened):
    page = opened(CONSTRUCTS)
    assert page.evaluate("[...document.fonts].find(font => font.family.includes('Math')).status") == "loaded"
    assert page.locator("script, merror, span.math").count() == 0
    bracket, table = (page.locator(f"mrow:has(> mtable) > {tag}").first.bounding_box() for tag in ("mo", "mtable"))
    assert bracket["height"] >= 0.85 * table["height"]


def test_rules_and_references_survive(opened):
    page = opened(CONSTRUCTS)
    assert page.locator("mtd.rule-above.rule-left").first.evaluate("e => getComputedStyle(e).borderTopWidth") == "1px"
    assert "⟦" not in page.content()
    for link in page.locator("a.ref").all():
        assert page.locator(link.get_attribute("href") + " .number").inner_text() == link.inner_text()
    assert page.title() == "Every construct, with alpha & 100% of <b>text</b>"


@pytest.mark.parametrize("case", ["handouts/lecture-pole-placement.md", "course/cart-pole.yaml"])
def test_a_phone_does_not_scroll_the_page_sideways(opened, case):
    assert opened(ROOT / "cases" / case, 360).evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize(
    ("prose", "message"),
    [
        (r"Fine $x$, but $\input{notes}$.", r"case.md:2:16: found \input"),
        (r"$\overline{x}$ ${a \overl b}$", r"case.md:2:20: found \overl"),
        (r"$\frac{1}$", "case.md:2:2: this is not well-formed"),
        (r"$\eqref{nowhere}$", r"no \label{nowhere}"),
        ("[a](javascript:alert(1))", "this link does not start with"),
    ],
)
def test_what_no_output_can_keep_is_refused(refusal, prose, message):
    assert message in refusal(f"Text.\n{prose}\n", "case.md")
