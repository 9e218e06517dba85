"""The preprocessor that rewrites the idioms of LaTeX and of notebooks as Markdown that pandoc understands."""

import re

from cayley.reading.prose.brackets import match_brackets

_PIECE = re.compile(
    r"(?ms)(?P<code>^[ \t>]*+(?P<fence>`{3,}+|~{3,}+)[^`\n]*\n.*?(?:^[ \t>]*+(?P=fence)|\Z)"
    r"|\\begin\{(?P<listing>verbatim|lstlisting)\}.*?(?:\\end\{(?P=listing)\}|\Z))"
    r"|(?P<quoted>(?<!`)``(?P<words>(?:(?!\n\n)[^`]){1,400}?)'')"
    r"|(?P<span>(?<!`)(?P<ticks>`++)[^\n]{1,300}?(?<!`)(?P=ticks)(?!`))"
    r"|(?P<display>(?P<opens>\$\$)(?P<tex>(?:[^$\ue000]|\ue000value\d+\ue000|(?<!\$)\$(?!\$)){1,20000}+)\$\$"
    r"(?:[ \t]*\{\#(?P<label>[^\s{}]+)\})?)"
    r"|(?P<bracketed>\\\[(?:(?!\\\[|\ue000[ocb]).){1,20000}?(?<!\\)\\\]|\\\((?:(?!\\\(|\n\n).){1,2000}?\\\))"
    r"|(?P<dollars>\$(?P<inline>(?:(?!\n[ \t]*\n)(?:\\text\{(?:[^{}\n]|\{(?:[^{}\n]|\{[^{}\n]*+\})*+\})*+\}"
    r"|\\.|[^$\\])){1,2000}+)\$)"
    r"|(?P<preamble>\\(?:usepackage|documentclass)\s*(?:\[[^]]{0,400}\])?\s*\{[^{}]*\})"
    r"|(?P<opening>\\begin\s*\{)|(?P<closing>\\end\s*\{)"
    r"|(?P<row>\\\\(?:\[[^]\n]{1,12}\])?[ \t]*$\n?(?:[ \t]*\n)?|[ ]\\\\[ ])"
    r"|(?P<switch>\{\\(?P<face>bf|it|em|sl|tt|sc|rm|sf|tiny|small|footnotesize|[lL]arge|LARGE|[hH]uge)(?:series|shape|family)?(?![A-Za-z])\s*)"
    r"|(?P<tie>(?<=[\w.])~(?=[\w\\$(@\ue000]))"
    r"|(?P<item>^[ \t]*\(?(?:[a-zA-Z]|[ivx]{2,4}|(?<=\()\d+|\d+(?=\)))[.)](?=[ ]))"
    r"|(?P<address>\]\([^()\s]*\)|<?https?://[^\s<>]*)"
    r"|(?P<break><br ?/?>|\{\{<\s*pagebreak\s*>\}\})"
    r"|\\[^A-Za-z]"
)
_FACES = {"bf": "textbf", "it": "emph", "em": "emph", "sl": "emph", "tt": "texttt", "sc": "textsc"}
_WORD = re.compile(
    r"(?<![\\\w])(?!(?:sin|cos|tan|exp|log|det|max|min|lim)\b)(?:[^\W\d_]{3,}|or|to|is|in|of|at|if|by|on|a(?= \w\w))\b"
)
_ITEM = re.compile(r"(?m)^[ \t]*(?:\(?\w{1,4}[.)]|[-*+]) ")


def preprocess(text: str) -> tuple[str, list[str]]:
    r"""Return the rewritten Markdown, and the guessed formulas, which pandoc's own rule would not have accepted.

    >>> preprocess("Let $ x^2 $ cost $5 or $6.")
    ('Let $x^2$ cost \\$5 or $6.', ['x^2'])
    """
    pieces, done, depth = [], 0, 0
    guessed: list[str] = []
    groups = match_brackets(text, "{}")
    while match := _PIECE.search(text, done):
        new, end = match[0], match.end()
        if match["dollars"] and not _is_mathematics(match, text):
            new, end = r"\$", match.start() + 1
        elif match["dollars"]:
            new = f"${_trim(match['inline'])}$" + "\u2060" * text[end : end + 1].isdigit()
            guessed += [match["inline"].strip()] * (new != match[0])
        elif match["opening"] or match["closing"]:
            depth = max(0, depth + (1 if match["opening"] else -1))
        elif match["preamble"]:
            new = ""
        elif match["quoted"]:
            new = f"“{preprocess(match['words'])[0]}”"
        elif match["display"] or match["bracketed"]:
            label = rf"\label{{{match['label']}}}" if match["label"] else ""
            new = re.sub(r"\n[ \t>]*(?=\n)", "", f"$${match['tex']}{label}$$" if match["display"] else new)
        elif not depth:
            new = _rewrite_in_text(match, text, is_closed=match.start() in groups)
        pieces += [text[done : match.start()], new]
        done = end
    return "".join(pieces) + text[done:], guessed


def _trim(tex: str) -> str:
    inner = tex.strip()
    return inner + " {}" if (len(inner) - len(inner.rstrip("\\"))) % 2 else inner


def _is_mathematics(match: re.Match[str], text: str) -> bool:
    """Tell a formula from two prices. Where pandoc's rule fails, words or misplaced digits indicate prices."""
    tex, following = match["inline"], text[match.end() : match.end() + 2]
    if tex == tex.strip() and not following[:1].isdigit():
        return True
    has_words = _WORD.search(
        re.sub(r"\\(?:text|math|operator|mbox|begin|end)\w*\s*\{[^{}]*\}|[_^]\s*\{[^{}]*\}", "", tex)
    )
    if re.search(r"[\\^_=]", tex):
        return not (
            has_words and (re.match(r" ?\d[\d.,]* [^\W\d]{2}", tex) or len(_WORD.findall(has_words.string)) > 2)
        )
    is_price = (tex.strip()[:1].isdigit() and following.strip()[:1].isdigit()) or (
        tex.strip()[-1:].isdigit() and text[max(0, match.start() - 2) : match.start()].strip()[-1:].isdigit()
    )
    return bool(tex.strip()) and not (has_words or is_price or " | " in tex)


def _rewrite_in_text(match: re.Match[str], text: str, *, is_closed: bool) -> str:
    if match["row"]:
        return "\n\n" if match[0].count("\n") > 1 else "\\\n"
    if match["switch"] and is_closed:
        return f"\\{_FACES.get(match['face'], 'textnormal')}{{"
    if match["break"]:
        return r"\newline{}" if match[0].startswith("<") else "\n\n\\newpage\n\n"
    if match["item"] and _continues_a_sentence(text[max(0, match.start() - 2000) : match.start()]):
        return match[0][:-1] + "\\" + match[0][-1]
    return "\u00a0" if match["tie"] else match[0]


def _continues_a_sentence(before: str) -> bool:
    """Return whether the line continues a sentence, so that an (a) or a (2) at its start is no list item."""
    paragraph = re.split(r"\n[ \t]*\n", before)[-1]
    return bool(re.search(r"[\w,]\n\Z", paragraph)) and not (
        _ITEM.search(paragraph) or paragraph.startswith(("#", " "))
    )
