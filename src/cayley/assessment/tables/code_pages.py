"""Guess the code page of a table that is not Unicode.

A few names are too little text for chardet alone, so its confidence is combined with spelling heuristics. A student's
variant is seeded by the decoded name, so a change to any weight can change the variants that a stored seed gives.
"""

import codecs
import re
from contextlib import suppress

from cayley.assessment.tables.headers import header_kind
from cayley.reading.text.encodings import mojibake_score

# The code pages are listed from the most common to the least.
_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "mac-roman", "gb18030", "big5", "cp1253", "cp1257", "iso8859-2", "cp932"),
    *("cp949", "cp850", "cp852", "cp866", "koi8-r", "mac-cyrillic", "mac-latin2", "cp1255", "cp1256"),
)
_SAMPLE_BYTES = 20_000
_MISPLACED_SYMBOL = re.compile(r"[\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]|(?<![^\W\d])[^\w\x00-\x7f\xa0](?=[^\W\d])")
# The letters that each language adds to the Latin ones. Icelandic is last: its bytes more often mean Turkish.
_ALPHABETS = (
    *("äöüßé", "àâæçèéêëîïôùûüÿœ", "áéíñóúü", "áâãàçéêíóôõú", "àèéìíòóùúçï", "åäöé", "æøåé", "õäöüšž", "çğıöşüâîû"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţșț", "čćđšž", "āčēģīķļņšūž", "ąčęėįšųūž", "áæðéíóöúýþ"),
)


def guess_code_page(data: bytes) -> str:
    """Return the code page that gives known headers and plausible words, and among those the one chardet prefers."""
    import chardet

    texts: dict[str, str] = {}
    for page in _PAGES:
        with suppress(UnicodeDecodeError):
            texts[page] = data.decode(page)
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    guesses = [guess for guess in chardet.detect_all(lines, ignore_threshold=True) if guess["encoding"]]
    confidence = {codecs.lookup(str(guess["encoding"])).name: guess["confidence"] for guess in reversed(guesses)}
    top = max((confidence.get(codecs.lookup(page).name, 0) for page in texts), default=0) or 1
    is_from_a_mac = b"\r" in data and b"\n" not in data

    def penalty(page: str) -> float:
        text = "\n".join([line for line in texts[page].splitlines() if not line.isascii()][:400])
        cells = re.split(r"[,;\t\n\"]", text[:500])
        headers = sum(not c.isascii() and c.replace(" ", "").isalpha() and bool(header_kind(c)) for c in cells)
        spelling = mojibake_score(text, rare="") + 2 * len(_MISPLACED_SYMBOL.findall(text))
        spelling += sum(map(_alphabet_penalty, text.splitlines()))
        prior = _PAGES.index(page) / 40 + (page != "cp1252") / 5 - (is_from_a_mac and page.startswith("mac"))
        return spelling - 5 * headers + prior - 2 * confidence.get(codecs.lookup(page).name, 0) / top

    best = texts[min(texts, key=penalty)]
    return next(page for page, text in texts.items() if text == best)


def _alphabet_penalty(line: str) -> float:
    """Penalise each word that fits no single alphabet, and less heavily a line that mixes alphabets."""
    words = [set(re.findall("[\xdf-\u024f]", word)) - set("÷") for word in re.findall(r"\w+", line.lower())]
    fitting = ([k for k, letters in enumerate(_ALPHABETS) if word <= set(letters)] for word in words)
    is_mixed = not any(set().union(*words) <= set(letters) for letters in _ALPHABETS)
    return is_mixed + sum(2.5 if not alphabets else 1.2 * (alphabets == [len(_ALPHABETS) - 1]) for alphabets in fitting)
