"""The symbols of LaTeX, amssymb and `page/formulas.tex`. A character's first name is the preferred one."""

import unicodedata

from cayley.formulas.boxes import Role, Symbol
from cayley.formulas.vocabulary.commands import parse_pairs

_NAMES_AND_CHARACTERS: dict[Role, str] = {
    "normal": """
    alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ varkappa ϰ
    lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ
    omega ω digamma ϝ Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω
    varGamma 𝛤 varDelta 𝛥 varTheta 𝛩 varLambda 𝛬 varXi 𝛯 varPi 𝛱 varSigma 𝛴 varUpsilon 𝛶 varPhi 𝛷 varPsi 𝛹 varOmega 𝛺
    aleph ℵ beth ℶ gimel ℷ daleth ℸ ell ℓ hbar ℏ hslash ℏ imath 𝚤 jmath 𝚥 wp ℘ Re ℜ Im ℑ mho ℧ eth ð Finv Ⅎ Game ⅁
    Bbbk 𝕜 infty ∞ partial ∂ nabla ∇ forall ∀ exists ∃ nexists ∄ emptyset ∅ varnothing ∅ complement ∁ neg ¬ lnot ¬
    top ⊤ bot ⊥ prime ′ backprime ‵ angle ∠ measuredangle ∡ sphericalangle ∢ surd √ flat ♭ natural ♮ sharp ♯
    square □ Box □ blacksquare ■ triangle △ triangledown ▽ blacktriangle ▲ blacktriangledown ▼ lozenge ◊ Diamond ◊
    blacklozenge ⧫ bigstar ★ clubsuit ♣ diamondsuit ♢ heartsuit ♡ spadesuit ♠ checkmark ✓ maltese ✠ circledS Ⓢ
    diagup ⟋ diagdown ⟍ S § P ¶ pounds £ vdots ⋮ vert | Vert ‖ | ‖ backslash \\ % % & & # # $ $ _ _
    """,
    "inner": "ldots … dots … dotsc … dotso … cdots ⋯ dotsb ⋯ dotsm ⋯ dotsi ⋯ ddots ⋱ iddots ⋰",
    "binary": """
    cdot ⋅ times × div ÷ pm ± mp ∓ ast ∗ star ⋆ circ ∘ bullet ∙ oplus ⊕ ominus ⊖ otimes ⊗ oslash ⊘ odot ⊙ cup ∪ cap ∩
    sqcup ⊔ sqcap ⊓ uplus ⊎ amalg ⨿ setminus ∖ smallsetminus ∖ wedge ∧ land ∧ vee ∨ lor ∨ dagger † ddagger ‡ wr ≀
    diamond ⋄ bigcirc ◯ bigtriangleup △ bigtriangledown ▽ triangleleft ◃ triangleright ▹ lhd ⊲ rhd ⊳ unlhd ⊴ unrhd ⊵
    dotplus ∔ Cap ⋒ Cup ⋓ barwedge ⊼ veebar ⊻ doublebarwedge ⩞ boxplus ⊞ boxminus ⊟ boxtimes ⊠ boxdot ⊡ intercal ⊺
    divideontimes ⋇ ltimes ⋉ rtimes ⋊ leftthreetimes ⋋ rightthreetimes ⋌ curlywedge ⋏ curlyvee ⋎ circleddash ⊝
    circledast ⊛ circledcirc ⊚ centerdot ⋅ lessdot ⋖ gtrdot ⋗ bmod mod
    """,
    "relation": """
    le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ leqslant ⩽ geqslant ⩾ leqq ≦ geqq ≧ ll ≪ gg ≫ lll ⋘ ggg ⋙ approx ≈ approxeq ≊ sim ∼
    simeq ≃ cong ≅ equiv ≡ propto ∝ varpropto ∝ asymp ≍ doteq ≐ doteqdot ≑ triangleq ≜ coloneqq ≔ eqqcolon ≕ prec ≺
    succ ≻ preceq ⪯ succeq ⪰ in ∈ notin ∉ ni ∋ owns ∋ subset ⊂ supset ⊃ subseteq ⊆ supseteq ⊇ subsetneq ⊊ supsetneq ⊋
    varsubsetneq ⊊ varsupsetneq ⊋ subseteqq ⫅ supseteqq ⫆ subsetneqq ⫋ supsetneqq ⫌ varsubsetneqq ⫋ varsupsetneqq ⫌
    Subset ⋐ Supset ⋑ sqsubset ⊏ sqsupset ⊐ sqsubseteq ⊑ sqsupseteq ⊒ mid ∣ nmid ∤ shortmid ∣ nshortmid ∤ parallel ∥
    nparallel ∦ shortparallel ∥ nshortparallel ∦ perp ⟂ vdash ⊢ dashv ⊣ models ⊧ vDash ⊨ Vdash ⊩ Vvdash ⊪ nvdash ⊬
    nvDash ⊭ nVdash ⊮ nVDash ⊯ smile ⌣ frown ⌢ smallsmile ⌣ smallfrown ⌢ bowtie ⋈ Join ⋈ therefore ∴ because ∵
    eqslantless ⪕ eqslantgtr ⪖ lesssim ≲ gtrsim ≳ lessapprox ⪅ gtrapprox ⪆ lessgtr ≶ gtrless ≷ lesseqgtr ⋚ gtreqless ⋛
    lesseqqgtr ⪋ gtreqqless ⪌ risingdotseq ≓ fallingdotseq ≒ backsim ∽ backsimeq ⋍ eqsim ≂ thicksim ∼ thickapprox ≈
    preccurlyeq ≼ succcurlyeq ≽ curlyeqprec ⋞ curlyeqsucc ⋟ precsim ≾ succsim ≿ precapprox ⪷ succapprox ⪸ eqcirc ≖
    circeq ≗ bumpeq ≏ Bumpeq ≎ between ≬ pitchfork ⋔ backepsilon ϶ vartriangle △ vartriangleleft ⊲ vartriangleright ⊳
    trianglelefteq ⊴ trianglerighteq ⊵ blacktriangleleft ◀ blacktriangleright ▶ nless ≮ ngtr ≯ nleq ≰ ngeq ≱
    nleqslant ⩽̸ ngeqslant ⩾̸ nleqq ≦̸ ngeqq ≧̸ lneq ⪇ gneq ⪈ lneqq ≨ gneqq ≩ lvertneqq ≨ gvertneqq ≩ lnsim ⋦ gnsim ⋧
    lnapprox ⪉ gnapprox ⪊ nprec ⊀ nsucc ⊁ npreceq ⋠ nsucceq ⋡ precneqq ⪵ succneqq ⪶ precnsim ⋨ succnsim ⋩
    precnapprox ⪹ succnapprox ⪺ nsim ≁ ncong ≇ nsubseteq ⊈ nsupseteq ⊉ nsubseteqq ⫅̸ nsupseteqq ⫆̸ ntriangleleft ⋪
    ntriangleright ⋫ ntrianglelefteq ⋬ ntrianglerighteq ⋭
    to → rightarrow → leftarrow ← gets ← leftrightarrow ↔ Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ mapsto ↦
    longrightarrow ⟶ longleftarrow ⟵ longleftrightarrow ⟷ Longrightarrow ⟹ Longleftarrow ⟸ Longleftrightarrow ⟺
    longmapsto ⟼ implies ⟹ impliedby ⟸ iff ⟺ uparrow ↑ downarrow ↓ updownarrow ↕ Uparrow ⇑ Downarrow ⇓ Updownarrow ⇕
    nearrow ↗ searrow ↘ swarrow ↙ nwarrow ↖ hookrightarrow ↪ hookleftarrow ↩ rightharpoonup ⇀ rightharpoondown ⇁
    leftharpoonup ↼ leftharpoondown ↽ rightleftharpoons ⇌ leftrightharpoons ⇋ upharpoonright ↾ restriction ↾
    upharpoonleft ↿ downharpoonright ⇂ downharpoonleft ⇃ rightsquigarrow ⇝ leadsto ⇝ leftrightsquigarrow ↭
    dashrightarrow ⇢ dashleftarrow ⇠ rightrightarrows ⇉ leftleftarrows ⇇ rightleftarrows ⇄ leftrightarrows ⇆
    upuparrows ⇈ downdownarrows ⇊ Rrightarrow ⇛ Lleftarrow ⇚ twoheadrightarrow ↠ twoheadleftarrow ↞ rightarrowtail ↣
    leftarrowtail ↢ looparrowright ↬ looparrowleft ↫ curvearrowright ↷ curvearrowleft ↶ circlearrowright ↻
    circlearrowleft ↺ Rsh ↱ Lsh ↰ multimap ⊸ nrightarrow ↛ nleftarrow ↚ nleftrightarrow ↮ nRightarrow ⇏ nLeftarrow ⇍
    nLeftrightarrow ⇎
    """,
    "opening": "{ { lbrace { lbrack [ langle ⟨ lfloor ⌊ lceil ⌈ lvert | lVert ‖ ulcorner ⌜ llcorner ⌞ llbracket ⟦",
    "closing": "} } rbrace } rbrack ] rangle ⟩ rfloor ⌋ rceil ⌉ rvert | rVert ‖ urcorner ⌝ lrcorner ⌟ rrbracket ⟧",
    "punctuation": "colon : cdotp ⋅ ldotp .",
    "large": """
    sum ∑ prod ∏ coprod ∐ bigcup ⋃ bigcap ⋂ bigvee ⋁ bigwedge ⋀ bigoplus ⨁ bigotimes ⨂ bigodot ⨀ biguplus ⨄ bigsqcup ⨆
    """,
    "integral": "int ∫ iint ∬ iiint ∭ iiiint ⨌ oint ∮ oiint ∯",
}
_WORDS: dict[Role, str] = {
    "function": "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp log ln lg dim ker deg arg hom",
    "limit": "lim limsup liminf det gcd min max sup inf Pr",
}
_KEYS: dict[Role, str] = {"binary": "+-*", "relation": "=<>:", "opening": "([", "closing": ")]!?"}
_KEYS |= {"punctuation": ",;", "normal": "./|@"}


def _symbol(name: str, text: str, role: Role) -> Symbol:
    is_letter = role == "normal" and (unicodedata.category(text[0])[0] == "L" or text == "∂")
    return Symbol(text, "letter" if is_letter else role, tex="\\" + name)


_ALL = [
    *(Symbol({"-": "−", "*": "∗"}.get(key, key), role, tex=key) for role, keys in _KEYS.items() for key in keys),
    *(_symbol(*pair, role) for role, listing in _NAMES_AND_CHARACTERS.items() for pair in parse_pairs(listing).items()),
    *(_symbol(x, x.replace("lim", "lim\u2009").strip(), role) for role, names in _WORDS.items() for x in names.split()),
]
SYMBOLS = {symbol.tex: symbol for symbol in _ALL}
BY_CHARACTER = {symbol.text: symbol for symbol in reversed(_ALL)}

DELIMITERS = {tex: symbol for tex, symbol in SYMBOLS.items() if symbol.text in set("()[]{}⟨⟩⌊⌋⌈⌉|‖/\\↑↓↕⇑⇓⇕")} | {
    ".": Symbol("", "normal", tex="."),
    "<": SYMBOLS[r"\langle"],
    ">": SYMBOLS[r"\rangle"],
    r"\mid": SYMBOLS["|"],
    r"\parallel": SYMBOLS[r"\|"],
}


def delimiters_of(brackets: str) -> list[Symbol]:
    """Return the delimiters for characters such as "[]" or "{.", where the full stop is the invisible delimiter."""
    return [DELIMITERS[r"\|" if character == "‖" else BY_CHARACTER[character].tex] for character in brackets]
