"""The author's TeX on its way through pandoc to Typst and MathML.

What pandoc would lose goes in as a mark, and is put back after. Our own formulas never come here.
"""

import re
from collections.abc import Callable, Iterable
from itertools import cycle

from cayley.output import pandoc
from cayley.output.pandoc import Node
from cayley.output.tree import descendants, node

# Pandoc drops the rules of an array, so they travel in its first cell between these marks.
_RULES = r"⟦([0-9,]*):([0-9,]*)⟧"
_INNERMOST = re.compile(
    r"(?s)(?P<left>\\left\s*\S{1,2}\s*(?=\\begin))?\\begin\{(?P<name>\w+)\}(?:(?<=array\})\s*\{(?P<sides>(?:[^{}]|\{[^{}]*\})*)\})?"
    r"(?P<body>(?:(?!\\begin).)*?)\\end\{\w+\}(?P<right>\s*\\right\.?)?"
)
# Pandoc's spelling of a formula, or of a mark that `_marked_for_typst` put into it, and what Typst needs instead.
_TYPST_REPAIRS = (
    (r'delim: "\{", upright\("⟦bare (\w+)⟧"\) ?', lambda m: f"delim: #none, align: #{m[1]}, "),
    (
        rf'upright\("{_RULES}"\) ?',
        lambda m: f"augment: #(hline: ({_listed(m[1])}), vline: ({_listed(m[2])}), stroke: 0.4pt), ",
    ),
    (r'upright\("⟦left⟧"\) ?([{⟨⌈⌊])?', lambda m: "lr(\\" + m[1] if m[1] else "lr("),
    (r'([}⟩⌉⌋])? ?upright\("⟦right⟧"\)', lambda m: f"\\{m[1]})" if m[1] else ")"),
    ("∥", lambda _: "‖"),
    (r'upright\("⟦tab⟧"\)', lambda _: "&"),
    (r'upright\("⟦op (\w+)⟧"\)', lambda m: f'op("{m[1]}")'),
    (r"#box\(stroke: black, inset: 3pt, \[\$ ?(.*?) ?\$\]\)", lambda m: f"boxed({m[1]})"),
    (r"#scale\(x: (\d+)%, y: \d+%\)\[(\\?.)\]", lambda m: f"stretch({m[2]}, size: #{m[1]}%)"),
    (r"#scale\(x: (\d+)%, y: \d+%\)\[(bar\.v\.double|parallel)\]", lambda m: f"stretch(‖, size: #{m[1]}%)"),
    # Typst keeps a space beside a bar.
    (r" ?(\\\||bar\.v\.double) ?", lambda m: m[1].replace("bar.v.double", "‖")),
)
_THIN = '<mspace width="0.17em"></mspace>'
_FUNCTION = '<mi mathvariant="normal">(?:sin|cos|log|ln)</mi>'
_ACCENTS = dict(zip("\u0302\u0303\u0307\u0308\u030c‾", "ˆ˜˙¨ˇˉ", strict=True))
# What pandoc writes, and what browsers set better.
_MATHML_REPAIRS = (
    (r'<annotation encoding="application/x-tex">.*?</annotation>|</?semantics>| (xmlns|display)="[^"]*"', ""),
    ('(?<=fix">)∥', "‖"),
    (r'<mtd columnalign="center" style="text-align: center">', "<mtd>"),
    (r'(<mtd columnalign="\w+" style=")text-align: \w+;? ?', r"\1"),
    ("<mover>(?=<mi[^>]*>[^<]*</mi><mo accent)", '<mover accent="true">'),
    (f'(?<=</mi>)<mo accent="true">([{"".join(_ACCENTS)}])', lambda m: f'<mo stretchy="true">{_ACCENTS[m[1]]}'),
    ('<mo accent="true">¯', '<mo class="overline">¯'),
    ('<mo accent="true">\u0303', '<mo accent="true" stretchy="true">˜'),
    (r"(<mtd[^>]*>)", r"\1<mrow>"),
    ("</mtd>", "</mrow></mtd>"),
    (r"(<mo>&#8289;</mo></mrow>(?:<mn>\d+</mn></msup>)?)(?=<mi|<mn|<msu)", r"\1" + _THIN),
    (rf"(?<!<msup>)(?<!<msub>)(?<!<mfrac>)({_FUNCTION})(?=<mi|<mn|<msu|<mfrac)", r"\1" + _THIN),
    (rf"(</(?:mn|mi|mfrac|msup)>)(?={_FUNCTION}{_THIN})", r"\1" + _THIN),
    (r"<menclose[^>]*>", '<mrow class="boxed">'),
    ("</menclose>", "</mrow>"),
)
_INNERMOST_TABLE = re.compile(r"(?s)<mtable(?:(?!</?mtable).)*+</mtable>")
_BAR = re.compile(
    r"\\begin\s*\{array\}\s*\{[^{}]*\}|\\(?:text\w*|mbox)\s*\{[^{}]*\}|\\(?:left|right|middle|[Bb]ig+[lr]?)\s*\\?\||\\?\||\\.",
    re.S,
)
_SEPARATOR = "\ue001"

# A formula's TeX, and whether it is displayed.
Formula = tuple[str, bool]


def with_typst(blocks: list[Node]) -> list[Node]:
    """Each Math node is changed, in place, into its markup."""
    found = [item for item in descendants(blocks) if item["t"] == "Math"]
    marked = ((_marked_for_typst(item["c"][1]), _is_display(item)) for item in found)
    for item, text in zip(found, _converted(marked, "typst"), strict=True):
        item |= node("RawInline", ["typst", _repaired(text, _TYPST_REPAIRS)])
    return blocks


def with_mathml(blocks: list[Node]) -> list[Node]:
    found = [item for item in descendants(blocks) if item["t"] == "Math"]
    marked = ((_with_marked_rules(_with_paired_bars(item["c"][1])), _is_display(item)) for item in found)
    for item, text in zip(found, _converted(marked, "html", "--mathml"), strict=True):
        item |= node("RawInline", ["html", _with_rules(_repaired(text, _MATHML_REPAIRS))])
    return blocks


def _is_display(math: Node) -> bool:
    return bool(math["c"][0]["t"] == "DisplayMath")


def _converted(formulas: Iterable[Formula], *writer: str) -> list[str]:
    """All in one run of pandoc, or in none."""
    inlines = []
    for tex, is_display in formulas:
        inlines += [node("Math", [{"t": "DisplayMath" if is_display else "InlineMath"}, tex]), node("Str", _SEPARATOR)]
    return pandoc.write([node("Plain", inlines)], *writer).split(_SEPARATOR)[:-1] if inlines else []


def _repaired(text: str, repairs: Iterable[tuple[str, str | Callable[[re.Match[str]], str]]]) -> str:
    for pattern, replacement in repairs:
        text = re.sub(pattern, replacement, text, flags=re.S)
    return text


def _with_environments(tex: str, change: Callable[[re.Match[str]], str | None]) -> str:
    """`change` may replace each environment, and sees those inside its body as single words."""
    done: list[str] = []

    def put_aside(found: re.Match[str]) -> str:
        new = change(found)
        whole = found[0] if new is None else (found["left"] or "") + new + (found["right"] or "")
        done.append(restored(whole))
        return f"\ue003{len(done) - 1}\ue003"

    def restored(text: str) -> str:
        return re.sub("\ue003(\\d+)\ue003", lambda word: done[int(word[1])], text)

    count = 1
    while count:
        tex, count = _INNERMOST.subn(put_aside, tex)
    return restored(tex)


def _with_marked_rules(tex: str) -> str:
    def marked(array: re.Match[str]) -> str | None:
        name, sides = array["name"].replace("array", "matrix"), re.sub(r"\{.*?\}|[^lcr|]", "", array["sides"] or "")
        columns = [str(len(sides[: bar.start()].replace("|", ""))) for bar in re.finditer(r"\|", sides)]
        rows = [str(i) for i, row in enumerate(array["body"].split(r"\\")) if r"\hline" in row]
        if not (rows or columns) or not name.endswith("matrix"):
            return None
        body = array["body"].replace(r"\hline", "").rstrip().removesuffix(r"\\")
        return rf"\begin{{{name}}}\text{{⟦{','.join(rows)}:{','.join(columns)}⟧}}{body} \end{{{name}}}"

    return _with_environments(tex, marked)


def _with_paired_bars(tex: str) -> str:
    """Pandoc takes every | for an opening one, and \\| for the sign of parallels."""
    closing = cycle((r"\lvert ", r"\rvert "))
    return _BAR.sub(lambda m: next(closing) if m[0] == "|" else r"\Vert " if m[0] == r"\|" else m[0], tex)


def _listed(numbers: str) -> str:
    return numbers + "," if numbers else ""


def _marked_for_typst(tex: str) -> str:
    tex = re.sub(r"\\operatorname\{(\w+)\}", r"\\text{⟦op \1⟧}", _with_marked_rules(_with_paired_bars(tex)))
    return _with_growing_brackets(_with_environments(tex, _marked_if_bare))


def _with_growing_brackets(tex: str) -> str:
    """Pandoc would not let a bracket grow that has no partner, nor the bars of a norm."""
    pieces = re.split(r"(\\(?:left|right)(?![A-Za-z])\s*(?:\\[A-Za-z]+|\\?.))", tex)
    unclosed = []
    for k in range(1, len(pieces), 2):
        if pieces[k].startswith(r"\left"):
            unclosed.append(k)
        elif unclosed and re.search(r"\.|\\\||Vert", pieces[start := unclosed.pop()] + pieces[k]):
            pieces[start], pieces[k] = r"\text{⟦left⟧}" + pieces[start], pieces[k] + r"\text{⟦right⟧}"
    return "".join(pieces)


def _marked_if_bare(table: re.Match[str]) -> str | None:
    """Pandoc would turn the rows of a table without brackets into lines of the whole equation."""
    name, body = table["name"], table["body"]
    if name == "cases":
        return r"\begin{cases}" + re.sub(r"(?<!\\)&", r"& \\quad ", body) + r"\end{cases}"
    if name in ("aligned", "split", "gathered"):
        if table[0] == table.string.strip():
            return None
        body = re.sub(r"(?<!\\)&", r"\\text{⟦tab⟧}", body)
    elif name not in ("matrix", "array") or (
        table["left"] and table["right"] and "." not in table["left"] + table["right"]
    ):
        return None
    side = "left" if set(table["sides"] or "") == {"l"} else "center"
    return rf"\begin{{Bmatrix}}\text{{⟦bare {side}⟧}}{body}\end{{Bmatrix}}"


def _with_rules(mathml: str) -> str:
    count = 1
    while count:
        mathml, count = _INNERMOST_TABLE.subn(_ruled, mathml)
    return mathml.replace("\ue003", "<")


def _ruled(table: re.Match[str]) -> str:
    """Its tags are disguised, so that a table around it does not count its cells."""
    mark = re.match(r"(<mtable><mtr><mtd[^>]*><mrow>)<mtext[^>]*>" + _RULES + "</mtext>", table[0])
    if not mark:
        return table[0].replace("<", "\ue003")
    rows, columns = mark[2].split(","), mark[3].split(",")
    lines = (mark[1] + table[0][mark.end() :]).split("<mtr>")[1:]
    result = '<mtable class="ruled">'
    for i, line in enumerate(lines):
        result += "<mtr>"
        cells = line.split("<mtd")[1:]
        for j, cell in enumerate(cells):
            has_rule = {
                "rule-above": str(i) in rows,
                "rule-left": str(j) in columns,
                "rule-below": i + 1 == len(lines) and str(i + 1) in rows,
                "rule-right": j + 1 == len(cells) and str(j + 1) in columns,
            }
            classes = " ".join(name for name, has in has_rule.items() if has)
            result += f'<mtd class="{classes}"{cell}' if classes else f"<mtd{cell}"
    return result.replace("<", "\ue003")
