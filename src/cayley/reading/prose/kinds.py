"""Classify a block by its name, in the spellings of pandoc, Quarto, MyST and LaTeX."""

import re
from difflib import get_close_matches

# Each kind maps to its abbreviations, of which the first is Quarto's.
_THEOREMS = {
    "theorem": "thm theo",
    "lemma": "lem",
    "corollary": "cor coro",
    "proposition": "prp prop",
    "conjecture": "cnj conj",
    "definition": "def defn dfn defi",
    "example": "exm ex exmp",
    "remark": "rem rmk",
    "assumption": "",
    "claim": "",
    "fact": "",
    "observation": "",
}
_PROBLEMS = {"problem": "prb prob", "exercise": "exr exer", "question": ""}
_OTHERS = {"proof": "prf pf", "part": "", "hint": "", "note": "", "tip": "", "warning": "", "important": "caution"}
THEOREM_KINDS, PROBLEM_KINDS = tuple(_THEOREMS), tuple(_PROBLEMS)
_KINDS = {name: kind for kind, names in (_THEOREMS | _PROBLEMS | _OTHERS).items() for name in (kind, *names.split())}
# These blocks only lay out their content, which is printed as plain text.
_PLAIN = frozenset({"center", "centre", "columns", "column", "small", "document"})

SOLUTION_WORDS = (
    "solutions?|(?:muster)?l(?:ö|oe|o)sung(?:en)?|soluci[oó]n(?:es)?|soluzion[ei]|solu[cç][aã]o|corrig[eé]|oplossing|"
    "rozwi[aą]zani[ae]|решени[ея]|çözüm|解答"
)
ANSWER_WORDS = "answers?|antwort(?:en)?|r[eé]ponses?|respuestas?|odpowied[zź]|ответ|答案"
_SOLUTION = re.compile(
    rf"(?:model|sample|worked|my)?(?:{SOLUTION_WORDS}|solns?|sols?)(?:or\w+|box|block|env|only|key)?|"
    "hidden|hide|secret|spoiler|private|(?:instructor|teacher)s?(?:only|notes?)?|rubric|marking|markscheme|comment|notes"
)
_ANSWER = re.compile(rf"(?:model|final|short|my)?(?:{ANSWER_WORDS}|ans)(?:key|box|block|only)?|keys?")
_ATTRIBUTE = re.compile(r"""([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s,}]*))|#([^\s,}]+)|([^\s,{}]+)""")


def hidden_kind(names: str) -> str | None:
    """Return "solution" or "answer" if any word of these names denotes one, and otherwise None."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", names).lower())
    words += re.findall(r"[^\W\d_]+", names.lower())
    if any(map(_SOLUTION.fullmatch, words)):
        return "solution"
    return "answer" if any(map(_ANSWER.fullmatch, words)) else None


def is_misspelt_solution(name: str) -> bool:
    return bool(get_close_matches(name.lower(), ("solution", "answer"), cutoff=0.76))


def shown_kind(name: str) -> str | None:
    name = name.lower().strip(".*:").removeprefix("callout-").removeprefix("prf:")
    return _KINDS.get(name) or ("plain" if name in _PLAIN else None)


def parse_attributes(text: str) -> tuple[list[str], dict[str, str]]:
    """Return the names and the options in {#label .name key="value"}."""
    names, options = [], {}
    for match in _ATTRIBUTE.finditer(text):
        if match[1]:
            options[match[1].lower()] = match[2] or match[3] or match[4] or ""
        elif match[5]:
            options["label"] = match[5]
        else:
            names.append(match[6].strip("."))
    if "name" in options:
        options["title"] = options.pop("name")
    return names, options


def block_kind(names: list[str], options: dict[str, str]) -> str | None:
    """Classify a block. One that mentions a solution is a solution, unless it is a theorem or a problem."""
    if hidden := hidden_kind(" ".join(names)):
        return hidden
    label, title = options.get("label", ""), options.get("title", "")
    shown = next(filter(None, map(shown_kind, [*names, re.split("[-:]", label)[0]])), None)
    if shown in (*THEOREM_KINDS, *PROBLEM_KINDS, "part"):
        return shown
    if shown == "proof":
        return "solution" if re.match(f"(?i)(?:{SOLUTION_WORDS}|{ANSWER_WORDS})", title) else shown
    return hidden_kind(" ".join([*options, *options.values()])) or shown
