"""The allowlist for the author's tree. It passes no attribute, no raw markup and no unknown node."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from cayley._errors import CaseError, diagnostics_of
from cayley.pandoc import ast
from cayley.pandoc.ast import Code, Lifted, Node, Para, Space, Str
from cayley.pandoc.tree import counter_label, descendants, div, inlines_of, lift_blocks, plain_text, rewrite, to_inlines
from cayley.reading.author.diagnostics import warn_at_excerpt
from cayley.reading.author.displays import MATH_ENVIRONMENT
from cayley.reading.author.labels import QUARTO_REFERENCE, Origin
from cayley.reading.author.latex import HANDLED_COMMAND, IGNORED_COMMAND
from cayley.reading.author.links import sanitise_link
from cayley.reading.author.markers import MARKER
from cayley.reading.prose.questions import MAX_SPACE, REST_OF_PAGE, length_in_points

if TYPE_CHECKING:
    from cayley.reading.author.reader import AuthorReader

# These nodes pass unchanged. Each other node is rebuilt or refused.
_ALLOWED = (
    *(ast.Paragraph, ast.Styled, ast.Quoted, ast.Note, ast.LineBreak, ast.BlockQuote, ast.HorizontalRule, Lifted),
    *(ast.Itemised, ast.DefinitionList, ast.TableSection, ast.TableRow, ast.TableCell),
)
_MIN_ANSWER_SPACE = 40
_STRAY_MARKUP = re.compile(
    r"\\[A-Za-z]{2,}|:::|\{[#.][a-z][\w:-]*|\$\$|<!--|-->|\[\^\w+\]|"
    r"</?(?:a|b|i|u|p|em|strong|su[bp]|div|span|img|font|center|table|t[rdh]|[uo]l|li|h\d|details|summary)"
    r"(?=[ />]|$)|</?(?:script|style)\b"
)
_TOKEN = re.compile(f"{MARKER.pattern}|{QUARTO_REFERENCE.pattern}".replace("(?(1)", "(?(3)"))


@dataclass(frozen=True)
class Sanitiser:
    """The sanitiser of one passage. An error becomes a warning in raw LaTeX, in a `guessed` formula, or if
    `is_lenient`.
    """

    reader: "AuthorReader"
    origin: Origin
    values: Mapping[int, str]
    guessed: Collection[str] = ()
    is_lenient: bool = False

    def sanitise(self, tree: list[Node]) -> list[Node]:
        for node in descendants(tree):
            if isinstance(node, ast.Latex):
                node.content, node.sanitised = [], replace(self, is_lenient=True).sanitise(node.content)
        return rewrite(tree, self._sanitise_or_report)

    def _sanitise_or_report(self, node: Node) -> list[Node]:
        with self.reader.errors.collect():
            try:
                return [part for new in self._sanitise(node) for part in lift_blocks(self._split_content(new))]
            except CaseError as error:
                source = node.text if isinstance(node, ast.Math | ast.Raw) else ""
                if not (self.is_lenient or source in self.guessed or isinstance(node, ast.Raw)):
                    raise
                self.origin.text.warn_at(diagnostics_of(error)[0], "; it is printed as source")
                code = Code(MARKER.sub("", source) or (node.url if isinstance(node, ast.Hyperlink) else ""))
                return [Para([code]) if isinstance(node, ast.RawBlock) else code]
        return []

    def _sanitise(self, node: Node) -> list[Node]:
        reader, origin = self.reader, self.origin
        match node:
            case _ if isinstance(node, _ALLOWED):
                return [node]
            case ast.Math():
                return reader.formulas.read(node, origin, self.values)
            case ast.Latex():
                return list(node.sanitised)
            case ast.RawInline():
                return self._raw(node.text)
            case ast.RawBlock():
                return [Para(inlines)] if (inlines := self._raw(node.text)) else []
            case ast.Verbatim():
                return [type(node)(MARKER.sub("…", node.text))]
            case ast.Image():
                self._split_content(node)
                return [Lifted([reader.figures.read(node, origin)])]
            case ast.Figure():
                return reader.figures.attach_caption(node, origin)
            case ast.Table():
                return self._table(node)
            case ast.Header():
                implicit = reader.labels.label(plain_text(node.content), origin, is_implicit=True)
                return [ast.Header([*node.content, implicit, *self._label(node.attr.identifier)], node.level)]
            case ast.Span():
                return self._span(node)
            case ast.Div(content=[ast.Div() | ast.Table()]) if node.attr.identifier:
                return [div(["captioned"], [*node.content, ast.Plain(self._label(node.attr.identifier))])]
            case ast.Div() | ast.Cite():
                return node.content
            case ast.Link():
                return [sanitise_link(node, origin, reader.labels, reader.edition)]
        raise origin.text.error(f"this text cannot be read: it holds a {type(node).__name__}, which is not allowed")

    def _label(self, name: str) -> list[Node]:
        return [self.reader.labels.label(name, self.origin)] if name else []

    def _span(self, span: ast.Span) -> list[Node]:
        if colour := re.search(r"color: *(\S+)", span.attr.get("style")):
            warn_at_excerpt(self.origin.text, colour[1], "text has no colours, so this is set in italics")
            return [] if colour[1].lower() == "white" else [ast.Emph(span.content)]
        style = next((cls for cls in (ast.Underline, ast.SmallCaps) if cls.__name__.lower() in span.attr.classes), None)
        return [*([style(span.content)] if style else span.content), *self._label(span.attr.identifier)]

    def _table(self, table: ast.Table) -> list[Node]:
        """Move the caption of a table above it, and give it a number."""
        bare, caption = ast.Table(table.content, table.columns), inlines_of(*table.caption)
        if not (caption or table.attr.identifier):
            return [bare]
        lead = ast.Strong([*counter_label(self.reader.words.table, "table"), Str(".")])
        heading = Para([lead, Space(), *caption, *self._label(table.attr.identifier)])
        return [div(["captioned"], [div(["keep"], [heading]), bare])]

    def _raw(self, tex: str) -> list[Node]:
        """Interpret the LaTeX that pandoc left raw, or print it as source with a warning."""
        if MATH_ENVIRONMENT.fullmatch(tex.strip()):
            return self.reader.formulas.read(ast.Math(tex, is_display=True), self.origin, self.values)
        if match := HANDLED_COMMAND.fullmatch(tex):
            return [*self._command(match), *[Space()] * tex[-1].isspace()]
        if IGNORED_COMMAND.fullmatch(tex.strip()) and not MARKER.search(tex):
            self.reader.define_macro(tex)
            return [Space()] if re.match(r"\\(hspace|q?quad|hfill|enspace)", tex) else []
        if field := re.match(r"\\(title|author|date)\b", tex):
            warn_at_excerpt(self.origin.text, field[0], f"this is left out; give the {field[1]} in the front matter")
            return []
        pieces = _TOKEN.split(tex.strip())
        excerpt = pieces[0].partition("\n")[0][:60]
        warn_at_excerpt(self.origin.text, excerpt, f"found {excerpt}, which is printed as source")
        if "\n" in tex.strip() and len(pieces) == 1:
            return [Lifted([ast.CodeBlock(tex.strip())])]
        return [part for piece in re.split("(\ue000\\w+\ue000)", tex) if piece for part in self._as_source(piece)]

    def _as_source(self, piece: str) -> list[Node]:
        return self._split_word(piece) if MARKER.fullmatch(piece) else [Code(" ".join(piece.split()))]

    def _command(self, match: re.Match[str]) -> list[Node]:
        if command := match["reference"]:
            style = command if command in ("eqref", "ref") else "named"
            references = [self.reader.labels.reference(style, name, self.origin) for name in match["to"].split(",")]
            return [inline for reference in references for inline in (*to_inlines(", "), reference)][2:]
        if match["label"] is not None:
            return self._label(match["label"].strip())
        if match["page_break"]:
            return [Lifted([div(["page-break"], [])])]
        length = match["length"]
        height = REST_OF_PAGE if re.search(r"\\(fill|stretch)", length) else length_in_points(length) or 0
        is_for_answer = self.reader.edition == "problems" and (height >= _MIN_ANSWER_SPACE or height == REST_OF_PAGE)
        return [Lifted([div(["space"], [], height=f"{min(height, MAX_SPACE):.1f}")])] if is_for_answer else []

    def _split_content(self, node: Node) -> Node:
        """Turn the markers and cross-references in the words of a node into nodes of their own, in place."""
        if isinstance(node, ast.Parent) and not isinstance(node, Lifted):
            parts = (self._split_word(child.text) if isinstance(child, Str) else [child] for child in node.content)
            node.content = [inline for part in parts for inline in part]
        return node

    def _split_word(self, word: str) -> list[Node]:
        if markup := _STRAY_MARKUP.search(word):
            warn_at_excerpt(self.origin.text, markup[0], f"found {markup[0]}, which is printed as source")
        inlines: list[Node] = []
        done = 0
        for token in _TOKEN.finditer(word):
            inlines += [Str(word[done : token.start()])] * (token.start() > done)
            if token[4]:
                inlines.append(self.reader.labels.reference("named", token[4], self.origin))
            else:
                marker = ast.Marker(token[1], int(token[2]))
                inlines.append(marker if marker.role == "value" else Lifted([marker]))
            done = token.end()
        return [*inlines, Str(word[done:])] if word[done:] else inlines
