"""Check that a writer has neither lost nor added a digit, a sign or a bracket in a generated formula."""

import re

from cayley._errors import CheckError
from cayley.formulas.boxes import Box

_UNCOUNTED = re.compile(r"[^0-9().+=-]+")


def proofread(box: Box, written: str, markup: str) -> None:
    """Raise `CheckError` on a difference. `written` is the output without the markup's own brackets and numbers."""
    if sorted(_UNCOUNTED.sub("", written)) != sorted(_UNCOUNTED.sub("", box.text)):
        raise CheckError(f"the {markup} of a formula has other digits, signs or brackets than the formula")
