"""The author's images as figures."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from urllib.parse import unquote

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import counted, descendants, div, has_class, node, plain, words
from cayley.reading.author.labels import Labels, Place
from cayley.reading.prose.questions import length_in_points
from cayley.reading.text.source import Text
from cayley.writers.engines.errors import excerpt_warning
from cayley.writers.images import read_image

TEXT_WIDTH = 470
_SUFFIXES = (".pdf", ".png", ".jpg", ".jpeg", ".svg")


@dataclass
class Pictures:
    word: str
    labels: Labels
    images: dict[str, bytes] = field(default_factory=dict)
    places: dict[str, Text] = field(default_factory=dict)

    def figure(self, image: Node, place: Place) -> Node:
        """One without a caption and a label has no number. Pandoc calls every image from LaTeX "image"."""
        (label, _, options), caption, (address, _) = image["c"]
        start = max(place.text.value.find(address), 0)
        file, typed = place.file, unquote(address)
        name = place.text.slice(start, start + len(address)).with_value(_with_suffix(typed, place))
        path = file.course.images[file.path, typed] = file.course.resolve_file(file.images.get(typed, name), file.path)
        key, self.images[key] = read_image(path, name)
        self.places.setdefault(key, name)
        caption = [] if caption == words("image") else caption
        description = words(dict(options).get("fig-alt") or plain(caption) or PurePosixPath(name.value).stem)
        blocks = [node("Para", description), *self._caption(caption, label, place)]
        return div(["figure"], blocks, image=key, **_size(dict(options), place))

    def captioned(self, environment: Node, place: Place) -> list[Node]:
        """The caption of LaTeX's figure goes to its last image."""
        (label, _, _), (_, caption), blocks = environment["c"]
        inlines = [inline for block in caption if block["t"] in ("Plain", "Para") for inline in block["c"]]
        figures = [item for item in descendants(blocks) if has_class(item, "Div", "figure")]
        if not figures or figures[-1]["c"][1][1:]:
            return [*blocks, div(["captioned"], self._caption(inlines, label, place))]
        description = node("Para", words(plain(inlines))) if inlines else figures[-1]["c"][1][0]
        figures[-1]["c"][1] = [description, *self._caption(inlines, label, place)]
        return list(blocks)

    def _caption(self, inlines: list[Node], label: str, place: Place) -> list[Node]:
        if not (inlines or label):
            return []
        lead = node("Strong", [*counted(self.word, "figure"), node("Str", ".")])
        return [node("Para", [lead, {"t": "Space"}, *inlines, *([self.labels.label(label, place)] if label else [])])]


def _with_suffix(name: str, place: Place) -> str:
    """LaTeX lets one leave it out."""
    folder = place.file.path.parent
    is_simple = re.fullmatch(r"(?:\.\.?/){0,9}[\w -]{1,100}(?:/[\w -]{1,100}){0,9}", name)
    is_plain = is_simple and (folder / name).resolve().is_relative_to(place.file.course.root)
    return next((name + end for end in _SUFFIXES if is_plain and (folder / (name + end)).is_file()), name)


def _size(options: dict[str, str], place: Place) -> dict[str, str]:
    """The width in points, or else the height, or else the scale."""
    for key in (key for key in ("width", "height", "scale") if key in options):
        typed = options[key].strip()
        share = re.fullmatch(r"(\d{0,3}\.?\d{1,4})?\s*(%|\\(?:text|line|column)width|)", typed)
        number = float(share[1] or 1) if share else 0
        if key == "scale" or not share:
            size = number if share else length_in_points(typed)
        else:
            size = number * {"%": TEXT_WIDTH / 100, "": 0.75}.get(share[2], TEXT_WIDTH)
        if size and size >= 0.01:
            return {key: f"{min(size, TEXT_WIDTH):.2f}"}
        excerpt_warning(place.text, typed, f"this {key} is ignored; expected one such as 50% or 6cm")
    return {}
