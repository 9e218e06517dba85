"""Scan the source of some prose once, and find its spans at any depth of nesting."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field, replace

from cayley.reading.prose import kinds
from cayley.reading.prose.brackets import match_brackets
from cayley.reading.prose.leaks import LABEL_SUFFIX, find_leaks
from cayley.reading.prose.spans import HIDDEN_KINDS, Prose, ProseSpan
from cayley.reading.text.source import Text

MAX_DEPTH = 20
_WORD = f"(?i:{kinds.SOLUTION_WORDS}|{kinds.ANSWER_WORDS})"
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
        for match in _BARE_FENCE.finditer(self.source):
            self.fences[match[1][0]].append(match)

    def read(self) -> Prose:
        while match := _MARKER.search(self.source, self.next):
            self.close_before(match.start())
            self.next = max(self.next, match.end())
            getattr(self, str(match.lastgroup))(match)
        while len(self.open) > 1:
            self.close_unclosed(len(self.source))
        prose = Prose(self.text, tuple(self.open[0].children), ())
        hidden = [range(span.start, span.end) for span in prose.of_kind(*HIDDEN_KINDS)]
        strays = [(offset, "this closes no block") for offset in self.strays if prose.of_kind("solution", "answer")]
        ambiguities = [*self.ambiguities, *strays] or find_leaks(self.source, [*self.recognised, *hidden])
        return replace(prose, ambiguities=tuple(sorted(ambiguities)))

    def push(self, span: ProseSpan, closer: str = "") -> None:
        if len(self.open) > MAX_DEPTH:
            raise self.text.error(f"blocks are nested deeper than the limit of {MAX_DEPTH}", span.start)
        self.open.append(_OpenSpan(span, closer))
        self.recognised += [range(span.start, span.body.start)] * bool(span.kind)
        self.next = span.body.start

    def open_span(self, kind: str, start: int, body: int, closer: str, options: dict[str, str] | None = None) -> None:
        self.push(ProseSpan(kind, start, range(body, body), body, tuple((options or {}).items())), closer)

    def add(self, span: ProseSpan) -> None:
        self.open[-1].children.append(span)
        self.next = max(self.next, span.end)

    def pop(self, body_end: int, end: int) -> None:
        last = self.open.pop()
        if not last.span.kind:
            self.open[-1].children += last.children
            return
        test = max([body_end, *(inner.end for inner in last.children)])
        start, body = last.span.start, range(last.span.body.start, test)
        before = self.source[self.source.rfind("\n", 0, start) + 1 : start]
        is_inline = "\n" not in self.source[start:end] and not re.fullmatch(_LEAD, before)
        span = replace(last.span, body=body, end=max(end, test), children=tuple(last.children))
        self.add(replace(span, is_inline=span.is_inline or (is_inline and span.kind in HIDDEN_KINDS)))

    def close_before(self, offset: int) -> None:
        """Close the spans whose ends are known and lie before the offset."""
        for depth, waiting in enumerate(self.open[1:], 1):
            if not waiting.closer and waiting.span.body.stop <= offset:
                while len(self.open) > depth:
                    self.close_unclosed(waiting.span.body.stop)
                return

    def close_unclosed(self, offset: int) -> None:
        span, closer = self.open[-1].span, self.open[-1].closer
        if not closer:
            self.pop(min(offset, span.body.stop), span.end if span.body.stop <= offset else offset)
            return
        if span.kind:
            self.text.warn(message := f"this {span.kind} has no end; expected {closer}", span.start)
            self.ambiguities += [(span.start, message)] * (span.kind in HIDDEN_KINDS)
        self.pop(offset, offset)

    def close(self, closer: str, match: re.Match[str]) -> bool:
        depth = next((k for k in reversed(range(len(self.open))) if self.open[k].closer == closer), 0)
        if not depth or any(not last.closer and last.span.body.stop < last.span.end for last in self.open[depth:]):
            return False
        while len(self.open) > depth + 1:
            self.close_unclosed(match.start())
        self.pop(match.start(), match.end())
        return True

    def fence(self, match: re.Match[str]) -> None:
        ticks, info, start = match["ticks"], match["info"].strip().lower(), match.start("ticks")
        if not info and self.open[-1].closer == ticks and self.close(ticks, match):
            return
        if kind := kinds.hidden_kind(info):
            self.open_span(kind, start, match.end(), ticks)
            return
        later = self.fences[ticks[0]]
        ends = (later[k] for k in range(bisect_left(later, match.end(), key=lambda end: end.start()), len(later)))
        last = next((end for end in ends if len(end[1]) >= len(ticks)), None)
        if info in ("derive", "include"):
            if last is None:
                raise self.text.error(f"this {info} block has no end; expected a line of {ticks}", match.start())
            if ">" in self.source[match.start() : start]:
                raise self.text.error(f"this {info} block cannot stand inside a quotation; move it out", match.start())
            self.add(ProseSpan(info, start, range(match.end() + 1, last.start()), last.end()))
            self.recognised.append(range(start, last.end()))
        elif last:
            self.next = last.end()

    def heading(self, match: re.Match[str]) -> None:
        """Treat a section titled Solution as a solution, up to the next heading of the same or a higher level."""
        if match["title"]:
            following = re.compile(rf"(?m)^\#{{1,{len(match['level'])}}}[ \t]|\Z").search(self.source, match.end())
            assert following is not None
            body = range(match.start(), following.start())
            self.push(ProseSpan("solution", match.start(), body, body.stop, has_own_heading=True))
            self.next = match.end()

    def line_comment(self, match: re.Match[str]) -> None:
        """Add a line comment. A percent sign after a number or in an indented code block is ordinary text."""
        before = self.source[max(0, match.start() - 2000) : match.start()]
        paragraph = (before + match[0]).rpartition("\n\n")[2]
        is_listing = paragraph.startswith(("    ", "\t")) and not self.environments and len(self.open) == 1
        if "%" in match[0] and (is_listing or re.search(r"\d\n% ", before[-2:] + match[0][:2])):
            self.next = match.start() + match[0].index("%") + 1
        else:
            self.add(ProseSpan("comment", match.start(), range(0), match.end()))

    def value(self, match: re.Match[str]) -> None:
        self.add(ProseSpan("value", match.start(), range(*match.span("reference")), match.end()))

    def code(self, match: re.Match[str]) -> None:
        """Skip inline code, and warn if it starts like an inline value."""
        is_hidden = any(waiting.span.kind == "comment" for waiting in self.open)
        if re.match(r"`\s*=(?![=>])\s*[^\s`]", match[0]) and not is_hidden:
            message = (
                "this is printed as code: an inline value is one name, as in `= a`, `= system.A` or `= place-poles.K`; "
                "put values into a formula, as in $2 \\cdot `= a`$, or put code between double backticks"
            )
            self.text.warn(message, match.start())

    def escaped(self, match: re.Match[str]) -> None:
        """Skip an escaped character."""

    def comment(self, match: re.Match[str]) -> None:
        if (end := self.source.find("-->", match.end())) >= 0:
            self.add(ProseSpan("comment", match.start(), range(0), end + 3))
        else:
            self.open_span("comment", match.start(), match.end(), "-->")
            self.next = len(self.source)

    def colons(self, match: re.Match[str]) -> None:
        if not match["named"]:
            self.strays += [] if self.close(":::", match) else [match.start()]
            return
        names, options = kinds.parse_attributes(match["named"])
        kind, body = kinds.block_kind(names, options), match.end()
        rest = re.compile(r"[^\n]*").match(self.source, body)
        assert rest is not None
        letters = re.sub(r"[\W_]", "", match["named"] + rest[0])
        if kind in (None, "plain", "note", "tip") and (hidden := kinds.hidden_kind(f"{rest[0]} {letters}")):
            kind = hidden
        elif kind not in HIDDEN_KINDS and (title := re.fullmatch(r"""\s*[(\["'](.*)[)\]"']\s*""", rest[0])):
            options, body = options | {"title": title[1]}, rest.end()
        self.open_span(kind or self.guess_kind(names, match.start()), match.start(), body, ":::", options)

    def guess_kind(self, names: list[str], offset: int) -> str:
        if any(map(kinds.is_misspelt_solution, names)):
            self.text.warn(f"found a block called {' '.join(names)}, and took it for a solution", offset)
            return "solution"
        if names:
            self.text.warn(f"found a block called {' '.join(names)}, which is printed as plain text", offset)
        return "plain"

    def definition(self, match: re.Match[str]) -> None:
        """Skip the body of a LaTeX definition, and record any environment for theorems or solutions."""
        groups = [match["defined"]] if match["defined"] else []
        wanted = 3 if "environment" in match[0] else 1 if "newif" in match[0] else 2
        between = re.compile(r"(?:\s|#\d|\[[^]\n]{0,80}\])*")
        while len(groups) < wanted and (gap := between.match(self.source, self.next)) and gap.end() in self.braces:
            self.next = self.braces[gap.end()] + 1
            groups.append(self.source[gap.end() + 1 : self.next - 1])
        if "theorem" in match[0] and len(groups) == 2:
            self.theorems[groups[0]] = groups[1]
            counted = re.compile(r"(?:\[\w+\])?").match(self.source, self.next)
            self.add(ProseSpan("comment", match.start(), range(0), counted.end() if counted else self.next))
        elif "newif" in match[0]:
            self.add(ProseSpan("comment", match.start(), range(0), self.next))
        elif groups and kinds.hidden_kind(groups[0]):
            self.recognised.append(range(match.start(), self.next))
            self.theorems |= {groups[0]: "Solution"} if "environment" in match[0] else {}

    def begin(self, match: re.Match[str]) -> None:
        name, word = match["opened"], self.theorems.get(match["opened"], "")
        if name in _LISTINGS and (end := self.source.find(rf"\end{{{name}}}", match.end())) >= 0:
            self.next = end + len(name) + 6
            return
        self.environments += 1
        gap = re.compile(r"[ \t]*").match(self.source, match.end())
        opening = gap.end() if gap else match.end()
        options = {"title": self.source[opening + 1 : self.brackets[opening]]} if opening in self.brackets else {}
        kind = (
            ("comment" if name == "comment" else kinds.hidden_kind(word) if len(word.split()) == 1 else None)
            or kinds.block_kind([name], options if kinds.shown_kind(name) else {})
            or (word and (kinds.shown_kind(word) or "theorem"))
            or ("solution" if kinds.is_misspelt_solution(name) else None)
        )
        if kind:
            body = self.brackets[opening] + 1 if options else match.end()
            options |= {"unnumbered": "yes"} if name.endswith("*") else {}
            span = ProseSpan(kind, match.start(), range(body, body), body, tuple(options.items()), word)
            self.push(span, rf"\end{{{name}}}")

    def end(self, match: re.Match[str]) -> None:
        self.environments = max(0, self.environments - 1)
        self.close(rf"\end{{{match['ended']}}}", match)

    def command(self, match: re.Match[str]) -> None:
        kind = kinds.hidden_kind(match["commanded"]) or "solution"
        if (end := self.braces.get(match.end())) is None:
            self.open_span(kind, match.start(), match.end() + 1, "}")
        else:
            self.push(ProseSpan(kind, match.start(), range(match.end() + 1, end), end + 1))

    def condition(self, match: re.Match[str]) -> None:
        tested = re.sub("^(?:print|show|with)", "", match["tested"])
        kind = "comment" if tested == "false" else "solution" if kinds.hidden_kind(tested) else ""
        if kind or any(waiting.closer == r"\fi" for waiting in self.open):
            self.open_span(kind, match.start(), match.end(), r"\fi")

    def fi(self, match: re.Match[str]) -> None:
        self.close(r"\fi", match)

    def tag(self, match: re.Match[str]) -> None:
        element = match["element"].lower()
        closer, kind = f"</{element}>", kinds.hidden_kind(f"{element} {match['within'] or ''} {match['summary'] or ''}")
        if match["slash"]:
            self.close(closer, match)
        elif kind and (element in ("div", "span", "details", "section", "aside", "p") or kinds.hidden_kind(element)):
            self.open_span(kind, match.start(), match.end(), closer)
        elif any(waiting.closer == closer for waiting in self.open):
            self.open_span("", match.start(), match.end(), closer)
        else:
            self.next = match.start() + 1

    def span(self, match: re.Match[str]) -> None:
        end = self.brackets.get(match.start(), -2)
        last = self.braces.get(end + 1, 0)
        if last and self.source[end + 2] in ".#" and (kind := kinds.hidden_kind(self.source[end:last])):
            self.push(ProseSpan(kind, match.start(), range(match.end(), end), last + 1, is_inline=True))
