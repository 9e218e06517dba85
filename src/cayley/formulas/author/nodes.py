"""An author's formula as a tree."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Symbol:
    """Its `role` decides the space around it; `vocabulary/symbols.py` lists the roles."""

    tex: str
    text: str
    role: str = "normal"


@dataclass(frozen=True)
class Blank:
    """White space as typed. Only TeX keeps it, so that a formula stays legible and can be found in its case."""

    tex: str


@dataclass(frozen=True)
class Space:
    tex: str
    ems: float


@dataclass(frozen=True)
class Switch:
    """It sets the `colour`, `style` or `face` of the rest of its row."""

    tex: str
    kind: str
    value: str


@dataclass(frozen=True)
class Words:
    """`styles` are commands such as textbf."""

    text: str
    styles: tuple[str, ...] = ()


@dataclass(frozen=True)
class Group:
    items: "Row" = ()


@dataclass(frozen=True)
class Call:
    name: str
    arguments: "Row"
    option: "Group | None" = None


@dataclass(frozen=True)
class Scripted:
    """`limits` is \\limits, \\nolimits or nothing."""

    base: "Item | None"
    lower: "Item | None" = None
    upper: "Item | None" = None
    primes: int = 0
    limits: str = ""


@dataclass(frozen=True)
class Sized:
    """A delimiter after a command such as \\bigl."""

    command: str
    delimiter: Symbol


@dataclass(frozen=True)
class Fenced:
    """There is a part between each two delimiters. A delimiter without text is not seen."""

    delimiters: tuple[Symbol, ...]
    parts: "tuple[Row, ...]"


@dataclass(frozen=True)
class Table:
    """`sides` has l, c or r for each column. A rule has the number of the row or column that follows it."""

    name: str
    sides: str
    rows: "tuple[tuple[Row, ...], ...]"
    gaps: tuple[Space | None, ...]
    row_rules: tuple[int, ...] = ()
    column_rules: tuple[int, ...] = ()


Item = Symbol | Blank | Space | Switch | Words | Group | Call | Scripted | Sized | Fenced | Table
Row = tuple[Item, ...]


def row_of(item: Item) -> Row:
    return item.items if isinstance(item, Group) else (item,)


def sole(row: Row) -> Item | None:
    """Its only item, within any braces."""
    found = [item for item in row if not isinstance(item, Blank)]
    if len(found) != 1:
        return None
    return sole(found[0].items) if isinstance(found[0], Group) else found[0]


def is_blank(row: Row) -> bool:
    return all(isinstance(item, Blank) for item in row)
