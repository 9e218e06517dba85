"""What TeX works out before it sets a row: the role, colour and style of each item."""

from dataclasses import dataclass, replace

from cayley.formulas.author import nodes as n
from cayley.formulas.author.nodes import Item, Row
from cayley.formulas.vocabulary.commands import ARROWS, ROLES, SIZES
from cayley.formulas.vocabulary.symbols import SYMBOLS

OPERATORS = ("large", "integral", "function", "limit")
_NO_OPERAND_BEFORE = ("", "binary", "relation", "opening", "punctuation", *OPERATORS)
_NO_OPERAND_AFTER = ("", "relation", "closing", "punctuation")
_KEEP_ROLE = ("overset", "underset", "boldsymbol")
_WIDE_ARROWS = (r"\implies", r"\impliedby", r"\iff")
_THICK = n.Space(r"\;", 5 / 18)


@dataclass(frozen=True)
class Atom:
    item: Item
    role: str
    colour: str = ""
    style: str = ""


def atoms(row: Row, *, joins_letters: bool = False) -> list[Atom]:
    """The digits of a number become one symbol. A sign that lacks an operand is no longer binary."""
    found: list[Atom] = []
    switches: dict[str, str] = {}
    for item in row:
        if isinstance(item, n.Switch):
            switches[item.kind] = item.value
        elif not isinstance(item, n.Blank):
            _add(found, Atom(item, role(item), **switches), joins_letters)
    seen = [k for k, atom in enumerate(found) if atom.role != "space"]
    for place, k in enumerate(seen):
        before = found[seen[place - 1]].role if place else ""
        after = found[seen[place + 1]].role if place + 1 < len(seen) else ""
        if found[k].role == "binary" and (before in _NO_OPERAND_BEFORE or after in _NO_OPERAND_AFTER):
            found[k] = replace(found[k], role="normal")
        elif found[k].item == SYMBOLS[r"\dots"] and after in ("binary", "relation"):
            found[k] = replace(found[k], item=SYMBOLS[r"\cdots"])
    return found


def _add(found: list[Atom], atom: Atom, joins_letters: bool) -> None:
    item, last = atom.item, found[-1].item if found else None
    if isinstance(item, n.Symbol) and item.tex in _WIDE_ARROWS:
        found += [Atom(_THICK, "space"), atom, Atom(_THICK, "space")]
    elif isinstance(item, n.Symbol) and isinstance(last, n.Symbol) and replace(found[-1], item=item) == atom:
        whole = last.tex + item.tex
        is_number = whole[0].isdigit() and whole.replace(".", "", 1).isdigit()
        if is_number or (joins_letters and whole.isalpha()):
            found[-1] = replace(atom, item=n.Symbol(whole, whole))
        else:
            found.append(atom)
    else:
        found.append(atom)


def role(item: Item | None) -> str:
    match item:
        case n.Symbol():
            return item.role
        case n.Space():
            return "space"
        case n.Scripted():
            return role(item.base)
        case n.Sized():
            return SIZES[item.command][1]
        case n.Call() if item.name in _KEEP_ROLE:
            inner = role(n.sole(item.arguments[-1:]))
            return inner if inner in ("binary", "relation", "function", "limit") else "normal"
        case n.Call():
            return "relation" if item.name in ARROWS else ROLES.get(item.name, "normal")
    return "inner" if isinstance(item, n.Fenced) else "normal"


def has_limits(item: n.Scripted, *, is_display: bool) -> bool:
    """Whether its scripts stand under and over its base."""
    if item.limits:
        return item.limits == r"\limits"
    if isinstance(item.base, n.Call) and item.base.name in ("overbrace", "underbrace"):
        return True
    return is_display and role(item.base) in ("large", "limit")


def upper_row(item: n.Scripted) -> Row:
    return (*[SYMBOLS[r"\prime"]] * item.primes, *n.row_of(item.upper or n.Group()))


def padded(table: n.Table) -> list[tuple[Row, ...]]:
    """Every row has every cell. In aligned lines, a sign at the start of a right half has an operand before it."""
    rows = [(*row, *[()] * (len(table.sides) - len(row))) for row in table.rows]
    if not table.name.startswith("aligned"):
        return rows
    return [tuple((n.Group(), *cell) if k % 2 else cell for k, cell in enumerate(row)) for row in rows]
