"""Apply TeX's rules to an author's group: find the class, colour and style of each item, as TeX does for its atoms."""

from collections.abc import Sequence
from typing import NamedTuple, get_args

from cayley.formulas import boxes as b
from cayley.formulas.boxes import OPERATORS, Box
from cayley.formulas.vocabulary.commands import ARROWS, ROLES
from cayley.formulas.vocabulary.symbols import SYMBOLS

_ORDINARY = get_args(b.Ordinary)
_NO_OPERAND_BEFORE = ("", "binary", "relation", "opening", "punctuation", *OPERATORS)
_NO_OPERAND_AFTER = ("", "relation", "closing", "punctuation")
_KEEP_ROLE = ("overset", "underset", "boldsymbol")
_WIDE_ARROWS = (r"\implies", r"\impliedby", r"\iff")
_THICK = b.Space(5 / 18)


class Atom(NamedTuple):
    item: Box
    role: str
    colour: str = ""
    style: str = ""


def atoms(box: Box, *, joins_letters: bool = False) -> list[Atom]:
    """Return the atoms of a group. Digits are joined into numbers, and a sign that lacks an operand is not binary."""
    row: list[Atom] = []
    switches: dict[str, str] = {}
    for item in b.visible_items(box):
        if isinstance(item, b.Switch):
            switches[item.kind] = item.value
        else:
            _append(row, Atom(item, role_of(item), **switches), joins_letters)
    visible = [k for k, atom in enumerate(row) if atom.role != "space"]
    for place, k in enumerate(visible):
        before = row[visible[place - 1]].role if place else ""
        after = row[visible[place + 1]].role if place + 1 < len(visible) else ""
        if row[k].role == "binary" and (before in _NO_OPERAND_BEFORE or after in _NO_OPERAND_AFTER):
            row[k] = row[k]._replace(role="normal")
        elif row[k].item is SYMBOLS[r"\dots"] and after in ("binary", "relation"):
            row[k] = row[k]._replace(item=SYMBOLS[r"\cdots"])
    return row


def _append(row: list[Atom], atom: Atom, joins_letters: bool) -> None:
    item, last = atom.item, row[-1].item if row else None
    if isinstance(item, b.Symbol) and item.tex in _WIDE_ARROWS:
        row += [Atom(_THICK, "space"), atom, Atom(_THICK, "space")]
        return
    if isinstance(item, b.Symbol) and isinstance(last, b.Symbol) and row[-1][1:] == atom[1:]:
        whole = last.tex + item.tex
        if (whole[0].isdigit() and whole.replace(".", "", 1).isdigit()) or (joins_letters and whole.isalpha()):
            atom = row.pop()._replace(item=b.Symbol(whole, last.role, tex=whole))
    row.append(atom)


def role_of(item: Box | None) -> str:
    match item:
        case b.Symbol() | b.Sized():
            return "normal" if item.role in _ORDINARY else item.role
        case b.Space():
            return "space"
        case b.Scripted():
            return role_of(item.base)
        case b.Command() if item.name in _KEEP_ROLE:
            inner = role_of(b.sole_item(item.body))
            return inner if inner in ("binary", "relation", "function", "limit") else "normal"
        case b.Command():
            return "relation" if item.name in ARROWS else ROLES.get(item.name, "normal")
    return "inner" if isinstance(item, b.Fence) else "normal"


def has_limits(item: b.Scripted, *, is_display: bool) -> bool:
    """Return whether the scripts stand under and over the base."""
    if item.limits:
        return item.limits == r"\limits"
    if isinstance(item.base, b.Symbol):
        return is_display and item.base.role in ("large", "limit")
    if isinstance(item.base, b.Command) and item.base.name in ("overbrace", "underbrace"):
        return True
    return is_display and role_of(item.base) in ("large", "limit")


def superscript(item: b.Scripted) -> Box | None:
    """Return the superscript with the primes before it."""
    if not item.primes:
        return item.upper
    return b.Group(*[SYMBOLS[r"\prime"]] * item.primes, *b.items_of(item.upper or b.EMPTY))


def padded_rows(grid: b.Grid) -> Sequence[Sequence[Box]]:
    """Fill up the short rows. In aligned lines, a sign at the start of a right half gets an operand before it."""
    rows = [(*row, *[b.EMPTY] * (len(grid.alignment) - len(row))) for row in grid.cells]
    if not grid.environment.startswith("aligned"):
        return rows
    return [[b.Group(b.Group(), *b.items_of(cell)) if k % 2 else cell for k, cell in enumerate(row)] for row in rows]
