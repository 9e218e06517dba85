"""Errors and warnings that are located by searching the author's text for an excerpt."""

import re
from itertools import islice

from cayley._errors import CaseError
from cayley.reading.text.source import Text


def excerpt_error(text: Text, excerpt: str, message: str) -> CaseError:
    return text.error(message, _offset(text, excerpt))


def warn_at_excerpt(text: Text, excerpt: str, message: str) -> None:
    """Warn at the first occurrence of the excerpt, or at the first five if it is markup."""
    is_markup = excerpt[1:] and excerpt[0] in "\\<:{"
    matches = islice(re.finditer(re.escape(excerpt), text.value), 5 if is_markup else 0)
    for offset in [match.start() for match in matches] or [_offset(text, excerpt)]:
        text.warn(message, offset)


def _offset(text: Text, excerpt: str) -> int:
    """Find the excerpt, or else its beginning, since a formula may have been rewritten after it was typed."""
    is_command = re.fullmatch(r"\\[A-Za-z]+", excerpt)
    if is_command and (command := re.search(re.escape(excerpt) + "(?![A-Za-z])", text.value)):
        return command.start()
    starts = (text.value.find(excerpt[:length]) for length in (len(excerpt), 12, 4))
    return next((start for start in starts if start >= 0), 0)
