"""The allowlist for the author's tree. No attribute of theirs passes, and nothing raw."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from cayley._errors import CaseError, diagnostics_of
from cayley.document.assembly.edition_source import MARK
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import counted, descendants, div, inner_words, lifted_out, node, plain, rewrite, words
from cayley.reading.author.displays import ENVIRONMENT
from cayley.reading.author.labels import QUARTO_REFERENCE, Place
from cayley.reading.author.latex import OURS, SILENT
from cayley.reading.author.links import link
from cayley.reading.prose.questions import MAX_SPACE, REST_OF_PAGE, length_in_points
from cayley.writers.engines.errors import excerpt_warning

if TYPE_CHECKING:
    from cayley.reading.author.reader import AuthorReader

_NO_ATTRIBUTES = ["", [], []]
_LEAST_ROOM = 40
_LIKE_SOURCE = re.compile(
    r"\\[A-Za-z]{2,}|:::|\{[#.][a-z][\w:-]*|\$\$|<!--|-->|\[\^\w+\]|"
    r"</?(?:a|b|i|u|p|em|strong|su[bp]|div|span|img|font|center|table|t[rdh]|[uo]l|li|h\d|details|summary)"
    r"(?=[ />]|$)|</?(?:script|style)\b"
)
_TOKEN = re.compile(f"{MARK.pattern}|{QUARTO_REFERENCE.pattern}".replace("(?(1)", "(?(3)"))


@dataclass(frozen=True)
class Cleaner:
    """For one passage. A fault is only a warning if it `is_lenient`, or in a formula that was `guessed`."""

    author: "AuthorReader"
    place: Place
    values: Mapping[int, str]
    guessed: Collection[str] = ()
    is_lenient: bool = False

    def cleaned(self, tree: list[Node]) -> list[Node]:
        for item in descendants(tree):
            if item["t"] == "Latex":
                item |= {"t": "Cleaned", "c": tuple(replace(self, is_lenient=True).cleaned(item["c"]))}
        return rewrite(tree, self._changed)

    def _changed(self, item: Node) -> list[Node]:
        with self.author.problems.collect():
            try:
                return [part for new in self._clean(item) for part in lifted_out(self._with_marks(new))]
            except CaseError as error:
                source = item["c"][1] if item["t"] in ("Math", "RawInline", "RawBlock") else ""
                if not (self.is_lenient or source in self.guessed or item["t"] in ("RawInline", "RawBlock")):
                    raise
                self.place.text.warn_at(diagnostics_of(error)[0], "; it is printed as source")
                shown = node("Code", [_NO_ATTRIBUTES, MARK.sub("", source) or _address(item)])
                return [node("Para", [shown]) if item["t"] == "RawBlock" else shown]
        return []

    def _clean(self, item: Node) -> list[Node]:
        author, place, content = self.author, self.place, item.get("c", [])
        match item["t"]:
            case "Cleaned":
                return list(content)
            case "Math":
                return author.formulas.nodes(content[0]["t"], content[1], place, self.values)
            case "RawInline":
                return self._raw(content[1])
            case "RawBlock":
                return [node("Para", inlines)] if (inlines := self._raw(content[1])) else []
            case "Code" | "CodeBlock":
                return [node(item["t"], [_NO_ATTRIBUTES, MARK.sub("…", content[1])])]
            case "Image":
                content[1] = self.inlines(content[1])
                return [node("Lifted", [author.pictures.figure(item, place)])]
            case "Figure":
                return author.pictures.captioned(item, place)
            case "Table":
                return self._table(item)
            case "Header":
                labels = [author.labels.label(plain(content[2]), place, is_implicit=True), *self._label(content[1][0])]
                return [node("Header", [content[0], _NO_ATTRIBUTES, [*content[2], *labels]])]
            case "Span":
                return self._span(item)
            case "Div" if content[0][0] and [block["t"] for block in content[1]] in (["Div"], ["Table"]):
                return [div(["captioned"], [*content[1], node("Plain", self._label(content[0][0]))])]
            case "Div" | "Cite":
                return list(content[1])
            case "Link":
                return [link(item, place, author.labels, author.edition)]
        return [item]

    def _label(self, name: str) -> list[Node]:
        return [self.author.labels.label(name, self.place)] if name else []

    def _span(self, item: Node) -> list[Node]:
        (label, classes, options), inlines = item["c"]
        if colour := re.search(r"color: *(\S+)", dict(options).get("style", "")):
            excerpt_warning(self.place.text, colour[1], "text has no colours, so this is set in italics")
            return [] if colour[1].lower() == "white" else [node("Emph", inlines)]
        face = next((face for face in ("Underline", "SmallCaps") if face.lower() in classes), None)
        return [*([node(face, inlines)] if face else inlines), *self._label(label)]

    def _table(self, table: Node) -> list[Node]:
        """Its caption stands above it, with a number."""
        (label, _, _), (_, caption), *rest = table["c"]
        bare = node("Table", [_NO_ATTRIBUTES, [None, []], *rest])
        inlines = [inline for block in caption if block["t"] in ("Plain", "Para") for inline in block["c"]]
        if not (inlines or label):
            return [bare]
        lead = node("Strong", [*counted(self.author.words.table, "table"), node("Str", ".")])
        heading = node("Para", [lead, {"t": "Space"}, *inlines, *self._label(label)])
        return [div(["captioned"], [div(["keep"], [heading]), bare])]

    def _raw(self, tex: str) -> list[Node]:
        if ENVIRONMENT.fullmatch(tex.strip()):
            return self.author.formulas.nodes("DisplayMath", tex, self.place, self.values)
        if found := OURS.fullmatch(tex):
            return [*self._ours(found), *[{"t": "Space"}] * tex[-1].isspace()]
        if SILENT.fullmatch(tex.strip()) and not MARK.search(tex):
            self.author.define(tex)
            return [{"t": "Space"}] if re.match(r"\\(hspace|q?quad|hfill|enspace)", tex) else []
        if heading := re.match(r"\\(title|author|date)\b", tex):
            excerpt_warning(self.place.text, heading[0], f"this is left out; give the {heading[1]} in the front matter")
            return []
        pieces = _TOKEN.split(tex.strip())
        shown = pieces[0].partition("\n")[0][:60]
        excerpt_warning(self.place.text, shown, f"found {shown}, which is printed as source")
        if "\n" in tex.strip() and len(pieces) == 1:
            return [node("Lifted", [node("CodeBlock", [_NO_ATTRIBUTES, tex.strip()])])]
        return [part for piece in re.split("(\ue000\\w+\ue000)", tex) if piece for part in self._shown(piece)]

    def _shown(self, source: str) -> list[Node]:
        return (
            self._tokens(source)
            if MARK.fullmatch(source)
            else [node("Code", [_NO_ATTRIBUTES, " ".join(source.split())])]
        )

    def _ours(self, found: re.Match[str]) -> list[Node]:
        if found["refers"]:
            style = found["refers"] if found["refers"] in ("eqref", "ref") else "named"
            references = [self.author.labels.reference(style, name, self.place) for name in found["to"].split(",")]
            return [inline for reference in references for inline in (*words(", "), reference)][2:]
        if found["label"] is not None:
            return self._label(found["label"].strip())
        if found["breaks"]:
            return [node("Lifted", [div(["page-break"], [])])]
        height = REST_OF_PAGE if re.search(r"\\(fill|stretch)", found["room"]) else length_in_points(found["room"]) or 0
        is_room = self.author.edition == "problems" and (height >= _LEAST_ROOM or height == REST_OF_PAGE)
        return [node("Lifted", [div(["space"], [], height=f"{min(height, MAX_SPACE):.1f}")])] * is_room

    def _with_marks(self, item: Node) -> Node:
        """The words of a node, with our marks and the references among them taken out."""
        inlines = inner_words(item)
        if item["t"] != "Lifted" and isinstance(inlines, list):
            inlines[:] = self.inlines(inlines)
        return item

    def inlines(self, inlines: list[Node]) -> list[Node]:
        is_word = [type(inline) is dict and inline["t"] == "Str" for inline in inlines]
        return [p for i, word in zip(inlines, is_word, strict=True) for p in (self._tokens(i["c"]) if word else [i])]

    def _tokens(self, word: str) -> list[Node]:
        if like := _LIKE_SOURCE.search(word):
            excerpt_warning(self.place.text, like[0], f"found {like[0]}, which is printed as source")
        found: list[Node] = []
        done = 0
        for token in _TOKEN.finditer(word):
            found.append(node("Str", word[done : token.start()]))
            mark = node("Mark", (token[1], int(token[2] or 0)))
            if token[4]:
                found.append(self.author.labels.reference("named", token[4], self.place))
            else:
                found.append(mark if token[1] == "value" else node("Lifted", [mark]))
            done = token.end()
        return [inline for inline in (*found, node("Str", word[done:])) if inline["c"]]


def _address(item: Node) -> str:
    return str(item["c"][2][0]) if item["t"] in ("Image", "Link") else ""
