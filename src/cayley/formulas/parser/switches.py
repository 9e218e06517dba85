"""Plain TeX's \\over and \\bf, which act on their whole row, as commands with arguments."""

from itertools import groupby

from cayley.formulas.author.nodes import Call, Fenced, Group, Item, Row, Switch, Table, is_blank
from cayley.formulas.errors import ill_formed
from cayley.formulas.vocabulary.symbols import DELIMITERS

_CALLS = {"over": "frac", "choose": "binom"}
_BRACKETS = {"brace": (r"\{", r"\}"), "brack": ("[", "]")}


def finished(items: list[Item]) -> Row:
    infixes = [(k, item) for k, item in enumerate(items) if isinstance(item, Switch) and item.kind == "infix"]
    if not infixes:
        return _with_faces(items)
    if len(infixes) > 1:
        raise ill_formed(infixes[1][1].tex, f"follows {infixes[0][1].tex}, so one of them needs braces")
    ((place, infix),) = infixes
    lasting = {item.kind: item for item in items[:place] if isinstance(item, Switch) and item.kind != "style"}
    return (_stacked(infix.value, _with_faces(items[:place]), _with_faces([*lasting.values(), *items[place + 1 :]])),)


def _stacked(infix: str, above: Row, below: Row) -> Item:
    if infix in _CALLS:
        return Call(_CALLS[infix], (Group(above), Group(below)))
    name = "matrix" if infix in _BRACKETS else "subarray"
    table = Table(name, "c", ((above,), ((Group(below),),)), (None, None))
    return Fenced(tuple(DELIMITERS[tex] for tex in _BRACKETS[infix]), ((table,),)) if infix in _BRACKETS else table


def _with_faces(items: list[Item]) -> Row:
    found: list[Item] = []
    face = ""
    for are_switches, group in groupby(items, lambda item: isinstance(item, Switch)):
        run = tuple(group)
        if face and not are_switches and not is_blank(run):
            found.append(Call(face, (Group(run),)))
            continue
        for item in run:
            if isinstance(item, Switch) and item.kind == "face":
                face = item.value
            else:
                found.append(item)
    return tuple(found)
