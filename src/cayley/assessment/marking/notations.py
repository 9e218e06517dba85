"""List the plausible interpretations of a student's cell, each as text in the notation of claims."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context, Decimal

from cayley.analyses.declaration import Answer
from cayley.answers.readers import inequalities_to_list
from cayley.assessment.tables.headers import fold_text
from cayley.reading.expressions.tokens import ascii_operators

# A spreadsheet saves true and false in its own language.
_YES = """true yes y t 1 wahr ja vrai oui verdadero sí vero verdadeiro sim waar sant prawda tak pravda ano igaz igen
    истина да doğru evet 是"""
_NO = """false no n f 0 falsch nein faux non falso não onwaar nee falskt nej fałsz nie nepravda ne hamis nem
    ложь нет yanlış hayır 否"""
_TRUTHS = {fold_text(word): truth for truth, words in (("true", _YES), ("false", _NO)) for word in words.split()}
_NOTHING = re.compile(
    r"(?i)(none|null|dne|impossible|not possible|no( such)? (solution|gain|\w)( exists)?"
    r"|(it |there )?(does not|doesn't) exist|there is none|never)"
)
_EMPTY = re.compile(r"(?i)none|empty|∅|\{\s*\}|\[\s*\]|\{0\}")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d{1,4}([/.])\d\d?\1\d{2,4}|\d{4}/\d\d?/\d\d?")
_LABEL = r"[^\W\d][\w{}\\^' ]{0,24}(?:\([^()=]{1,8}\))?"


@dataclass(frozen=True)
class Interpretation:
    """One way to read a cell. A guess can show that an answer is right, but never that it is wrong."""

    text: str
    is_a_guess: bool = False


def means_no_solution(text: str) -> bool:
    return bool(_NOTHING.fullmatch(_strip_delimiters(text)))


def interpretations(cell: str, answer: Answer, variable: str) -> list[Interpretation]:
    text = _strip_delimiters(cell)
    if answer.kind in ("truth", "word"):
        word = _truth(text, answer.name) if answer.kind == "truth" else _word(text)
        return [Interpretation(word)] if word else []
    if _DATE.fullmatch(text):  # A spreadsheet turns 1/2 or 1-2 into a date.
        return []
    if _EMPTY.fullmatch(text):
        return [Interpretation("[]")] if answer.kind in ("list", "set", "vectors", "pairs") else []
    options = list(_strip_labels(text, answer))
    for rewrite in (_decimal_commas, _brackets, _informal_forms):
        pairs = [(old, new) for old in options for new in rewrite(old.text)]
        options = [Interpretation(new.text, old.is_a_guess or new.is_a_guess) for old, new in pairs]
    if answer.kind == "expression":
        guesses = [re.sub(r"\\?lambda|λ|(?<![a-z])x(?![a-z\d_])", f" {variable} ", option.text) for option in options]
    else:
        guesses = [f"[{option.text}]" for option in options if re.fullmatch(r"[^][;,\n]+\s[^][;,\n]+", option.text)]
    return list(dict.fromkeys([*options, *(Interpretation(guess, is_a_guess=True) for guess in guesses)]))


def _strip_delimiters(text: str) -> str:
    text = ascii_operators(text).replace("\r", "").replace("\xa0", " ").strip()
    for wrapper in (r"\$+(.*?)\$+", r"\\\[(.*)\\\]", r"\\\((.*)\\\)", r"\\boxed\{(.*)\}", r"[\"“„`]+(.*?)[\"”“`]+"):
        text = match[1].strip() if (match := re.fullmatch(wrapper + r"\.?", text, re.S)) else text
    text = text.translate(str.maketrans("，；（）［］【】＝’′", ",;()[][]=''"))
    return re.sub(r"(?<!\d)\.$|[;,!]$", "", text).strip()


def _word(text: str) -> str | None:
    """Return a verbal answer in lower case, or None. Only plain letters are accepted, since a page may quote it."""
    text = " ".join(text.lower().split())
    text = re.sub(r"^(?:(?:yes|no)[,:] *)?(?:(?:it|the system|the pair) is |it's )?", "", text)
    return text if re.fullmatch(r"[a-z][a-z -]{0,40}", text) else None


def _truth(text: str, name: str) -> str | None:
    lead, _, rest = text.partition(",")
    quality = name.replace("_", " ").replace("is", "i[sz]")
    phrase = re.fullmatch(rf"(not |un|non-? ?)?(?:completely |fully )?{quality}", _word(rest.strip() or text) or "")
    meanings = {
        _TRUTHS.get(fold_text(lead)) if re.fullmatch(r"\w+", lead.strip()) else None,
        phrase and ("false" if phrase[1] else "true"),
    }
    return meanings.pop() if len(meanings := meanings - {None}) == 1 and (phrase or not rest) else None


def _strip_labels(text: str, answer: Answer) -> Iterator[Interpretation]:
    """Yield the interpretations of a cell without its labels, as in K = [1 2], or k1 = 1, k2 = 2, or 0 < K < 6."""
    if answer.kind == "set" and re.search("[<>]", text) and not text.startswith("<"):
        yield from [Interpretation(positive)] if (positive := inequalities_to_list(text)) else []
        return
    text = re.sub(r"(?i)(?<=\S) +(?:and|und|et) +", ", ", re.sub(r":=|≈|\\approx|~", "=", text))
    text = re.sub(r"\s*=\s*0$", "", text) if answer.kind == "expression" and re.search(r"[-+^²]", text) else text
    sides = text.split("=")
    if len(sides) == 1:
        yield Interpretation(text)
    elif len(sides) == 2:
        yield Interpretation(sides[1].strip(), is_a_guess=not re.fullmatch(rf"\s*(?:{_LABEL})?\s*", sides[0]))
        yield Interpretation(text)
    elif len(labels := re.findall(rf"(?:^|[,;\n]\s*)({_LABEL})\s*=", text)) == len(sides) - 1:
        if labels == sorted(labels) or answer.kind == "set":
            yield Interpretation(re.sub(rf"(^|[,;\n])\s*{_LABEL}\s*=\s*", lambda m: ", " * bool(m[1]), text), True)
    else:
        yield Interpretation(sides[-1].strip(), True)


def _decimal_commas(text: str) -> Iterator[Interpretation]:
    yield Interpretation(text)
    if re.search(r"\d,\d", text) and not re.search(r"\d\.\d|\d,\d+,\d", text):
        yield Interpretation(re.sub(r"(?<=\d),(?=\d)", ".", text))
    if re.search(r"\d,\d{3}(?!\d)", text):
        yield Interpretation(re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", text), True)


def _brackets(text: str) -> Iterator[Interpretation]:
    """Yield the text with a transpose sign normalised, and again with round brackets read as those of a matrix."""
    text = re.sub(r"(?<=[\])])\s*(?:\^\s*\{?(?:T|\\top)\}?|[Tᵀ⊤])$", "'", text)
    yield Interpretation(text)
    if (match := re.fullmatch(r"\((.*)\)('?)", text, re.S)) and not re.match(r"[^(]*\)", match[1]):
        rows = re.sub(r"\(([^()]*,[^()]*)\)", r"[\1]", match[1]) if match[1].lstrip().startswith("(") else match[1]
        yield from [Interpretation(f"[{rows}]{match[2]}")] * bool(re.search(r"[,;]|[\w)] +-?[\w(]", rows))


def _informal_forms(text: str) -> Iterator[Interpretation]:
    """Yield e^-2*t and 1/(s+1)(s+2) as they are usually meant, and 2.9999999999999996 without its rounding error."""
    yield Interpretation(text)
    meant = re.sub(r"(?<![a-z])e\s*\^\s*([-+]?[\d./]+\*?[tk])(?![a-z])", r"e^(\1)", text)
    meant = re.sub(r"/\s*((?:[sz](?:\^\d)?\s*)?(?:\([^()]*\)(?:\^\d|[²³])?\s*){1,9})", r"/(\1)", meant)
    meant = re.sub(r"\d+\.\d{13,17}(?!\d)", lambda m: f"{Context(10).create_decimal(Decimal(m[0])):f}", meant)
    yield Interpretation(meant)
