"""Match opening brackets with closing ones."""

import re


def match_brackets(text: str, pair: str) -> dict[int, int]:
    """Map the offset of each opening bracket to that of its closing one. Escaped brackets are ignored."""
    found, unclosed = {}, []
    for sign in re.finditer(rf"(?s)\\.|[{re.escape(pair)}]", text):
        if sign[0] == pair[0]:
            unclosed.append(sign.start())
        elif sign[0] == pair[1] and unclosed:
            found[unclosed.pop()] = sign.start()
    return found
