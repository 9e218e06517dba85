"""The writers of a drawing as SVG, and as a LaTeX picture that needs no package and no other file."""

from html import escape

from cayley.document.figures.drawing import FONT_SIZE, Drawing, Label, Polyline
from cayley.formulas.boxes import letters
from cayley.formulas.writers.tex import to_tex

_FONTS = "'New Computer Modern', 'Cayley Text', 'Cayley Math', serif"


def to_svg(drawing: Drawing, description: str) -> str:
    width, height = f"{drawing.width:g}", f"{drawing.height:g}"
    size = f'viewBox="0 0 {width} {height}" width="{width}pt" height="{height}pt"'
    return "".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" aria-label="{escape(description)}"',
            f' font-family="{_FONTS}" font-size="{FONT_SIZE:g}" stroke-linejoin="round">',
            *(_svg_path(path, drawing.height) for path in drawing.paths),
            *(_svg_label(label, drawing.height) for label in drawing.labels),
            "</svg>",
        ]
    )


def _colour(grey: float | None) -> str:
    return "none" if grey is None else "#" + f"{round(255 * grey):02x}" * 3


def _svg_path(path: Polyline, height: float) -> str:
    points = " ".join(f"{x:g},{height - y:g}" for x, y in path.points)
    dashes = f' stroke-dasharray="{" ".join(map(str, path.pen.dashes))}"' if path.pen.dashes else ""
    style = f'fill="{_colour(path.fill)}" stroke="{_colour(path.pen.grey)}" stroke-width="{path.pen.width:g}"'
    return f'<polyline points="{points}" {style}{dashes}/>'


def _svg_label(label: Label, height: float) -> str:
    x, y = label.at[0], height - label.at[1] + 0.3 * FONT_SIZE
    text = f'<tspan font-style="italic">{escape(label.text)}</tspan>' if label.is_symbol else escape(label.text)
    text += f'<tspan dy="2" font-size="{0.75 * FONT_SIZE:g}">{label.subscript}</tspan>' if label.subscript else ""
    hat = f'<path d="M{x - 1.3:g} {y - 5:g}l2 -1.8l1.7 1.8" fill="none" stroke="#000" stroke-width="0.4"/>'
    return f'<text x="{x:.2f}" y="{y:.2f}" text-anchor="{label.anchor}">{text}</text>' + hat * label.has_hat


def to_picture(drawing: Drawing, description: str) -> str:
    """Return a LaTeX picture. Its lines are PDF operators, in a marked span that carries the description."""
    return "\n".join(
        [
            rf"\begingroup\setlength{{\unitlength}}{{1bp}}\footnotesize\begin{{picture}}({drawing.width:g},{drawing.height:g})",
            r"\put(0,0){\cayleypdf{",
            "q 1 j",
            f"/Span <</Alt <FEFF{description.encode('utf-16-be').hex()}>>> BDC",
            *map(_pdf_path, drawing.paths),
            "EMC Q",
            "}}",
            *map(_tex_label, drawing.labels),
            r"\end{picture}\endgroup",
        ]
    )


def _pdf_path(path: Polyline) -> str:
    moves = [f"{x:g} {y:g} {'l' if k else 'm'}" + "\n" * (k % 8 == 7) for k, (x, y) in enumerate(path.points)]
    pen = f"{path.pen.width:g} w {path.pen.grey:g} G [{' '.join(map(str, path.pen.dashes))}] 0 d"
    return f"{pen} {' '.join(moves)} S" if path.fill is None else f"{pen} {path.fill:g} g {' '.join(moves)} b"


def _tex_label(label: Label) -> str:
    from pylatex import escape_latex

    text = str(escape_latex(label.text)).replace("−", "$-$").replace("+", "$+$")
    if label.is_symbol:
        letter, lower = (to_tex(letters(part)) if part else "" for part in (label.text, label.subscript))
        letter = rf"\hat{{{letter}}}" if label.has_hat else letter
        text = letter + f"_{{{label.subscript if label.subscript.isascii() else lower}}}" * bool(lower)
        text = f"${text}$"
    side = {"start": "[l]", "middle": "", "end": "[r]"}[label.anchor]
    return rf"\put({label.at[0]:.2f},{label.at[1]:.2f}){{\makebox(0,0){side}{{{text}}}}}"
