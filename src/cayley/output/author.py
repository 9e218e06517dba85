"""The author's text as a pandoc tree, with nothing left in it that could act as code."""

import re
from dataclasses import dataclass, field

from cayley._errors import CaseError
from cayley.output import pandoc
from cayley.output.author_math import forbidden, in_display, malformed
from cayley.output.pandoc import Node
from cayley.output.tree import descendants, node, rewrite, words
from cayley.reading.source import Problems, Text

_DIALECT = (
    "markdown_strict+tex_math_dollars+tex_math_single_backslash+raw_tex+latex_macros+backtick_code_blocks+fenced_code_blocks"
    "+pipe_tables+footnotes+smart+all_symbols_escapable+intraword_underscores+space_in_atx_header+startnum"
    "+lists_without_preceding_blankline-raw_html"
)
_MATH_IN_TEXT = re.compile(r"(?<!\\)\$(?!\s)([^$]*[^\s$\\])\$(?!\d)")
_SCHEMES = ("http://", "https://", "mailto:")
_NO_ATTRIBUTES = ["", [], []]


@dataclass
class AuthorText:
    """Reads the pieces of one case; `report` then raises for all that was wrong with them."""

    problems: Problems = field(default_factory=Problems)
    formulas: dict[str, Text] = field(default_factory=dict)
    labels: set[str] = field(default_factory=set)
    references: dict[str, Text] = field(default_factory=dict)

    def line(self, text: Text) -> list[Node]:
        """A title or a name: plain text, with mathematics between dollar signs."""
        inlines: list[Node] = []
        for k, piece in enumerate(_MATH_IN_TEXT.split(text.value.strip())):
            inlines += [node("Math", [{"t": "InlineMath"}, piece])] if k % 2 else words(piece.replace(r"\$", "$"))
        return self._cleaned(inlines, text)

    def prose(self, text: Text, markdown: str | None = None) -> list[Node]:
        """`markdown` stands in for the text if that had parts cut out."""
        return self._cleaned(pandoc.parse(text.value if markdown is None else markdown, _DIALECT), text)

    def report(self) -> None:
        for tex in malformed(list(self.formulas)):
            with self.problems.collecting():
                raise _error(self.formulas[tex], tex, "this is not well-formed mathematics; check its braces")
        for label, text in self.references.items():
            with self.problems.collecting():
                if label not in self.labels:
                    raise _error(text, f"ref{{{label}}}", f"found a reference to {label}, but no \\label{{{label}}}")
        self.problems.report()

    def _cleaned(self, tree: list[Node], text: Text) -> list[Node]:
        def change(item: Node) -> list[Node] | None:
            with self.problems.collecting():
                return self._clean(item, text)
            return []

        cleaned: list[Node] = rewrite(tree, change)
        return cleaned

    def _clean(self, item: Node, text: Text) -> list[Node] | None:
        content = item.get("c", [])
        match item["t"]:
            case "Math":
                return self._math(content[0]["t"], content[1], text)
            case "RawInline" | "RawBlock":
                inlines = self._raw(content[1], text)
                return [node("Para", inlines)] if item["t"] == "RawBlock" and inlines else inlines
            case "Code" | "CodeBlock":
                return [node(item["t"], [_NO_ATTRIBUTES, content[1]])]
            case "Image":
                raise _error(text, content[2][0], "found an image; Cayley does not place images")
            case "Link" if not content[2][0].lower().startswith(_SCHEMES):
                raise _error(text, content[2][0], f"this link does not start with {', '.join(_SCHEMES)}")
            case "Link":
                return [node("Link", [_NO_ATTRIBUTES, content[1], content[2]])]
        return None

    def _raw(self, tex: str, text: Text) -> list[Node]:
        """TeX outside dollar signs is text, unless it is an equation, a reference, or a macro that pandoc has taken."""
        if re.match(r"\\begin\{(equation|align|gather)\*?\}|\\eqref\{", tex):
            return self._math("DisplayMath", tex, text)
        return [] if re.match(r"\\((re)?newcommand|DeclareMathOperator)", tex) else words(tex)

    def _math(self, kind: str, source: str, text: Text) -> list[Node]:
        if reference := re.fullmatch(r"\s*\\eqref\{([^}]*)\}\s*", source):
            self.references[reference[1]] = text
            return [node("Link", [["", ["ref"], []], [], ["#" + _anchor(reference[1]), ""]])]
        label = re.search(r"\\label\{([^}]*)\}", source) if kind == "DisplayMath" else None
        tex = in_display(source.replace(label[0], "") if label else source)
        if found := forbidden(tex):
            raise _error(text, found, f"found {found}, which is not among the commands that every output can show")
        if not tex:
            return []
        self.formulas.setdefault(tex, text)
        math = node("Math", [{"t": kind}, tex])
        if label and label[1] in self.labels:
            raise _error(text, label[0], f"the label {label[1]} is used twice")
        self.labels.update(label.groups() if label else ())
        anchor = _anchor(label[1]) if label else ""
        return [node("Span", [[anchor, ["equation", "author"], []], [math]]) if kind == "DisplayMath" else math]


def plain(inlines: list[Node]) -> str:
    """For metadata, which can hold no mathematics."""
    text = ""
    for item in descendants(inlines):
        if item["t"] == "Math":
            text += re.sub(r"[\\{}]", "", item["c"][1])
        else:
            text += item["c"] if item["t"] == "Str" else " " * (item["t"] in ("Space", "SoftBreak"))
    return text


def _anchor(label: str) -> str:
    return "label-" + label.encode().hex()


def _error(text: Text, excerpt: str, message: str) -> CaseError:
    starts = (text.value.find(excerpt[:length]) for length in (len(excerpt), 12, 4))
    return text.error(message, next((start for start in starts if start >= 0), 0))
