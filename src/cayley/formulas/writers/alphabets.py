"""Map letters to Unicode's mathematical alphabets, since MathML Core has no faces but italic and upright."""

import unicodedata
from functools import cache

_NAMES = {
    "bold": "BOLD",
    "italic": "ITALIC",
    "sans": "SANS-SERIF",
    "mono": "MONOSPACE",
    "script": "SCRIPT",
    "roundhand": "SCRIPT",
    "double": "DOUBLE-STRUCK",
    "fraktur": "FRAKTUR",
}
_VARIANTS = {"ϵ": "EPSILON SYMBOL", "∂": "PARTIAL DIFFERENTIAL"}


def in_face(text: str, face: str, *, is_bold: bool) -> str:
    name = _NAMES.get(face, "")
    names = (f"BOLD {name}".strip(), f"{name} BOLD", name, "BOLD") if is_bold else (name,)
    return "".join(_letter(letter, names) for letter in text) if any(names) else text


@cache
def _letter(letter: str, faces: tuple[str, ...]) -> str:
    """Return the letter in the first face that has it. A few predate their alphabets, and have shorter names."""
    words = unicodedata.name(letter, "").split()
    own = _VARIANTS.get(letter) or " ".join(word for word in words if word not in ("LATIN", "GREEK", "LETTER"))
    for face in faces:
        for name in (f"MATHEMATICAL {face} {own}", f"{face.replace('FRAKTUR', 'BLACK-LETTER')} {own}"):
            try:
                return unicodedata.lookup(name)
            except KeyError:
                continue
    return "ℎ" if (letter, faces) == ("h", ("ITALIC",)) else letter
