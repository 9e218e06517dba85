"""The check on every writer: no digit, sign or bracket is lost or added."""

import re

from cayley._errors import CheckError
from cayley.formulas.boxes import Box

_UNCOUNTED = re.compile(r"[^0-9().+=-]+")


def proofread(box: Box, written: str, markup: str) -> None:
    """`written` is the writer's output, without the brackets and numbers that belong to the markup itself."""
    if sorted(_UNCOUNTED.sub("", written)) != sorted(_UNCOUNTED.sub("", box.text)):
        raise CheckError(f"the {markup} of a formula has other digits, signs or brackets than the formula")
