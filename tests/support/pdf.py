"""Read the text and the glyph positions of a PDF."""

import pypdfium2

POINTS_PER_MM = 72 / 25.4


def glyphs(path):
    """Yield each page's width, height and visible characters with their boxes (left, bottom, right, top)."""
    for page in pypdfium2.PdfDocument(path):
        text = page.get_textpage()
        found = [(text.get_text_range(i, 1), text.get_charbox(i)) for i in range(text.count_chars())]
        yield *page.get_size(), [(character, box) for character, box in found if not character.isspace()]


def text_of(path):
    return "\n".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path))
