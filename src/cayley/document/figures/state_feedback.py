"""Draw the block diagram of state feedback, with or without an observer."""

from cayley.document.figures.drawing import Drawing, Label, Point


def feedback_diagram(plant: str, observer: str | None, gain: str | None, *, plus: bool) -> Drawing:
    """Draw the loop. The arguments label the blocks, and a block whose label is None is omitted."""
    drawing, top, low = Drawing(330, 112), 88.0, 28.0

    def block(left: float, y: float, width: float, label: Label) -> None:
        drawing.box(left, y - 15, left + width, y + 15)
        drawing.labels.append(label)

    def signal(at: Point, letter: str, *, has_hat: bool = False) -> None:
        drawing.labels.append(Label(at, letter, is_symbol=True, has_hat=has_hat))

    block(170, top, 80, Label((210, top), plant))
    drawing.arrow((250, top), (320, top))
    signal((310, top + 9), "y")
    drawing.arrow((66 if gain else 10, top), (170, top))
    signal((100, top + 9), "u")
    if gain:
        drawing.arrow((10, top), (54, top))
        drawing.circle((60, top), 6)
        signal((18, top + 9), "v")
        drawing.labels += [Label((47, top + 9), "+"), Label((69, top - 14), "+" if plus else "−")]
        block(84, low, 36, Label((102, low), gain, is_symbol=True))
        drawing.arrow((84, low), (60, low), (60, top - 6))
    if not observer:
        drawing.arrow((210, top - 15), (210, low), (120, low))
        signal((165, low + 9), "x")
        return drawing
    block(170, low, 80, Label((210, low), observer))
    for x, route in ((140.0, ((140, 58), (210, 58), (210, low + 15))), (285.0, ((285, low), (250, low)))):
        drawing.circle((x, top), 1.5, fill=0.0)
        drawing.arrow((x, top), *route)
    drawing.arrow((170, low), (120, low))
    signal((147, low + 9), "x", has_hat=True)
    return drawing
