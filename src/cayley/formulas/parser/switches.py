"""Rewrite plain TeX's \\over and \\bf, which act on their whole group, as commands with arguments."""

from itertools import groupby

from cayley.formulas.boxes import Box, Fence, Grid, Group, Switch, command, visible_items
from cayley.formulas.errors import ill_formed
from cayley.formulas.vocabulary.symbols import delimiters_of

_COMMANDS = {"over": "frac", "choose": "binom"}
_BRACKETS = {"brace": "{}", "brack": "[]"}


def apply_switches(items: list[Box]) -> Group:
    infixes = [(k, item) for k, item in enumerate(items) if isinstance(item, Switch) and item.kind == "infix"]
    if not infixes:
        return _apply_faces(items)
    if len(infixes) > 1:
        raise ill_formed(infixes[1][1].tex, f"follows {infixes[0][1].tex}, so one of them needs braces")
    ((place, infix),) = infixes
    lasting = {item.kind: item for item in items[:place] if isinstance(item, Switch) and item.kind != "style"}
    above, below = _apply_faces(items[:place]), _apply_faces([*lasting.values(), *items[place + 1 :]])
    return Group(_stack(infix.value, above, below))


def _stack(infix: str, above: Group, below: Group) -> Box:
    if infix in _COMMANDS:
        return command(_COMMANDS[infix], above, below)
    name = "matrix" if infix in _BRACKETS else "subarray"
    grid = Grid([[above], [Group(below)]], "", environment=name, alignment="c", gaps=(None, None))
    return Fence(grid, delimiters=delimiters_of(_BRACKETS[infix])) if infix in _BRACKETS else grid


def _apply_faces(items: list[Box]) -> Group:
    row: list[Box] = []
    face = ""
    for are_switches, run in groupby(items, lambda item: isinstance(item, Switch)):
        if face and not are_switches:
            group = Group(*run)
            row += [command(face, group)] if visible_items(group) else group.items
            continue
        for item in run:
            if isinstance(item, Switch) and item.kind == "face":
                face = item.value
            else:
                row.append(item)
    return Group(*row)
