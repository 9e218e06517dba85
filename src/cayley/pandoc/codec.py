"""The conversion between typed nodes and pandoc's JSON. No other module knows that JSON format."""

import json
from collections.abc import Mapping
from typing import Any

from cayley._errors import TypesetError
from cayley.pandoc import ast
from cayley.pandoc.ast import Attr, Node

_API_VERSION = [1, 23, 1]
# A node without content is shared, which spares the garbage collector one object for each space.
_EMPTY = {type(node).__name__: node for node in (ast.Space(), ast.SoftBreak(), ast.LineBreak(), ast.HorizontalRule())}
# The content of these classes is a plain list of nodes.
_SIMPLE: list[type[ast.Parent]] = [ast.Para, ast.Plain, ast.Note, ast.BlockQuote, *ast.Styled.__subclasses__()]
_SIMPLE_BY_TAG = {cls.__name__: cls for cls in _SIMPLE}


def from_json(text: str) -> list[Node]:
    """Return the blocks of a JSON document. Raise `TypesetError` for a node of unknown type or shape.

    >>> from_json('{"blocks": [{"t": "Para", "c": [{"t": "Str", "c": "x"}]}]}')
    [Para(content=[Str(text='x')])]
    """
    return _nodes(json.loads(text)["blocks"])


def to_json(blocks: list[Node], metadata: Mapping[str, str] | None = None) -> str:
    meta = {key: {"t": "MetaString", "c": value} for key, value in (metadata or {}).items()}
    document = {"pandoc-api-version": _API_VERSION, "meta": meta, "blocks": blocks}
    return json.dumps(document, default=_encode, check_circular=False)


def _nodes(items: list[Any]) -> list[Node]:
    return [ast.Str(item["c"]) if item["t"] == "Str" else _decode(item["t"], item.get("c")) for item in items]


def _attr(attr: list[Any]) -> Attr:
    return Attr(attr[0], tuple(attr[1]), tuple(map(tuple, attr[2])))


def _decode(tag: str, content: Any) -> Node:
    if tag in _EMPTY:
        return _EMPTY[tag]
    if tag in _SIMPLE_BY_TAG:
        return _SIMPLE_BY_TAG[tag](_nodes(content))
    match tag, content:
        case "Math", [kind, text]:
            return ast.Math(text, kind["t"] == "DisplayMath")
        case "Span" | "Div", [attr, children]:
            return (ast.Span if tag == "Span" else ast.Div)(_nodes(children), attr=_attr(attr))
        case "Header", [level, attr, inlines]:
            return ast.Header(_nodes(inlines), level, attr=_attr(attr))
        case "Link" | "Image", [attr, inlines, [url, title]]:
            return (ast.Link if tag == "Link" else ast.Image)(_nodes(inlines), url, title, attr=_attr(attr))
        case "Code" | "CodeBlock", [attr, text]:
            return (ast.Code if tag == "Code" else ast.CodeBlock)(text, _attr(attr))
        case "RawInline" | "RawBlock", [format, text]:
            return (ast.RawInline if tag == "RawInline" else ast.RawBlock)(format, text)
        case "Quoted", [quote_type, inlines]:
            return ast.Quoted(_nodes(inlines), quote_type["t"])
        case "BulletList" | "LineBlock", items:
            return (ast.BulletList if tag == "BulletList" else ast.LineBlock)(list(map(_nodes, items)))
        case "OrderedList", [[start, style, delimiter], items]:
            return ast.OrderedList(list(map(_nodes, items)), start, style["t"], delimiter["t"])
        case "DefinitionList", items:
            return ast.DefinitionList([ast.DefinitionItem(list(map(_nodes, [term, *rest]))) for term, rest in items])
        case "Cite", [citations, inlines]:
            return ast.Cite(_nodes(inlines), list(map(_citation, citations)))
        case "Figure", [attr, caption, blocks]:
            return ast.Figure(_nodes(blocks), attr=_attr(attr), **_captions(*caption))
        case "Table", [attr, caption, specs, head, bodies, foot]:
            sections = [_section(head[0], 0, [], head[1]), *(_section(*body) for body in bodies)]
            columns = [(alignment["t"], width.get("c")) for alignment, width in specs]
            sections.append(_section(foot[0], 0, [], foot[1]))
            return ast.Table(sections, columns, attr=_attr(attr), **_captions(*caption))
    raise TypesetError(f"pandoc failed: it returned the unknown node {tag}")


def _citation(fields: dict[str, Any]) -> ast.Citation:
    prefix, suffix = _nodes(fields["citationPrefix"]), _nodes(fields["citationSuffix"])
    return ast.Citation(fields["citationId"], prefix, suffix, fields["citationMode"]["t"], fields["citationNoteNum"])


def _captions(short: list[Any] | None, blocks: list[Any]) -> dict[str, list[Node]]:
    return {"short_caption": _nodes(short or []), "caption": _nodes(blocks)}


def _section(attr: list[Any], head_columns: int, head: list[Any], body: list[Any]) -> Node:
    rows = [ast.TableRow([_cell(*cell) for cell in cells], attr=_attr(row_attr)) for row_attr, cells in head + body]
    return ast.TableSection([*rows], len(head), head_columns, attr=_attr(attr))


def _cell(attr: list[Any], alignment: dict[str, str], row_span: int, column_span: int, blocks: list[Any]) -> Node:
    return ast.TableCell(_nodes(blocks), alignment["t"], row_span, column_span, attr=_attr(attr))


def _encode(node: Node) -> object:
    """Return the JSON of one node. The JSON encoder calls this again for each node in the result."""
    if type(node) is ast.Str:
        return {"t": "Str", "c": node.text}
    if (tag := type(node).__name__) in _EMPTY:
        return {"t": tag}
    is_untagged = isinstance(node, ast.TableSection | ast.TableRow | ast.TableCell | ast.DefinitionItem)
    return _content(node) if is_untagged else {"t": tag, "c": _content(node)}


def _content(node: Node) -> object:
    match node:
        case ast.Raw():
            return [node.format, node.text]
        case ast.Paragraph() | ast.Styled() | ast.Note() | ast.BlockQuote() | ast.DefinitionList():
            return node.content
        case ast.Span() | ast.Div() | ast.TableRow():
            return [node.attr, node.content]
        case ast.Math():
            return [{"t": "DisplayMath" if node.is_display else "InlineMath"}, node.text]
        case ast.Header():
            return [node.level, node.attr, node.content]
        case ast.Hyperlink():
            return [node.attr, node.content, [node.url, node.title]]
        case ast.Verbatim():
            return [node.attr, node.text]
        case ast.Quoted():
            return [{"t": node.quote_type}, node.content]
        case ast.OrderedList():
            return [[node.start, {"t": node.style}, {"t": node.delimiter}], node.items]
        case ast.BulletList() | ast.LineBlock():
            return node.items
        case ast.DefinitionItem(items=[term, *definitions]):
            return [term, definitions]
        case ast.Cite():
            return [list(map(_encode_citation, node.citations)), node.content]
        case ast.Figure():
            return [node.attr, [node.short_caption or None, node.caption], node.content]
        case ast.Table(content=[ast.TableSection() as head, *bodies, ast.TableSection() as foot]):
            specs = [[{"t": a}, {"t": "ColWidthDefault" if w is None else "ColWidth", "c": w}] for a, w in node.columns]
            caption = [node.short_caption or None, node.caption]
            return [node.attr, caption, specs, [head.attr, head.content], bodies, [foot.attr, foot.content]]
        case ast.TableSection():
            return [node.attr, node.head_columns, node.content[: node.head_rows], node.content[node.head_rows :]]
        case ast.TableCell():
            return [node.attr, {"t": node.alignment}, node.row_span, node.column_span, node.content]
    # This is one of Cayley's own nodes, which pandoc refuses by its tag.
    return None


def _encode_citation(citation: ast.Citation) -> dict[str, object]:
    values = (citation.key, citation.prefix, citation.suffix, {"t": citation.mode}, citation.note_number, 0)
    names = ("Id", "Prefix", "Suffix", "Mode", "NoteNum", "Hash")
    return {f"citation{name}": value for name, value in zip(names, values, strict=True)}
