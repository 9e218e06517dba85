"""What people type from the habits of LaTeX and of notebooks, in the spelling that pandoc's Markdown understands."""

import re
from dataclasses import dataclass, field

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


@dataclass
class Loosened:
    """`guessed` are the formulas that only we took for mathematics, since they have spaces inside their dollars."""

    markdown: str = ""
    guessed: list[str] = field(default_factory=list)


def preprocess(text: str) -> Loosened:
    result, pieces, done, depth = Loosened(), [], 0, 0
    groups = match_brackets(text, "{}")
    while found := _PIECE.search(text, done):
        new, end = found[0], found.end()
        if found["dollars"] and not _is_mathematics(found, text):
            new, end = r"\$", found.start() + 1
        elif found["dollars"]:
            new = f"${_trimmed(found['inline'])}$" + "\u2060" * text[end : end + 1].isdigit()
            result.guessed += [found["inline"].strip()] * (new != found[0])
        elif found["opening"] or found["closing"]:
            depth = max(0, depth + (1 if found["opening"] else -1))
        elif found["preamble"]:
            new = ""
        elif found["quoted"]:
            new = f"“{preprocess(found['words']).markdown}”"
        elif found["display"] or found["bracketed"]:
            label = rf"\label{{{found['label']}}}" if found["label"] else ""
            new = re.sub(r"\n[ \t>]*(?=\n)", "", f"$${found['tex']}{label}$$" if found["display"] else new)
        elif not depth:
            new = _in_text(found, text, is_closed=found.start() in groups)
        pieces += [text[done : found.start()], new]
        done = end
    result.markdown = "".join(pieces) + text[done:]
    return result


def _trimmed(tex: str) -> str:
    inner = tex.strip()
    return inner + " {}" if (len(inner) - len(inner.rstrip("\\"))) % 2 else inner


def _is_mathematics(found: re.Match[str], text: str) -> bool:
    """Pandoc's rule decides where it can. Otherwise words, or numbers on the wrong side of the signs, mean prices."""
    tex, following = found["inline"], text[found.end() : found.end() + 2]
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
        tex.strip()[-1:].isdigit() and text[max(0, found.start() - 2) : found.start()].strip()[-1:].isdigit()
    )
    return bool(tex.strip()) and not (has_words or is_price or " | " in tex)


def _in_text(found: re.Match[str], text: str, *, is_closed: bool) -> str:
    if found["row"]:
        return "\n\n" if found[0].count("\n") > 1 else "\\\n"
    if found["switch"] and is_closed:
        return f"\\{_FACES.get(found['face'], 'textnormal')}{{"
    if found["break"]:
        return r"\newline{}" if found[0].startswith("<") else "\n\n\\newpage\n\n"
    if found["item"] and _continues_a_sentence(text[max(0, found.start() - 2000) : found.start()]):
        return found[0][:-1] + "\\" + found[0][-1]
    return "\u00a0" if found["tie"] else found[0]


def _continues_a_sentence(before: str) -> bool:
    """Then an (a) or a (2) that happens to start a line is no item of a list."""
    paragraph = re.split(r"\n[ \t]*\n", before)[-1]
    return bool(re.search(r"[\w,]\n\Z", paragraph)) and not (
        _ITEM.search(paragraph) or paragraph.startswith(("#", " "))
    )
