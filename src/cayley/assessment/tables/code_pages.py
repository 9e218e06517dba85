"""The code page of a table that is not Unicode. A few names are too little for statistics alone."""

import codecs
import re
from contextlib import suppress

from cayley.assessment.tables.headers import header_kind
from cayley.reading.text.encodings import mojibake_score

# The commonest first.
_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "mac-roman", "gb18030", "big5", "cp1253", "cp1257", "iso8859-2", "cp932"),
    *("cp949", "cp850", "cp852", "cp866", "koi8-r", "mac-cyrillic", "mac-latin2", "cp1255", "cp1256"),
)
_SAMPLE = 20_000
_SIGN = re.compile(r"[\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]|(?<![^\W\d])[^\w\x00-\x7f\xa0](?=[^\W\d])")
# The letters that each language adds to the Latin ones. Icelandic comes last, as its bytes are mostly Turkish.
_ALPHABETS = (
    *("äöüßé", "àâæçèéêëîïôùûüÿœ", "áéíñóúü", "áâãàçéêíóôõú", "àèéìíòóùúçï", "åäöé", "æøåé", "õäöüšž", "çğıöşüâîû"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţșț", "čćđšž", "āčēģīķļņšūž", "ąčęėįšųūž", "áæðéíóöúýþ"),
)


def guess_code_page(data: bytes) -> str:
    """The one that gives known titles and no odd words; among those, the one that chardet prefers."""

    import chardet

    readings: dict[str, str] = {}
    for page in _PAGES:
        with suppress(UnicodeDecodeError):
            readings[page] = data.decode(page)
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    guesses = [guess for guess in chardet.detect_all(lines, ignore_threshold=True) if guess["encoding"]]
    trust = {codecs.lookup(str(guess["encoding"])).name: guess["confidence"] for guess in reversed(guesses)}
    top = max((trust.get(codecs.lookup(page).name, 0) for page in readings), default=0) or 1
    is_from_a_mac = b"\r" in data and b"\n" not in data

    def doubt(page: str) -> float:
        text = "\n".join([line for line in readings[page].splitlines() if not line.isascii()][:400])
        cells = re.split(r"[,;\t\n\"]", text[:500])
        titles = sum(
            not cell.isascii() and cell.replace(" ", "").isalpha() and bool(header_kind(cell)) for cell in cells
        )
        words = mojibake_score(text, rare="") + 2 * len(_SIGN.findall(text)) + sum(map(_strangeness, text.splitlines()))
        prior = _PAGES.index(page) / 40 + (page != "cp1252") / 5 - (is_from_a_mac and page.startswith("mac"))
        return words - 5 * titles + prior - 2 * trust.get(codecs.lookup(page).name, 0) / top

    best = readings[min(readings, key=doubt)]
    return next(page for page, text in readings.items() if text == best)


def _strangeness(line: str) -> float:
    """Of words that no one language could spell, and less so of such a line."""
    words = [set(re.findall("[\xdf-\u024f]", word)) - set("÷") for word in re.findall(r"\w+", line.lower())]
    fitting = ([k for k, letters in enumerate(_ALPHABETS) if word <= set(letters)] for word in words)
    is_mixed = not any(set().union(*words) <= set(letters) for letters in _ALPHABETS)
    return is_mixed + sum(2.5 if not found else 1.2 * (found == [len(_ALPHABETS) - 1]) for found in fitting)
