"""The reader that turns the author's images into figures with captions and sizes."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from urllib.parse import unquote

from cayley.pandoc.ast import Figure, Image, Node, Para, Space, Str, Strong
from cayley.pandoc.tree import counter_label, descendants, div, inlines_of, is_div, plain_text, to_inlines
from cayley.reading.author.diagnostics import warn_at_excerpt
from cayley.reading.author.images import read_image
from cayley.reading.author.labels import Labels, Origin
from cayley.reading.prose.questions import length_in_points
from cayley.reading.text.source import Text

TEXT_WIDTH = 470
_SUFFIXES = (".pdf", ".png", ".jpg", ".jpeg", ".svg")


@dataclass
class FigureReader:
    """The reader of one document's figures. It keeps each image, and the text that names its file, under one key."""

    word: str
    labels: Labels
    images: dict[str, bytes] = field(default_factory=dict)
    sources: dict[str, Text] = field(default_factory=dict)

    def read(self, image: Image, origin: Origin) -> Node:
        """Return the figure for an image. It has a number only if it has a caption or a label."""
        start = max(origin.text.value.find(image.url), 0)
        file, typed = origin.file, unquote(image.url)
        name = origin.text.slice(start, start + len(image.url)).with_value(_add_suffix(typed, origin))
        path = file.course.images[file.path, typed] = file.course.resolve_file(file.images.get(typed, name), file.path)
        key, self.images[key] = read_image(path, name)
        self.sources.setdefault(key, name)
        # Pandoc gives every image from LaTeX the caption "image".
        caption = [] if image.content == [Str("image")] else image.content
        description = to_inlines(image.attr.get("fig-alt") or plain_text(caption) or PurePosixPath(name.value).stem)
        blocks = [Para(description), *self._caption(caption, image.attr.identifier, origin)]
        return div(["figure"], blocks, image=key, **_size(dict(image.attr.pairs), origin))

    def attach_caption(self, environment: Figure, origin: Origin) -> list[Node]:
        """Give the caption of a LaTeX figure environment to its last image."""
        inlines = inlines_of(*environment.caption)
        caption = self._caption(inlines, environment.attr.identifier, origin)
        figures = [node for node in descendants(environment.content) if is_div(node, "figure")]
        if not figures or figures[-1].content[1:]:
            return [*environment.content, div(["captioned"], caption)]
        figures[-1].content = [Para(to_inlines(plain_text(inlines))) if inlines else figures[-1].content[0], *caption]
        return environment.content

    def _caption(self, inlines: list[Node], label: str, origin: Origin) -> list[Node]:
        if not (inlines or label):
            return []
        lead = Strong([*counter_label(self.word, "figure"), Str(".")])
        return [Para([lead, Space(), *inlines, *([self.labels.label(label, origin)] if label else [])])]


def _add_suffix(name: str, origin: Origin) -> str:
    """Complete a file name whose suffix was left out, as LaTeX allows."""
    folder = origin.file.path.parent
    is_simple = re.fullmatch(r"(?:\.\.?/){0,9}[\w -]{1,100}(?:/[\w -]{1,100}){0,9}", name)
    is_safe = is_simple and (folder / name).resolve().is_relative_to(origin.file.course.root)
    return next((name + suffix for suffix in _SUFFIXES if is_safe and (folder / (name + suffix)).is_file()), name)


def _size(options: dict[str, str], origin: Origin) -> dict[str, str]:
    """Return the width in points, or else the height in points, or else the scale."""
    for key in (key for key in ("width", "height", "scale") if key in options):
        typed = options[key].strip()
        relative = re.fullmatch(r"(\d{0,3}\.?\d{1,4})?\s*(%|\\(?:text|line|column)width|)", typed)
        number = float(relative[1] or 1) if relative else 0
        if key == "scale" or not relative:
            size = number if relative else length_in_points(typed)
        else:
            size = number * {"%": TEXT_WIDTH / 100, "": 0.75}.get(relative[2], TEXT_WIDTH)
        if size and size >= 0.01:
            return {key: f"{min(size, TEXT_WIDTH):.2f}"}
        warn_at_excerpt(origin.text, typed, f"this {key} is ignored; expected one such as 50% or 6cm")
    return {}
