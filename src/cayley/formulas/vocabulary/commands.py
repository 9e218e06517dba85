"""The commands that build something. Every writer knows these; the others are read as one of them."""


def _pairs(listing: str) -> dict[str, str]:
    entries = listing.split()
    return dict(zip(entries[::2], entries[1::2], strict=True))


ACCENTS = _pairs(
    "hat \u0302 widehat \u0302 tilde \u0303 widetilde \u0303 bar \u0304 dot \u0307 ddot \u0308 dddot \u20db"
    " ddddot \u20dc vec \u20d7 check \u030c breve \u0306 acute \u0301 grave \u0300 mathring \u030a"
)
ARROWS = _pairs("xrightarrow → xleftarrow ← xleftrightarrow ↔ xRightarrow ⇒ xLeftarrow ⇐ xLeftrightarrow ⇔ xmapsto ↦")
ARROWS_OVER = _pairs("overrightarrow → overleftarrow ← overleftrightarrow ↔")
ARROWS_UNDER = _pairs("underrightarrow → underleftarrow ← underleftrightarrow ↔")
FACES = _pairs(
    "mathrm upright mathbf bold mathit italic mathsf sans mathtt mono mathcal calligraphic mathpzc calligraphic"
    " mathscr script mathbb double mathbbm double mathfrak fraktur mathnormal normal"
)
ROLES = _pairs(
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

SIZES = {
    f"\\{name}{side}": (ems, role)
    for name, ems in (("big", 1.2), ("Big", 1.8), ("bigg", 2.4), ("Bigg", 3.0))
    for side, role in (("", "normal"), ("l", "opening"), ("r", "closing"), ("m", "relation"))
}
SPACES = {r"\,": 3, r"\:": 4, r"\;": 5, r"\!": -3, "\\ ": 6, "~": 6, r"\enspace": 9, r"\quad": 18, r"\qquad": 36}
LENGTHS = (r"\hspace", r"\mspace", r"\kern", r"\mkern", r"\hskip", r"\mskip")
STYLES = (r"\displaystyle", r"\textstyle", r"\scriptstyle", r"\scriptscriptstyle")
FACE_SWITCHES = _pairs(r"\rm mathrm \bf mathbf \it mathit \sf mathsf \tt mathtt \cal mathcal \mit mathnormal")
INFIXES = (r"\over", r"\choose", r"\atop", r"\brace", r"\brack")
TEXTS = _pairs(
    r"""
    \text text \mbox text \hbox text \textrm text \textnormal text \textup text \textbf textbf \textit textit
    \emph textit \textsl textit \textsf textsf \texttt texttt
    """
)

# The delimiters that LaTeX's own environments have.
BRACKETS = {
    "pmatrix": ("(", ")"),
    "bmatrix": ("[", "]"),
    "Bmatrix": (r"\{", r"\}"),
    "vmatrix": ("|", "|"),
    "Vmatrix": (r"\|", r"\|"),
    "cases": (r"\{", "."),
}
ALIGNED = ("aligned", "alignedat")
