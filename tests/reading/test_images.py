"""The author's images, as cameras and drawing programs write them."""

import base64
import re

import pypdfium2
import pytest
from PIL import ExifTags, Image
from support.pdf import text_of

import cayley

NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
SVG = f'<svg {NAMESPACES} width="200" height="60">%s</svg>'
HTML_LABEL = '<foreignObject width="99" height="9"><div xmlns="http://www.w3.org/1999/xhtml">%s</div></foreignObject>'
TEXT = '<text x="9" y="30" font-family="Helvetica" font-size="12">%s</text>'
NOTICE = (
    '<switch><g requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"/>'
    '<a xlink:href="https://www.drawio.com/doc/faq/svg-export-text-problems">%s</a></switch>'
) % (TEXT % "Text is not SVG - cannot display")


def _red_box(pdf):
    """The width and the height of what is red on the first page."""
    page = pypdfium2.PdfDocument(pdf)[0].render().to_pil().convert("RGB")
    red, green, _ = page.split()
    left, top, right, bottom = Image.composite(
        red.point(lambda x: 255 * (x > 180)), Image.new("L", page.size), green.point(lambda x: 255 * (x < 90))
    ).getbbox()
    return right - left, bottom - top


@pytest.mark.parametrize(
    ("name", "mode", "orientation", "ratio"),
    [("a.jpg", "CMYK", 1, 4), ("a.jpg", "RGB", 6, 1 / 4), ("a.jpg", "CMYK", 8, 1 / 4), ("a.png", "RGB", 6, 1 / 4)],
)
def test_a_photograph_is_upright_and_keeps_its_colour(write, tmp_path, engine, name, mode, orientation, ratio):
    (exif := Image.Exif())[ExifTags.Base.Orientation] = orientation
    Image.new("RGB", (200, 50), "red").convert(mode).save(tmp_path / name, exif=exif)
    (pdf,) = cayley.build(write(f"![A photograph]({name})", "case.md"), tmp_path / "out", to="pdf", engine=engine)
    width, height = _red_box(pdf)
    assert width / height == pytest.approx(ratio, rel=0.1)


@pytest.mark.parametrize(
    "drawing",
    [
        SVG % f"<switch>{HTML_LABEL % 'Plant'}{TEXT % 'Plant'}</switch>{NOTICE}",
        SVG % f'<a xlink:href="https://example.org/">{TEXT % "Plant"}</a>',
        SVG % f"<desc>with only = 1</desc>{TEXT % 'Plant'}",
        '<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY label "Plant">]>' + SVG % (TEXT % "&label;"),
        f'<?xml version="1.0"?><!-- {"licence " * 300} -->' + SVG % (TEXT % "Plant"),
    ],
)
def test_an_svg_without_a_script_is_drawn(write, tmp_path, drawing):
    write(drawing, "a.svg")
    pdf, html = cayley.build(write("![A loop](a.svg)", "case.md"), tmp_path / "out", to="pdf,html")
    embedded = base64.b64decode(re.search(r"svg\+xml;base64,([^\"]+)", html.read_text())[1]).decode()
    assert "Plant" in text_of(pdf) and "cannot display" not in text_of(pdf)
    assert "Plant" in embedded and not re.search("foreignObject|href|ENTITY", embedded)


def test_a_label_that_draw_io_has_cut_short_gets_a_warning(write, sheet, warned):
    write(SVG % f"<switch>{HTML_LABEL % 'State observer'}{TEXT % 'State obs...'}</switch>", "a.svg")
    sheet("![A loop](a.svg)")
    assert warned()[0].startswith("case.md:1:11: warning: a.svg has its label 'State observer' in full only as HTML")


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("a.svg", SVG % "<script>1</script>", "holds a script"),
        ("a.svg", SVG % '<rect onclick="1"/>', "holds a script"),
        ("a.svg", SVG % '<image xlink:href="b.png"/>', "refers to the file b.png"),
        ("a.svg", SVG % (HTML_LABEL % "Plant"), "has the label 'Plant' only as HTML"),
        ("a.svg", '<!DOCTYPE svg [<!ENTITY b SYSTEM "b.txt">]>' + SVG % "&b;", "is not well-formed XML"),
        ("a.svg", SVG % "<g>", "cannot be typeset"),
        ("a.jpg", "\xff\xd8 and no more", "is damaged"),
        ("a.png", "\x89PNG and no more", "is damaged"),
    ],
)
def test_a_bad_image_is_named_with_its_line(write, run, tmp_path, engine, name, content, fault):
    (tmp_path / name).write_bytes(content.encode("latin-1"))
    case = write(f"Text.\n\n![A loop]({name})", "case.md")
    refused = run("build", case, "-o", tmp_path / "out", "--to", "pdf,tex,docx", "--engine", engine)
    assert refused.exit_code == 2 and f"case.md:3:11: {name} {fault}" in refused.stderr


@pytest.mark.parametrize(
    "colour", ["light-dark(rgb(255, 0, 0), var(--ge-dark-color, #121212))", "var(--ge-adaptive-bg, #ff0000)"]
)
def test_a_themed_colour_is_printed_in_its_light_form(write, tmp_path, colour):
    write(SVG % f'<rect width="200" height="50" style="fill: {colour};"/>', "a.svg")
    width, height = _red_box(cayley.build(write("![A loop](a.svg)", "case.md"), tmp_path / "out", to="pdf")[0])
    assert width / height == pytest.approx(4, rel=0.1)
