"""The aliases and macros, which the parser expands."""

from cayley.formulas.vocabulary.commands import parse_pairs

_ALIASES = r"""
    \bm \boldsymbol  \pmb \boldsymbol  \bold \mathbf  \Bbb \mathbb  \mathds \mathbb  \frak \mathfrak  \mathup \mathrm
    \cfrac \dfrac  \lt <  \gt >  \hdots \ldots  \coloneq \coloneqq  \eqcolon \eqqcolon  \dag \dagger  \ddag \ddagger
    \thinspace \,  \medspace \:  \thickspace \;  \negthinspace \!  \> \:  \enskip \enspace  \nobreakspace ~  \space ~
    \cr \\  \newline \\  \hdashline \hline  \omicron o  \Doteq \doteqdot  \llless \lll  \gggtr \ggg  \doublecap \Cap
    \doublecup \Cup  \lparen (  \rparen )  \adots \iddots  \widecheck \check  \intop \int  \smallint \int  \vb \mathbf
    \textbackslash \backslash  \textellipsis \ldots  \textmu \mu  \qed \square
"""
ALIASES = parse_pairs(_ALIASES)

_FUNCTIONS = "tr Tr rank diag sgn sech csch arccot arcsec arccsc erf Res"
# As in a TeX macro, #1 is the first argument.
SHORTHANDS = {
    r"\stackrel": r"\mathrel{\overset{#1}{#2}}",
    r"\pmod": r"\;\;(\mathrm{mod}\;{#1})",
    r"\pod": r"\;\;({#1})",
    r"\mod": r"\;\;\mathrm{mod}\;",
    r"\degree": r"{{}^\circ}",
    r"\textdegree": r"{{}^\circ}",
    r"\^": r"\text{\textasciicircum}",
    r"\mathstrut": r"\vphantom{(}",
    r"\strut": r"\vphantom{\big(}",
    r"\negmedspace": r"\mspace{-4mu}",
    r"\negthickspace": r"\mspace{-5mu}",
    r"\idotsint": r"\int\cdots\int",
    r"\varlimsup": r"\mathop{\overline{\mathrm{lim}}}",
    r"\varliminf": r"\mathop{\underline{\mathrm{lim}}}",
    r"\argmin": r"\operatorname*{arg\,min}",
    r"\argmax": r"\operatorname*{arg\,max}",
    r"\sideset": r"\mathop{{\vphantom{#3}}#1{#3}#2}",
    r"\prescript": r"{}^{#1}_{#2}{#3}",
    r"\nicefrac": r"{{}^{#1}\!/_{#2}}",
    r"\sfrac": r"{{}^{#1}\!/_{#2}}",
    r"\ensuremath": "{#1}",
    r"\textcolor": r"{\color{#1}#2}",
    r"\fbox": r"\boxed{\text{#1}}",
    r"\clap": r"\mathclap{\text{#1}}",
    r"\llap": r"\mathllap{\text{#1}}",
    r"\rlap": r"\mathrlap{\text{#1}}",
    r"\substack": r"\begin{subarray}{c}#1\end{subarray}",
    r"\matrix": r"\begin{matrix}#1\end{matrix}",
    r"\pmatrix": r"\begin{pmatrix}#1\end{pmatrix}",
    r"\cases": r"\begin{cases}#1\end{cases}",
    r"\eqalign": r"\begin{aligned}#1\end{aligned}",
    r"\displaylines": r"\begin{gathered}#1\end{gathered}",
    r"\abs": r"\left\lvert#1\right\rvert",
    r"\norm": r"\left\lVert#1\right\rVert",
    r"\bra": r"\left\langle#1\right|",
    r"\ket": r"\left|#1\right\rangle",
    r"\expval": r"\left\langle#1\right\rangle",
    r"\comm": r"\left[#1,#2\right]",
    r"\grad": r"\boldsymbol{\nabla}",
    r"\curl": r"\boldsymbol{\nabla}\times",
    r"\laplacian": r"\nabla^2",
    r"\cross": r"\times",
    **{"\\" + name: rf"\operatorname{{{name}}}" for name in _FUNCTIONS.split()},
}
DERIVATIVES = {r"\dd": r"\mathrm{d}", r"\dv": r"\mathrm{d}", r"\pdv": r"\partial "}
# These only say where lines may break or how they are numbered, and print nothing.
_IGNORED = r"\nonumber \notag \allowbreak \nobreak \displaybreak \relax \protect \/ \- \qedhere"
IGNORED = _IGNORED.split()
