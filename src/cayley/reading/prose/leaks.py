"""Find text that looks like a solution or a comment but was not hidden. This backs up the scanner."""

import re
from collections.abc import Iterable, Iterator

from cayley.reading.prose.kinds import ANSWER_WORDS, SOLUTION_WORDS

_WORD = f"(?:{SOLUTION_WORDS}|{ANSWER_WORDS})"
_NAME = f"(?:{_WORD}|soln|key)"
LABEL_SUFFIX = (
    r"(?:[ \t]+(?:key|\(?\w{1,2}\)?|\d[\d.]*\w?|(?:to|of|for) (?:problem|exercise|question|part)s?[ \w.()]{0,8}))?"
)
_OPENS = r"(?:^[ \t>]*(?:(?:[-*+]|\(?\w{1,3}[.)])[ \t]+)?(?:\\noindent\s*)?|(?<=[.?!] )(?=[*_\\]))"
_EMPHASIS = r"(?:[*_]{1,3}|\\(?:text\w\w|emph|underline|paragraph|(?:sub)*section)\*?\{|\{\\\w+ |<\w+>)"
_CLOSED = r"(?:[*_}]{1,3}|</\w+>)"
_SUSPECTS = {
    "found the mark of a solution or a comment where it cannot act, as in code or in a macro": (
        rf"(?<![:：])[:：]{{2,}}+(?:[^\w\n]{{0,9}}{_NAME}\b|[ \t]*\n[ \t]*{_NAME}[ \t]*$|"
        rf"[ \t]*\{{[^{{}}]{{0,200}}\.{_NAME}\b)|"
        rf"\\(?:begin|end)\s*\{{\s*{_NAME}\*?\s*\}}|\\{_WORD}(?![A-Za-z])|<!(?:--|[–—])|"
        rf"</?{_WORD}\b|class\s*=\s*[\"'][^\"'\n]{{0,60}}\b{_NAME}\b|\{{[^{{}}\n]{{0,60}}(?<![\w)])\.{_NAME}\b"
    ),
    "this looks like a solution, but its end cannot be told; put it between the lines ::: solution and :::": (
        rf"\[!{_NAME}\]|^[ \t]*[!?]{{3}}\+?[^\n]{{0,20}}\b{_NAME}\b|^{_WORD}{LABEL_SUFFIX}[ \t]*\n[-=]{{3}}|"
        rf"{_OPENS}(?:{_EMPHASIS}{_WORD}{LABEL_SUFFIX}(?:[.:]{_CLOSED}|{_CLOSED}(?:[.:]|[ \t]*$)|(?<=\w)\}})|"
        rf"(?-i:(?![a-z])){_WORD}{LABEL_SUFFIX}[.:])"
        r"(?![ \t]*(?:(?:\\?_){3}|\.{3}|…|\\(?:dotfill|hrulefill|underline|rule|vspace)))"
    ),
}


def find_leaks(text: str, recognised: Iterable[range]) -> Iterator[tuple[int, str]]:
    """Yield the offset and the message of each suspected leak outside the `recognised` ranges."""
    characters = list(text)
    for part in recognised:
        characters[part.start : part.stop] = re.sub(r"[^\n]", "\0", text[part.start : part.stop])
    rest = "".join(characters)
    for message, pattern in _SUSPECTS.items():
        yield from ((match.start(), message) for match in re.finditer(pattern, rest, re.I | re.M))
