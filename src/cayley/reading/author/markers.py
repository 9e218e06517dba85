"""The markers that stand for the spans of the author's source while pandoc parses it.

A marker is a plain word, so it survives at any depth of Markdown or LaTeX. Its role is `opens` or `closes` for the ends
of an environment, `block` for a derive or include block, and `value` for an inline value.
"""

import re

MARKER = re.compile("\ue000(opens|closes|block|value)([0-9]{1,7})\ue000")


def format_marker(role: str, start: int) -> str:
    return f"\ue000{role}{start}\ue000"
