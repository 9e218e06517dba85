"""The author's text as a pandoc tree, with nothing left in it that could act as code."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from cayley._errors import TypesetError
from cayley.output import pandoc
from cayley.output.document import excerpt_error
from cayley.output.images import read_image
from cayley.output.mathematics.allowed import FormulaError, check_macros, malformed, read_formula
from cayley.output.pandoc import Node
from cayley.output.tree import descendants, div, node, rewrite, words
from cayley.reading.case import CaseFile
from cayley.reading.text.source import Problems, Text

_DIALECT = (
    "markdown_strict+tex_math_dollars+tex_math_single_backslash+raw_tex+latex_macros+backtick_code_blocks+fenced_code_blocks"
    "+pipe_tables+footnotes+smart+all_symbols_escapable+intraword_underscores+space_in_atx_header+startnum"
    "+fenced_divs+lists_without_preceding_blankline-raw_html"
)
_MATH_IN_TEXT = re.compile(r"(?<!\\)\$(?!\s)([^$]*[^\s$\\])\$(?!\d)")
_NO_GLYPH = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd-\uffff]")
_IN_ADDRESS = "%/:?#@!&()*+,;=~"
_SCHEMES = ("http://", "https://", "mailto:")
_NO_ATTRIBUTES = ["", [], []]


@dataclass
class AuthorText:
    """Reads the pieces of one document; `report` then raises for all that was wrong with them."""

    figure_word: str
    problems: Problems = field(default_factory=Problems)
    texts: list[Text] = field(default_factory=list)
    images: dict[str, bytes] = field(default_factory=dict)
    formulas: dict[str, Text] = field(default_factory=dict)
    labels: set[str] = field(default_factory=set)
    references: dict[str, tuple[str, Text]] = field(default_factory=dict)
    files: list[CaseFile] = field(default_factory=list)

    def line(self, text: Text, file: CaseFile) -> list[Node]:
        """A title or a name: plain text, with mathematics between dollar signs."""
        inlines: list[Node] = []
        for k, piece in enumerate(_MATH_IN_TEXT.split(text.value.strip())):
            inlines += [node("Math", [{"t": "InlineMath"}, piece])] if k % 2 else words(piece.replace(r"\$", "$"))
        return self._cleaned(inlines, text, file)

    def prose(self, text: Text, file: CaseFile, markdown: str | None = None) -> list[Node]:
        """`markdown` stands in for the text if that had parts cut out."""
        tree: list[Node] = []
        with self.problems.collecting():
            tree = _parsed(text, text.value if markdown is None else markdown, file.bibliography)
        return self._cleaned(tree, text, file)

    def report(self) -> None:
        for tex in malformed(list(self.formulas)):
            with self.problems.collecting():
                raise excerpt_error(self.formulas[tex], tex, "this is not well-formed mathematics; check its braces")
        for anchor, (label, text) in self.references.items():
            with self.problems.collecting():
                if anchor not in self.labels:
                    raise excerpt_error(
                        text, f"ref{{{label}}}", f"found a reference to {label}, but no \\label{{{label}}}"
                    )
        self.problems.report()

    def _cleaned(self, tree: list[Node], text: Text, file: CaseFile) -> list[Node]:
        def change(item: Node) -> list[Node] | None:
            with self.problems.collecting():
                return self._clean(item, text, file)
            return []

        self.texts.append(text)
        self.files += [] if file in self.files else [file]
        with self.problems.collecting():
            if odd := _NO_GLYPH.search(text.value):
                raise text.error(f"found the character U+{ord(odd[0]):04X}, which has no glyph", odd.start())
        cleaned: list[Node] = rewrite(tree, change)
        with self.problems.collecting():
            for stray in (item for item in descendants(cleaned) if item["t"] == "Image"):
                raise excerpt_error(text, stray["c"][2][0], "an image must stand in a paragraph of its own")
        return cleaned

    def _clean(self, item: Node, text: Text, file: CaseFile) -> list[Node] | None:
        content = item.get("c", [])
        match item["t"]:
            case "Math":
                return self._math(content[0]["t"], content[1], text, file)
            case "RawInline" | "RawBlock":
                inlines = self._raw(content[1], text, file)
                return [node("Para", inlines)] if item["t"] == "RawBlock" and inlines else inlines
            case "Code" | "CodeBlock":
                return [node(item["t"], [_NO_ATTRIBUTES, content[1]])]
            case "Para" if len(content) == 1 and content[0]["t"] == "Image":
                return [self._figure(content[0], text, file)]
            case "Div" if "solution" in content[0][1]:
                return [div(["solution"], content[1])]
            case "Div" | "Span" | "Cite":
                return list(content[1])
            case "Link" if not content[2][0].lower().startswith(_SCHEMES):
                raise excerpt_error(text, content[2][0], f"this link does not start with {', '.join(_SCHEMES)}")
            case "Link":
                return [node("Link", [_NO_ATTRIBUTES, content[1], [quote(content[2][0], _IN_ADDRESS), content[2][1]]])]
        return None

    def _figure(self, image: Node, text: Text, file: CaseFile) -> Node:
        _, caption, (address, _) = image["c"]
        start = max(text.value.find(address), 0)
        name = text.part(start, start + len(address)).rewritten(unquote(address))
        key, self.images[key] = read_image(file.course.file(name, file.path), name)
        number = node("Span", [["", ["figure-number"], []], []])
        label = node("Strong", [*words(self.figure_word + " "), number, node("Str", ".")])
        return div(
            ["figure"],
            [node("Para", words(plain(caption))), node("Para", [label, {"t": "Space"}, *caption])],
            image=key,
        )

    def _raw(self, tex: str, text: Text, file: CaseFile) -> list[Node]:
        """TeX outside dollar signs is text, unless it is an equation, a reference, or a macro that pandoc has taken."""
        if re.match(r"\\begin\{(equation|align|gather)\*?\}|\\eqref\{", tex):
            return self._math("DisplayMath", tex, text, file)
        return [] if re.match(r"\\((re)?newcommand|DeclareMathOperator)", tex) else words(tex)

    def _math(self, kind: str, source: str, text: Text, file: CaseFile) -> list[Node]:
        def anchor_of(label: str) -> str:
            return f"label-{self.files.index(file)}-{label.encode().hex()}"

        if reference := re.fullmatch(r"\s*\\eqref\{([^}]*)\}\s*", source):
            self.references[anchor_of(reference[1])] = reference[1], text
            return [node("Link", [["", ["ref"], []], [], ["#" + anchor_of(reference[1]), ""]])]
        label = re.search(r"\\label\{([^}]*)\}", source) if kind == "DisplayMath" else None
        try:
            tex = read_formula(source.replace(label[0], "") if label else source)
        except FormulaError as error:
            raise excerpt_error(text, error.excerpt, str(error)) from None
        if not tex:
            return []
        self.formulas.setdefault(tex, text)
        math, anchor = node("Math", [{"t": kind}, tex]), anchor_of(label[1]) if label else ""
        if label and anchor in self.labels:
            raise excerpt_error(text, label[0], f"the label {label[1]} is used twice")
        self.labels.add(anchor)
        return [node("Span", [[anchor, ["equation", "author"], []], [math]]) if kind == "DisplayMath" else math]


def _parsed(text: Text, markdown: str, bibliography: Path | None) -> list[Node]:
    check_macros(text)
    if deep := re.search(r"(?:\[[^][]*){13}|(?:>\s*){30}|\{{60}", markdown):
        raise excerpt_error(text, deep[0], "this is nested deeper than the limit")
    options = (
        ["--citeproc", f"--bibliography={bibliography.resolve()}", "--fail-if-warnings"]
        if bibliography and "@" in markdown
        else []
    )
    try:
        return pandoc.parse(markdown, _DIALECT + "+citations" * bool(options), *options)
    except TypesetError as error:
        if missing := re.search(r"citation (\S+) not found", str(error)):
            raise excerpt_error(
                text, "@" + missing[1], f"found the citation {missing[1]}, which is not in the bibliography"
            ) from None
        raise text.error(f"this text cannot be read: {' '.join(str(error).split()[2:40])}") from None


def plain(inlines: list[Node]) -> str:
    """For metadata, which can hold no mathematics."""
    text = ""
    for item in descendants(inlines):
        if item["t"] == "Math":
            text += re.sub(r"[\\{}]", "", item["c"][1])
        else:
            text += item["c"] if item["t"] == "Str" else " " * (item["t"] in ("Space", "SoftBreak"))
    return text
