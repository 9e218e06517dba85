"""The nodes of pandoc's abstract syntax tree under pandoc's names, and the few nodes that Cayley adds.

Blocks and inlines share one base class, since a pass may replace one by the other.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple, dataclass_transform


class Attr(NamedTuple):
    """The identifier, the classes and the key-value pairs of a node."""

    identifier: str = ""
    classes: tuple[str, ...] = ()
    pairs: tuple[tuple[str, str], ...] = ()

    def get(self, key: str, default: str = "") -> str:
        return dict(self.pairs).get(key, default)


NO_ATTR = Attr()


@dataclass_transform()
class Node:
    """The base of all nodes. A subclass that declares fields becomes a dataclass.

    Equality and repr are defined once here, since generating them for each class slows down the import.
    """

    def __init_subclass__(cls) -> None:
        if cls.__annotations__:
            dataclass(cls, eq=False, repr=False)

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and vars(self) == vars(other)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"


class Str(Node):
    text: str


class Math(Node):
    text: str
    is_display: bool = False


class Verbatim(Node):
    text: str
    attr: Attr = NO_ATTR


class Raw(Node):
    format: str
    text: str


class Parent(Node):
    content: list[Node]


class Attributed(Parent):
    _: KW_ONLY
    attr: Attr = NO_ATTR


class Captioned(Attributed):
    _: KW_ONLY
    caption: list[Node] = field(default_factory=list)
    short_caption: list[Node] = field(default_factory=list)


class Itemised(Node):
    items: list[list[Node]]


class Hyperlink(Attributed):
    url: str
    title: str = ""


# fmt: off
class Space(Node): ...
class SoftBreak(Node): ...
class LineBreak(Node): ...
class HorizontalRule(Node): ...
class Code(Verbatim): ...
class CodeBlock(Verbatim): ...
class RawInline(Raw): ...
class RawBlock(Raw): ...
class Paragraph(Parent): ...
class Para(Paragraph): ...
class Plain(Paragraph): ...
class Styled(Parent): ...
class Emph(Styled): ...
class Strong(Styled): ...
class Underline(Styled): ...
class Strikeout(Styled): ...
class Superscript(Styled): ...
class Subscript(Styled): ...
class SmallCaps(Styled): ...
class Note(Parent): ...
class BlockQuote(Parent): ...
class DefinitionList(Parent): ...
class DefinitionItem(Itemised): ...  # The term, followed by its definitions.
class LineBlock(Itemised): ...
class BulletList(Itemised): ...
class Span(Attributed): ...
class Div(Attributed): ...
class Link(Hyperlink): ...
class Image(Hyperlink): ...
class Figure(Captioned): ...
class TableRow(Attributed): ...
# fmt: on


class OrderedList(Itemised):
    start: int
    style: str
    delimiter: str


class Header(Attributed):
    level: int


class Quoted(Parent):
    quote_type: str


class Citation(NamedTuple):
    key: str
    prefix: list[Node]
    suffix: list[Node]
    mode: str
    note_number: int


class Cite(Parent):
    citations: list[Citation]


class Table(Captioned):
    """A table. Its content is `TableSection`s: the head, the bodies and the foot. Columns have alignment and width."""

    columns: Sequence[tuple[str, float | None]]


class TableSection(Attributed):
    """A group of rows, whose first `head_rows` rows and `head_columns` columns may be headings."""

    head_rows: int = 0
    head_columns: int = 0


class TableCell(Attributed):
    alignment: str = "AlignDefault"
    row_span: int = 1
    column_span: int = 1


# Cayley's own nodes follow. Pandoc refuses a tree in which one of them is left.


class FormulaRef(Node):
    """A generated formula, given by its index in the document's list. `Math` holds the author's formulas."""

    index: int


class Marker(Node):
    """A marker for the span of the author's source that begins at `start`. The roles are in `markers.py`."""

    role: str
    start: int


class Latex(Parent):
    """The nodes that pandoc's LaTeX reader made of raw LaTeX. The sanitiser moves them to `sanitised`."""

    sanitised: Sequence[Node] = ()


class Lifted(Parent):
    """Blocks that were found among inlines. `tree.lift_blocks` moves them outwards until they split a paragraph."""


class EquationRows(Parent):
    """The rows of a display in which each row may have its own number."""


class ProblemHeading(Parent):
    """The heading of a problem, before its level is known."""
