"""Expand shorthands and Unicode characters into the commands that the parser knows."""

import re
import unicodedata

from cayley.formulas.errors import FormulaError
from cayley.formulas.parser.tokens import TexTokens, tokenise
from cayley.formulas.vocabulary.commands import ACCENT_NAMES
from cayley.formulas.vocabulary.shorthands import DERIVATIVES, IGNORED, SHORTHANDS
from cayley.formulas.vocabulary.symbols import BY_CHARACTER
from cayley.formulas.vocabulary.units import QUANTITIES, quantity_to_tex

CHARACTERS = {"·": r"\cdot", "•": r"\bullet", "°": r"\degree", "µ": r"\mu", "∆": r"\Delta", "–": "-", "‐": "-"}
CHARACTERS |= {"′": "'", "’": "'", "″": "''", "‴": "'''", "∶": ":", "⊥": r"\perp", "ℎ": "h", "\u00a0": "~"}
CHARACTERS |= {"\u2009": r"\,", "\u202f": r"\,", "\u2002": r"\enspace", "\u2003": r"\quad", "\u200b": ""}
CHARACTERS |= {'"': r'\text{"}', "`": r"\text{‘}", "℃": r"\degree\mathrm{C}"}
CHARACTERS |= {greek: rf"\mathrm{{{latin}}}" for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)}
CHARACTERS |= {"ο": "o"}
# The keys are words in the Unicode name of a letter.
_FACES = {"DOUBLE-STRUCK": "mathbb", "SCRIPT": "mathcal", "FRAKTUR": "mathfrak", "BLACK-LETTER": "mathfrak"}
_FACES |= {"SANS-SERIF": "mathsf", "MONOSPACE": "mathtt", "ITALIC": "mathnormal", "BOLD": "mathbf"}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def expand_next(tokens: TexTokens) -> list[str] | None:
    """If a shorthand comes next, take it with its arguments and return its expansion."""
    token = tokens.peek()
    if token in SHORTHANDS:
        return _shorthand(tokens.take(), tokens)
    if token in IGNORED:
        tokens.take()
        return []
    if token in DERIVATIVES:
        return tokenise(_derivative(tokens.take(), tokens))
    if token in QUANTITIES:
        return tokenise(_quantity(tokens.take(), tokens))
    if _script_sign(token):
        return tokenise(_script(tokens))
    if len(token) == 1 and (tex := _character(token)) is not None:
        tokens.take()
        return tokenise(tex)
    return None


def _shorthand(command: str, tokens: TexTokens) -> list[str]:
    pieces = re.split("#([1-9])", SHORTHANDS[command])
    if command in (r"\abs", r"\norm"):
        tokens.accept("*")
    if command == r"\textcolor" and (model := tokens.option(command)):
        pieces[0] = rf"{{\color[{''.join(model)}]{{"
    arguments = [tokens.argument(command) for _ in set(pieces[1::2])]
    return [
        token for k, piece in enumerate(pieces) for token in (arguments[int(piece) - 1] if k % 2 else tokenise(piece))
    ]


def _derivative(command: str, tokens: TexTokens) -> str:
    """Expand a derivative of the package physics. The function may be left out, and a mixed one has two variables."""
    d, order = DERIVATIVES[command], "".join(tokens.option(command) or [])
    power = f"^{{{order}}}" * bool(order)
    if command == r"\dd":
        return r"\," * tokens.is_next("{") + d + power
    has_slash = tokens.accept("*")
    arguments = ["".join(tokens.argument(command))]
    while len(arguments) < (3 if command == r"\pdv" and not order else 2) and tokens.is_next("{"):
        arguments.append("".join(tokens.argument(command)))
    function, *variables = arguments if len(arguments) > 1 else ["", *arguments]
    above = f"{d}{'^2' if len(variables) == 2 else power} {function}"
    below = r"\,".join(f"{d}{{{variable}}}{power}" for variable in variables)
    return f"{{{above}/{below}}}" if has_slash else rf"\frac{{{above}}}{{{below}}}"


def _quantity(command: str, tokens: TexTokens) -> str:
    option = "".join(tokens.option(command) or [])
    if not re.fullmatch(r"(\s*per-mode\s*=[\s\w-]*)?", option):
        raise FormulaError(command, f"{command} takes no option here but per-mode")
    return quantity_to_tex(command, [tokens.argument(command) for _ in QUANTITIES[command]])


def _script_sign(token: str) -> str:
    """Return ^ for a character such as ², _ for one such as ₂, and otherwise nothing."""
    return _SCRIPTS.get(unicodedata.decomposition(token).partition(" ")[0], "") if len(token) == 1 else ""


def _script(tokens: TexTokens) -> str:
    sign, characters = _script_sign(tokens.peek()), ""
    while _script_sign(tokens.peek()) == sign:
        characters += tokens.take()
    return f"{sign}{{{unicodedata.normalize('NFKC', characters)}}}"


def _character(character: str) -> str | None:
    if character in CHARACTERS or character.isascii():
        return CHARACTERS.get(character)
    if character in BY_CHARACTER:
        return BY_CHARACTER[character].tex
    kind, name = unicodedata.decomposition(character).partition(" ")[0], unicodedata.name(character, "")
    plain, (base, *marks) = unicodedata.normalize("NFKC", character), list(unicodedata.normalize("NFD", character))
    if kind == "<font>" and (face := next((face for word, face in _FACES.items() if word in name), None)):
        is_bold = "BOLD" in name and (face != "mathbf" or not plain.isascii())
        return rf"\boldsymbol{{\{face}{{{plain}}}}}" if is_bold else rf"\{face}{{{plain}}}"
    if kind == "<fraction>":
        return r"\tfrac{" + plain.replace("⁄", "}{") + "}"
    if marks == ["\u0338"]:
        return rf"\not {base}"
    return rf"\{ACCENT_NAMES[marks[0]]}{{{base}}}" if len(marks) == 1 and marks[0] in ACCENT_NAMES else None
