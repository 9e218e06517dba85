"""Decode the bytes of a text file."""

import codecs
import logging
import re
import unicodedata

_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253")
# Within one word of a Western language these letters are rarer than the Central European ones with the same bytes.
_RARE = "æœøðþýŸÆŒØÐÞÝ"


def decode(data: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16 or else the most plausible Windows code page. Raise `UnicodeDecodeError` if none fits."""
    try:
        return decode_unicode(data)
    except UnicodeDecodeError as error:
        if not is_code_page_error(error):
            raise
        best = min(_CODE_PAGES, key=lambda page: mojibake_score(data.decode(page, "replace")))
        if "\ufffd" in data.decode(best, "replace"):
            raise
    logging.getLogger("cayley").warning("%s: note: this file is not UTF-8, and was read as Windows-%s", name, best[2:])
    return data.decode(best)


def decode_unicode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return data.decode(encoding)
    return data.decode("utf-8-sig")


def is_code_page_error(error: UnicodeDecodeError) -> bool:
    """Return whether the undecodable bytes may be in a code page, and are neither UTF-16 nor mostly UTF-8."""
    text = error.object.decode("utf-8", "replace")
    return error.encoding == "utf-8" and len(re.sub("[\x00-\x7f\ufffd]", "", text)) <= text.count("\ufffd")


def mojibake_score(text: str, rare: str = _RARE) -> float:
    """Score the signs of a wrong decoding: symbols or capitals inside words, mixed scripts and all-accented words."""
    score = 10.0 * text.count("\ufffd")
    for word in re.findall(r"[A-Za-z\x80-\uffff]*[^\x00-\x7f][A-Za-z\x80-\uffff]*", text):
        scripts = {unicodedata.name(c, "?").split()[0] for c in word if c.isalpha()}
        signs = sum(not c.isalpha() and c not in "’–—·×\xa0“”«»" for c in word[1:-1] + word[-1] * (len(word) > 3))
        accented = scripts == {"LATIN"} and len(word) > 2 and not any(c.isascii() for c in word)
        score += (
            3 * (len(scripts) > 1) + 2 * signs + 3 * accented + (word[1:] != word[1:].lower() and not word.isupper())
        )
        score += 0.5 * sum(c in rare for c in word)
    return score
