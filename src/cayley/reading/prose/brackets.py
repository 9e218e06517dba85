"""Match opening brackets with closing ones."""

import re


def match_brackets(text: str, pair: str) -> dict[int, int]:
    """Map the offset of each opening bracket to that of its closing one. Escaped brackets are ignored."""
    closers, unclosed = {}, []
    for bracket in re.finditer(rf"(?s)\\.|[{re.escape(pair)}]", text):
        if bracket[0] == pair[0]:
            unclosed.append(bracket.start())
        elif bracket[0] == pair[1] and unclosed:
            closers[unclosed.pop()] = bracket.start()
    return closers
