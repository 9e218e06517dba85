"""The basic commands, which every writer knows. The parser reads all other commands in terms of these."""


def parse_pairs(listing: str) -> dict[str, str]:
    """Return a dictionary from a listing of keys and values that alternate."""
    entries = listing.split()
    return dict(zip(entries[::2], entries[1::2], strict=True))


ACCENTS = parse_pairs(
    "hat \u0302 widehat \u0302 tilde \u0303 widetilde \u0303 bar \u0304 dot \u0307 ddot \u0308 dddot \u20db"
    " ddddot \u20dc vec \u20d7 check \u030c breve \u0306 acute \u0301 grave \u0300 mathring \u030a"
)
# These combining characters may be typed after a letter, and are those that a name can have.
ACCENT_NAMES = {ACCENTS[name]: name for name in ("hat", "tilde", "bar", "dot", "ddot", "vec")}
ARROWS = parse_pairs(
    "xrightarrow → xleftarrow ← xleftrightarrow ↔ xRightarrow ⇒ xLeftarrow ⇐ xLeftrightarrow ⇔ xmapsto ↦"
)
ARROWS_OVER = parse_pairs("overrightarrow → overleftarrow ← overleftrightarrow ↔")
ARROWS_UNDER = parse_pairs("underrightarrow → underleftarrow ← underleftrightarrow ↔")
FACES = parse_pairs(
    "mathrm upright mathbf bold mathit italic mathsf sans mathtt mono mathcal script mathpzc script"
    " mathscr roundhand mathbb double mathbbm double mathfrak fraktur mathnormal normal"
)
ROLES = parse_pairs(
    "mathord normal mathbin binary mathrel relation mathopen opening mathclose closing mathpunct punctuation"
    " mathinner inner mathop limit operatorname function operatorname* limit"
)
_ONE_ARGUMENT = """
    sqrt boldsymbol overline underline overbrace underbrace boxed cancel bcancel xcancel
    phantom hphantom vphantom smash mathclap mathllap mathrlap
"""
_TWO_ARGUMENTS = "frac dfrac tfrac binom dbinom tbinom overset underset cancelto"
ARGUMENTS = {
    **dict.fromkeys([*ACCENTS, *ARROWS, *ARROWS_OVER, *ARROWS_UNDER, *FACES, *ROLES, *_ONE_ARGUMENT.split()], 1),
    **dict.fromkeys(_TWO_ARGUMENTS.split(), 2),
}
# The first argument of these is a label in script style.
WITH_LABEL = {"overset", "underset", "cancelto", *ARROWS}

DELIMITER_SIZES = {
    f"\\{name}{side}": (ems, role)
    for name, ems in (("big", 1.2), ("Big", 1.8), ("bigg", 2.4), ("Bigg", 3.0))
    for side, role in (("", "normal"), ("l", "opening"), ("r", "closing"), ("m", "relation"))
}
SPACES = {r"\,": 3, r"\:": 4, r"\;": 5, r"\!": -3, "\\ ": 6, "~": 6, r"\enspace": 9, r"\quad": 18, r"\qquad": 36}
LENGTHS = (r"\hspace", r"\mspace", r"\kern", r"\mkern", r"\hskip", r"\mskip")
STYLES = (r"\displaystyle", r"\textstyle", r"\scriptstyle", r"\scriptscriptstyle")
FACE_SWITCHES = parse_pairs(r"\rm mathrm \bf mathbf \it mathit \sf mathsf \tt mathtt \cal mathcal \mit mathnormal")
INFIXES = (r"\over", r"\choose", r"\atop", r"\brace", r"\brack")
TEXTS = parse_pairs(
    r"""
    \text text \mbox text \hbox text \textrm text \textnormal text \textup text \textbf textbf \textit textit
    \emph textit \textsl textit \textsf textsf \texttt texttt
    """
)
TEXT_FACES = {"textsf": "sans", "texttt": "mono"}

# These are the delimiters of LaTeX's own environments. A full stop stands for none.
BRACKETS = parse_pairs("pmatrix () bmatrix [] Bmatrix {} vmatrix || Vmatrix ‖‖ cases {.")
SMALL_ENVIRONMENTS = ("smallmatrix", "subarray")
ALIGNED = ("aligned", "alignedat")
