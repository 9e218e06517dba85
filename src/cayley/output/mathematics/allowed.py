"""The author's mathematics. Only commands that every output keeps, and that can read or run nothing, get through."""

import re

from cayley.output import pandoc
from cayley.output.tree import node
from cayley.reading.text.source import Text

MAX_FORMULA = 20_000
_COMMANDS = frozenset(
    """
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi varpi rho varrho
    sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega
    frac dfrac tfrac binom sqrt sum prod int iint iiint oint lim limsup liminf limits nolimits bigcup bigcap bigoplus
    sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp log ln det dim ker deg gcd min max sup inf arg
    Re Im Pr mod bmod pmod operatorname left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr
    langle rangle lvert rvert lVert rVert vert Vert lfloor rfloor lceil rceil lbrace rbrace backslash
    cdot times div pm mp ast star circ bullet oplus ominus otimes odot cup cap setminus wedge vee land lor neg dagger
    le leq ge geq leqslant geqslant ne neq ll gg approx sim simeq cong equiv propto prec succ preceq succeq triangleq
    in notin ni subset supset subseteq supseteq subsetneq mid nmid parallel perp not colon top bot
    to gets mapsto rightarrow leftarrow leftrightarrow Rightarrow Leftarrow Leftrightarrow longrightarrow longleftarrow
    longleftrightarrow Longrightarrow Longleftarrow Longleftrightarrow longmapsto implies impliedby iff
    uparrow downarrow infty partial nabla forall exists emptyset varnothing ell hbar prime angle square
    therefore imath jmath
    dots ldots cdots vdots ddots dotsb dotsc quad qquad hat widehat bar overline underline tilde widetilde dot ddot
    dddot vec check breve overbrace underbrace overset underset stackrel substack boxed displaystyle textstyle
    text textrm textbf textit texttt mbox mathrm mathbf mathit mathsf mathtt mathcal mathbb mathfrak boldsymbol
    begin end hline
    """.split()  # noqa: SIM905
)
_ENVIRONMENTS = frozenset("aligned gathered split cases array matrix bmatrix pmatrix vmatrix Vmatrix Bmatrix".split())  # noqa: SIM905
_OUTER = {"align": "aligned", "gather": "gathered", "equation": None}


class FormulaError(Exception):
    """`excerpt` is the piece of the formula that is at fault."""

    def __init__(self, excerpt: str, message: str) -> None:
        super().__init__(message)
        self.excerpt = excerpt


def read_formula(source: str) -> str:
    """The TeX that the writers get. It is empty if the formula is."""
    tex = _in_display(source)
    if len(tex) > MAX_FORMULA:
        raise FormulaError(
            "$", f"with its macros written out, a formula passes the limit of {MAX_FORMULA:,} characters"
        )
    if found := _forbidden(tex):
        raise FormulaError(found, f"found {found}, which is not among the commands that every output can show")
    return tex


def _in_display(tex: str) -> str:
    """Environments that make a display of their own become those that stand inside one; vmatrix breaks Typst.

    \\mathop is what pandoc makes of a \\DeclareMathOperator.
    """
    for outer, inner in _OUTER.items():
        tex = re.sub(rf"\\(begin|end)\{{{outer}\*?\}}", rf"\\\1{{{inner}}}" if inner else "", tex)
    for name, bar in (("vmatrix", "|"), ("Vmatrix", r"\|")):
        tex = tex.replace(rf"\begin{{{name}}}", rf"\left{bar}\begin{{matrix}}")
        tex = tex.replace(rf"\end{{{name}}}", rf"\end{{matrix}}\right{bar}")
    tex = re.sub(r"\\mathop\{\\mathrm\{([^{}]*)\}\}(\\nolimits)?", r"\\operatorname{\1}", tex)
    return re.sub(r"(?<!\\)\\(!|nonumber|notag)", "", tex).strip()


def _forbidden(tex: str) -> str | None:
    """The first thing in it that is not allowed."""
    for text in re.finditer(r"\\(?:text\w*|mbox)\s*\{([^{}]*)\}", tex):
        if sign := re.search(r"(?<!\\)[_^&]", re.sub(r"\$[^$]*\$", "", text[1])):
            return f"{sign[0]} within \\text"
    for match in re.finditer(r"\^\^|\\begin\s*\{([^}]*)\}|\\([A-Za-z]+)|\\.|[#%]", tex, re.S):
        if match[0] in ("^^", "#", "%", r"\(", r"\)", r"\[", r"\]"):
            return match[0]
        if (match[1] is not None and match[1] not in _ENVIRONMENTS) or (match[2] and match[2] not in _COMMANDS):
            return match[0]
    return None


def malformed(formulas: list[str]) -> list[str]:
    """Those that pandoc cannot parse, which it would print as source."""
    if not formulas:
        return []
    blocks = [node("Para", [node("Math", [{"t": "InlineMath"}, tex])]) for tex in formulas]
    paragraphs = pandoc.write(blocks, "html", "--mathml", strict=False).split("<p>")[1:]
    return [tex for tex, html in zip(formulas, paragraphs, strict=True) if not html.startswith("<math")]


def check_macros(text: Text) -> None:
    """Refuses macros that call themselves, or that would grow past a limit, before pandoc expands them."""
    definitions = list(
        re.finditer(
            r"\\(?:(?:re)?newcommand|providecommand|[gex]?def)\*?\s*\{?(\\[A-Za-z]+)\}?([^\n]*?)(?=\\(?:re)?newcommand|\n|$)",
            text.value,
        )
    )
    bodies = {found[1]: found for found in definitions}
    sizes: dict[str, float] = {}

    def size(name: str, depth: int) -> float:
        if name not in sizes:
            body = bodies[name][2].partition("$")[0]
            calls = [call for call in re.findall(r"\\[A-Za-z]+", body) if call in bodies]
            sizes[name] = float("inf")
            sizes[name] = len(body) + sum(size(call, depth + 1) for call in calls) if depth < 20 else float("inf")
        return sizes[name]

    for name, found in bodies.items():
        if size(name, 0) > 20_000:
            raise text.error(
                f"{name} calls itself, or written out passes the limit of 20,000 characters", found.start()
            )
