"""Read the text of a built file, whatever its format."""

import html
import re
import zipfile

from support.pdf import text_of

FORMATS = ["pdf", "html", "tex", "slides", "docx", "fragment"]


def raw_text(path):
    """Return all that the file holds, markup and comments included."""
    if path.suffix == ".docx":
        archive = zipfile.ZipFile(path)
        return "".join(archive.read(name).decode(errors="replace") for name in archive.namelist())
    return text_of(path) if path.suffix == ".pdf" else path.read_text("utf-8")


def shown(path):
    """Return the visible text of a file, on one line."""
    if path.suffix == ".docx":
        markup = zipfile.ZipFile(path).read("word/document.xml").decode().replace("</w:p>", " ")
    else:
        markup = raw_text(path).partition("<body>")[2]
    text = raw_text(path) if not markup else html.unescape(re.sub("<[^>]*>", "", markup))
    return " ".join(text.split())


def in_one_sentence(text, *terms):
    """Return whether one sentence of the text has all these terms and formulas, in this order."""
    pattern = ".*".join(map(re.escape, terms))
    return any(re.search(pattern, sentence) for sentence in re.split(r"(?<=\.)\s", text))
