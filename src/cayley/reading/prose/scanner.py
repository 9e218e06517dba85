"""Scan the source of some prose once, and find its spans at any depth of nesting."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field, replace

from cayley.reading.prose.brackets import match_brackets
from cayley.reading.prose.kinds import (
    ANSWER_WORDS,
    SOLUTION_WORDS,
    block_kind,
    hidden_kind,
    is_misspelt_solution,
    parse_attributes,
    shown_kind,
)
from cayley.reading.prose.leaks import LABEL_SUFFIX, find_leaks
from cayley.reading.prose.spans import HIDDEN_KINDS, Prose, ProseSpan
from cayley.reading.text.source import Text

MAX_DEPTH = 20
_WORD = f"(?i:{SOLUTION_WORDS}|{ANSWER_WORDS})"
_LEAD = r"[ \t>]*+(?:(?:[-*+]|\(?\w{1,3}[.)])[ \t]++)?"
# Each key is the name of the method of `_Scanner` that handles the marker.
_MARKERS = {
    "fence": rf"^{_LEAD}(?P<ticks>`{{3,}}+|~{{3,}}+)(?P<info>[^`\n]*)$",
    "heading": r"^(?P<level>\#{1,6})[ \t]+"
    rf"(?P<title>[*_]*{_WORD}(?i:{LABEL_SUFFIX})[.:*_]*(?=[ \t#]*(?:\{{.*\}})?$))?",
    "line_comment": r"^[ \t>]*+(?:%|\[(?://|comment)\]:[ \t]*(?:#|<>)).*|(?<=[.?!:;}\]])[ \t]++%.*",
    "value": r"`=\s*(?P<reference>[\w-]+(?:\.[\w-]+)?)\s*`",
    "code": r"(?<!`)(?P<quotes>`++)(?:(?!'')[^\n]){1,300}?(?<!`)(?P=quotes)(?!`)",
    "comment": r"<!--",
    "colons": r"(?<!:):{3,}+[ \t]*+(?P<named>(?:[^\W\d][\w-]*+:?)?(?:[ \t]*\{[^\n]{0,400}?\}(?![^\n]*\"\s*\}))?)"
    r"(?:[ \t]*:{3,}[ \t]*$)?",
    "definition": r"\\(?:(?:re)?new(?:command|environment|theorem)|providecommand|newif|def)(?![A-Za-z])"
    r"\*?\s*(?P<defined>\\[A-Za-z]+)?",
    "begin": r"\\begin\s*\{\s*(?P<opened>[\w-]+\*?)\s*\}",
    "end": r"\\end\s*\{\s*(?P<ended>[\w-]+\*?)\s*\}",
    "command": rf"\\(?P<commanded>{_WORD}|(?i:soln?|ans))\s*(?:\[[^]\n]{{0,80}}\]\s*)?(?=\{{)",
    "condition": r"\\if(?!f\b|thenelse)(?P<tested>[A-Za-z]*)",
    "fi": r"\\fi(?![A-Za-z])",
    "tag": r"<(?P<slash>/?)(?P<element>[A-Za-z]+)(?P<within>\s[^<>]{0,300})?>"
    r"(?P<summary>\s*<summary>.{0,200}?</summary>)?",
    "escaped": r"\\[^A-Za-z\[\n]",
    "span": r"\[",
}
_MARKER = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _MARKERS.items()), re.M)
_BARE_FENCE = re.compile(r"(?m)^[ \t>]*+(`{3,}+|~{3,}+)[ \t]*$")
_LISTINGS = ("verbatim", "Verbatim", "lstlisting", "minted")


@dataclass
class _OpenSpan:
    """A span that awaits its `closer`, or has a known end if that is empty. One with no kind only tracks nesting."""

    span: ProseSpan
    closer: str = ""
    children: list[ProseSpan] = field(default_factory=list)


def read_prose(text: Text) -> Prose:
    return _Scanner(text).read()


class _Scanner:
    def __init__(self, text: Text) -> None:
        self.text, self.source, self.next = text, text.value, 0
        self.open = [_OpenSpan(ProseSpan("", 0, range(len(self.source)), len(self.source)))]
        self.ambiguities: list[tuple[int, str]] = []
        self.strays: list[int] = []
        self.recognised: list[range] = []
        self.theorems: dict[str, str] = {}
        self.environments = 0
        self.braces, self.brackets = match_brackets(self.source, "{}"), match_brackets(self.source, "[]")
        self.fences: dict[str, list[re.Match[str]]] = defaultdict(list)
        for found in _BARE_FENCE.finditer(self.source):
            self.fences[found[1][0]].append(found)

    def read(self) -> Prose:
        while found := _MARKER.search(self.source, self.next):
            self.close_before(found.start())
            self.next = max(self.next, found.end())
            getattr(self, str(found.lastgroup))(found)
        while len(self.open) > 1:
            self.close_unclosed(len(self.source))
        prose = Prose(self.text, tuple(self.open[0].children), ())
        hidden = [range(stretch.start, stretch.end) for stretch in prose.of_kind(*HIDDEN_KINDS)]
        strays = [(offset, "this closes no block") for offset in self.strays if prose.of_kind("solution", "answer")]
        doubts = [*self.ambiguities, *strays] or find_leaks(self.source, [*self.recognised, *hidden])
        return replace(prose, ambiguities=tuple(sorted(doubts)))

    def push(self, stretch: ProseSpan, closer: str = "") -> None:
        if len(self.open) > MAX_DEPTH:
            raise self.text.error(f"blocks are nested deeper than the limit of {MAX_DEPTH}", stretch.start)
        self.open.append(_OpenSpan(stretch, closer))
        self.recognised += [range(stretch.start, stretch.body.start)] * bool(stretch.kind)
        self.next = stretch.body.start

    def open_span(self, kind: str, start: int, body: int, closer: str, options: dict[str, str] | None = None) -> None:
        self.push(ProseSpan(kind, start, range(body, body), body, tuple((options or {}).items())), closer)

    def add(self, stretch: ProseSpan) -> None:
        self.open[-1].children.append(stretch)
        self.next = max(self.next, stretch.end)

    def pop(self, body_end: int, end: int) -> None:
        last = self.open.pop()
        if not last.span.kind:
            self.open[-1].children += last.children
            return
        reach = max([body_end, *(inner.end for inner in last.children)])
        start, body = last.span.start, range(last.span.body.start, reach)
        before = self.source[self.source.rfind("\n", 0, start) + 1 : start]
        is_inline = "\n" not in self.source[start:end] and not re.fullmatch(_LEAD, before)
        found = replace(last.span, body=body, end=max(end, reach), children=tuple(last.children))
        self.add(replace(found, is_inline=found.is_inline or (is_inline and found.kind in HIDDEN_KINDS)))

    def close_before(self, offset: int) -> None:
        """Close the spans whose ends are known and lie before the offset."""
        for depth, waiting in enumerate(self.open[1:], 1):
            if not waiting.closer and waiting.span.body.stop <= offset:
                while len(self.open) > depth:
                    self.close_unclosed(waiting.span.body.stop)
                return

    def close_unclosed(self, offset: int) -> None:
        stretch, closer = self.open[-1].span, self.open[-1].closer
        if not closer:
            self.pop(min(offset, stretch.body.stop), stretch.end if stretch.body.stop <= offset else offset)
            return
        if stretch.kind:
            self.text.warn(message := f"this {stretch.kind} has no end; expected {closer}", stretch.start)
            self.ambiguities += [(stretch.start, message)] * (stretch.kind in HIDDEN_KINDS)
        self.pop(offset, offset)

    def close(self, closer: str, found: re.Match[str]) -> bool:
        depth = next((k for k in reversed(range(len(self.open))) if self.open[k].closer == closer), 0)
        if not depth or any(not last.closer and last.span.body.stop < last.span.end for last in self.open[depth:]):
            return False
        while len(self.open) > depth + 1:
            self.close_unclosed(found.start())
        self.pop(found.start(), found.end())
        return True

    def fence(self, found: re.Match[str]) -> None:
        ticks, info, start = found["ticks"], found["info"].strip().lower(), found.start("ticks")
        if not info and self.open[-1].closer == ticks and self.close(ticks, found):
            return
        if kind := hidden_kind(info):
            self.open_span(kind, start, found.end(), ticks)
            return
        later = self.fences[ticks[0]]
        ends = (later[k] for k in range(bisect_left(later, found.end(), key=lambda end: end.start()), len(later)))
        last = next((end for end in ends if len(end[1]) >= len(ticks)), None)
        if info in ("derive", "include"):
            if last is None:
                raise self.text.error(f"this {info} block has no end; expected a line of {ticks}", found.start())
            if ">" in self.source[found.start() : start]:
                raise self.text.error(f"this {info} block cannot stand inside a quotation; move it out", found.start())
            self.add(ProseSpan(info, start, range(found.end() + 1, last.start()), last.end()))
            self.recognised.append(range(start, last.end()))
        elif last:
            self.next = last.end()

    def heading(self, found: re.Match[str]) -> None:
        """Treat a section titled Solution as a solution, up to the next heading of the same or a higher level."""
        if found["title"]:
            following = re.compile(rf"(?m)^\#{{1,{len(found['level'])}}}[ \t]|\Z").search(self.source, found.end())
            assert following is not None
            body = range(found.start(), following.start())
            self.push(ProseSpan("solution", found.start(), body, body.stop, has_own_heading=True))
            self.next = found.end()

    def line_comment(self, found: re.Match[str]) -> None:
        """Add a line comment. A percent sign after a number or in an indented code block is ordinary text."""
        before = self.source[max(0, found.start() - 2000) : found.start()]
        paragraph = (before + found[0]).rpartition("\n\n")[2]
        is_listing = paragraph.startswith(("    ", "\t")) and not self.environments and len(self.open) == 1
        if "%" in found[0] and (is_listing or re.search(r"\d\n% ", before[-2:] + found[0][:2])):
            self.next = found.start() + found[0].index("%") + 1
        else:
            self.add(ProseSpan("comment", found.start(), range(0), found.end()))

    def value(self, found: re.Match[str]) -> None:
        self.add(ProseSpan("value", found.start(), range(*found.span("reference")), found.end()))

    def code(self, found: re.Match[str]) -> None:
        """Skip inline code, and warn if it starts like an inline value."""
        is_hidden = any(waiting.span.kind == "comment" for waiting in self.open)
        if re.match(r"`\s*=(?![=>])\s*[^\s`]", found[0]) and not is_hidden:
            message = (
                "this is printed as code: an inline value is one name, as in `= a`, `= system.A` or `= place-poles.K`; "
                "put values into a formula, as in $2 \\cdot `= a`$, or put code between double backticks"
            )
            self.text.warn(message, found.start())

    def escaped(self, found: re.Match[str]) -> None:
        """Skip an escaped character."""

    def comment(self, found: re.Match[str]) -> None:
        if (end := self.source.find("-->", found.end())) >= 0:
            self.add(ProseSpan("comment", found.start(), range(0), end + 3))
        else:
            self.open_span("comment", found.start(), found.end(), "-->")
            self.next = len(self.source)

    def colons(self, found: re.Match[str]) -> None:
        if not found["named"]:
            self.strays += [] if self.close(":::", found) else [found.start()]
            return
        names, options = parse_attributes(found["named"])
        kind, body = block_kind(names, options), found.end()
        rest = re.compile(r"[^\n]*").match(self.source, body)
        assert rest is not None
        letters = re.sub(r"[\W_]", "", found["named"] + rest[0])
        if kind in (None, "plain", "note", "tip") and (hidden := hidden_kind(f"{rest[0]} {letters}")):
            kind = hidden
        elif kind not in HIDDEN_KINDS and (title := re.fullmatch(r"""\s*[(\["'](.*)[)\]"']\s*""", rest[0])):
            options, body = options | {"title": title[1]}, rest.end()
        self.open_span(kind or self.guess_kind(names, found.start()), found.start(), body, ":::", options)

    def guess_kind(self, names: list[str], offset: int) -> str:
        if any(map(is_misspelt_solution, names)):
            self.text.warn(f"found a block called {' '.join(names)}, and took it for a solution", offset)
            return "solution"
        if names:
            self.text.warn(f"found a block called {' '.join(names)}, which is printed as plain text", offset)
        return "plain"

    def definition(self, found: re.Match[str]) -> None:
        """Skip the body of a LaTeX definition, and record any environment for theorems or solutions."""
        groups = [found["defined"]] if found["defined"] else []
        wanted = 3 if "environment" in found[0] else 1 if "newif" in found[0] else 2
        between = re.compile(r"(?:\s|#\d|\[[^]\n]{0,80}\])*")
        while len(groups) < wanted and (gap := between.match(self.source, self.next)) and gap.end() in self.braces:
            self.next = self.braces[gap.end()] + 1
            groups.append(self.source[gap.end() + 1 : self.next - 1])
        if "theorem" in found[0] and len(groups) == 2:
            self.theorems[groups[0]] = groups[1]
            counted = re.compile(r"(?:\[\w+\])?").match(self.source, self.next)
            self.add(ProseSpan("comment", found.start(), range(0), counted.end() if counted else self.next))
        elif "newif" in found[0]:
            self.add(ProseSpan("comment", found.start(), range(0), self.next))
        elif groups and hidden_kind(groups[0]):
            self.recognised.append(range(found.start(), self.next))
            self.theorems |= {groups[0]: "Solution"} if "environment" in found[0] else {}

    def begin(self, found: re.Match[str]) -> None:
        name, word = found["opened"], self.theorems.get(found["opened"], "")
        if name in _LISTINGS and (end := self.source.find(rf"\end{{{name}}}", found.end())) >= 0:
            self.next = end + len(name) + 6
            return
        self.environments += 1
        gap = re.compile(r"[ \t]*").match(self.source, found.end())
        opening = gap.end() if gap else found.end()
        options = {"title": self.source[opening + 1 : self.brackets[opening]]} if opening in self.brackets else {}
        kind = (
            ("comment" if name == "comment" else hidden_kind(word) if len(word.split()) == 1 else None)
            or block_kind([name], options if shown_kind(name) else {})
            or (word and (shown_kind(word) or "theorem"))
            or ("solution" if is_misspelt_solution(name) else None)
        )
        if kind:
            body = self.brackets[opening] + 1 if options else found.end()
            options |= {"unnumbered": "yes"} if name.endswith("*") else {}
            stretch = ProseSpan(kind, found.start(), range(body, body), body, tuple(options.items()), word)
            self.push(stretch, rf"\end{{{name}}}")

    def end(self, found: re.Match[str]) -> None:
        self.environments = max(0, self.environments - 1)
        self.close(rf"\end{{{found['ended']}}}", found)

    def command(self, found: re.Match[str]) -> None:
        kind = hidden_kind(found["commanded"]) or "solution"
        if (end := self.braces.get(found.end())) is None:
            self.open_span(kind, found.start(), found.end() + 1, "}")
        else:
            self.push(ProseSpan(kind, found.start(), range(found.end() + 1, end), end + 1))

    def condition(self, found: re.Match[str]) -> None:
        tested = re.sub("^(?:print|show|with)", "", found["tested"])
        kind = "comment" if tested == "false" else "solution" if hidden_kind(tested) else ""
        if kind or any(waiting.closer == r"\fi" for waiting in self.open):
            self.open_span(kind, found.start(), found.end(), r"\fi")

    def fi(self, found: re.Match[str]) -> None:
        self.close(r"\fi", found)

    def tag(self, found: re.Match[str]) -> None:
        element = found["element"].lower()
        closer, kind = f"</{element}>", hidden_kind(f"{element} {found['within'] or ''} {found['summary'] or ''}")
        if found["slash"]:
            self.close(closer, found)
        elif kind and (element in ("div", "span", "details", "section", "aside", "p") or hidden_kind(element)):
            self.open_span(kind, found.start(), found.end(), closer)
        elif any(waiting.closer == closer for waiting in self.open):
            self.open_span("", found.start(), found.end(), closer)
        else:
            self.next = found.start() + 1

    def span(self, found: re.Match[str]) -> None:
        end = self.brackets.get(found.start(), -2)
        last = self.braces.get(end + 1, 0)
        if last and self.source[end + 2] in ".#" and (kind := hidden_kind(self.source[end:last])):
            self.push(ProseSpan(kind, found.start(), range(found.end(), end), last + 1, is_inline=True))
