"""The worked, problems and answers editions, and steps that fold."""

import re
import zipfile

import pypdfium2
from support.pdf import text_of

import cayley

SHEET = """
---
title: Sheet
system: {A: "[0 1; 0 0]", B: "[0; 1]", C: "[1 0]"}
claims: {place-poles.K: [5767, 153]}
---
```derive
place-poles: {poles: [-73, -79], hint: "Match *coefficients* << 6 * 7 >>.", points: 4}
response: {on: place-poles, x0: [1, 0]}
cayley-hamilton: {on: place-poles}
```

The gain is `= place-poles.K`.

::: solution
Its first entry is 5767.
:::
"""


def html_of(case, **options):
    return cayley.build(case, case.parent / "out", to=["html"], **options)[0].read_text().partition("<body>")[2]


def plain(html):
    return " ".join(re.sub("<[^>]*>", "", html).split())


def test_the_problems_edition_has_no_trace_of_a_solution(write, tmp_path):
    case, formats = write(SHEET, "sheet.md"), ["pdf", "html", "tex", "docx", "slides", "fragment"]
    pdf, html, tex, docx, slides, fragment = cayley.build(case, tmp_path, to=formats, edition="problems")
    body = html.read_text().partition("<body>")[2].rpartition("</body>")[0]
    texts = [text_of(pdf), text_of(slides), body, tex.read_text()[:-40], fragment.read_text()[:-40]]
    texts += [
        plain(zipfile.ZipFile(docx).read("word/document.xml").decode()),
        str(pypdfium2.PdfDocument(pdf).get_metadata_dict()),
    ]
    assert pdf.name == "sheet-problems.pdf" and "<svg" not in body
    assert not re.search(r"5767|15[23]|Answer\.|Claim|Step 1", " ".join(texts))
    assert "(4 points)" in plain(body) and "<em>coefficients</em> &lt;&lt; 6 * 7" in body


def test_the_other_editions(write):
    case = write(SHEET, "sheet.md")
    worked, answers = plain(html_of(case)), plain(html_of(case, edition="answers"))
    assert all(word in worked for word in ("Step 1", "Hint", "Claim refuted", "Its first entry is 5767"))
    assert "5767" in answers and not re.search("Step|Idea|Hint|Check|Claim|first entry", answers)


def test_steps_fold_by_keyboard_without_script_and_print_unfolded(write, browser, tmp_path):
    (html,) = cayley.build(write(SHEET.replace("title:", "fold: true\ntitle:"), "sheet.md"), tmp_path, to=["html"])
    page = browser.new_context(java_script_enabled=False).new_page()
    page.goto(html.as_uri())
    hint, first, second = (
        page.locator("details > p").nth(0),
        *(page.locator("details").nth(k).locator("p").first for k in (1, 2)),
    )
    assert not hint.is_visible() and not first.is_visible()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert first.is_visible() and not second.is_visible()
    page.pdf(path=tmp_path / "printed.pdf")
    words = re.search(r"[A-Za-z]+( [a-z]+){3}", second.text_content())[0]
    assert words in " ".join(text_of(tmp_path / "printed.pdf").split())
