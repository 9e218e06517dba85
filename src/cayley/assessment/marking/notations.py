"""The ways in which a student may have meant a cell. Each reading is text that the reader of claims may take."""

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
    """One that `is_a_guess` can show that an answer is right, but not that it is wrong."""

    text: str
    is_a_guess: bool = False


def means_no_solution(text: str) -> bool:
    return bool(_NOTHING.fullmatch(_strip_delimiters(text)))


def interpretations(typed: str, answer: Answer, variable: str) -> list[Interpretation]:
    text = _strip_delimiters(typed)
    if answer.shape in ("truth", "word"):
        word = _truth(text, answer.name) if answer.shape == "truth" else _word(text)
        return [Interpretation(word)] if word else []
    if _DATE.fullmatch(text):  # What a spreadsheet makes of 1/2 or 1-2.
        return []
    if _EMPTY.fullmatch(text):
        return [Interpretation("[]")] if answer.shape in ("list", "set", "vectors", "pairs") else []
    found = list(_strip_labels(text, answer))
    for rewrite in (_decimal_commas, _brackets, _informal_forms):
        found = [
            Interpretation(new.text, old.is_a_guess or new.is_a_guess) for old in found for new in rewrite(old.text)
        ]
    spaced = [r for r in found if answer.shape != "expression" and re.fullmatch(r"[^][;,\n]+\s[^][;,\n]+", r.text)]
    found += [Interpretation(f"[{r.text}]", is_a_guess=True) for r in spaced]
    if answer.shape == "expression":
        found += [
            Interpretation(re.sub(r"\\?lambda|λ|(?<![a-z])x(?![a-z\d_])", f" {variable} ", r.text), True) for r in found
        ]
    return list(dict.fromkeys(found))


def _strip_delimiters(text: str) -> str:
    text = ascii_operators(text).replace("\r", "").replace("\xa0", " ").strip()
    for wrapper in (r"\$+(.*?)\$+", r"\\\[(.*)\\\]", r"\\\((.*)\\\)", r"\\boxed\{(.*)\}", r"[\"“„`]+(.*?)[\"”“`]+"):
        text = found[1].strip() if (found := re.fullmatch(wrapper + r"\.?", text, re.S)) else text
    text = text.translate(str.maketrans("，；（）［］【】＝’′", ",;()[][]=''"))
    return re.sub(r"(?<!\d)\.$|[;,!]$", "", text).strip()


def _word(text: str) -> str | None:
    """Only plain letters, since a page may quote it."""
    text = re.sub(
        r"^(?:(?:yes|no)[,:] *)?(?:(?:it|the system|the pair) is |it's )?", "", " ".join(text.lower().split())
    )
    return text if re.fullmatch(r"[a-z][a-z -]{0,40}", text) else None


def _truth(text: str, name: str) -> str | None:
    lead, _, rest = text.partition(",")
    quality = name.replace("_", " ").replace("is", "i[sz]")
    said = re.fullmatch(rf"(not |un|non-? ?)?(?:completely |fully )?{quality}", _word(rest.strip() or text) or "")
    meanings = {
        _TRUTHS.get(fold_text(lead)) if re.fullmatch(r"\w+", lead.strip()) else None,
        said and ("false" if said[1] else "true"),
    }
    return meanings.pop() if len(meanings := meanings - {None}) == 1 and (said or not rest) else None


def _strip_labels(text: str, answer: Answer) -> Iterator[Interpretation]:
    """K = [1 2], or k1 = 1, k2 = 2, or 0 < K < 6."""
    if answer.shape == "set" and re.search("[<>]", text) and not text.startswith("<"):
        yield from [Interpretation(positive)] if (positive := inequalities_to_list(text)) else []
        return
    text = re.sub(r"(?i)(?<=\S) +(?:and|und|et) +", ", ", re.sub(r":=|≈|\\approx|~", "=", text))
    text = re.sub(r"\s*=\s*0$", "", text) if answer.shape == "expression" and re.search(r"[-+^²]", text) else text
    sides = text.split("=")
    if len(sides) == 1:
        yield Interpretation(text)
    elif len(sides) == 2:
        yield Interpretation(sides[1].strip(), is_a_guess=not re.fullmatch(rf"\s*(?:{_LABEL})?\s*", sides[0]))
        yield Interpretation(text)
    elif len(labels := re.findall(rf"(?:^|[,;\n]\s*)({_LABEL})\s*=", text)) == len(sides) - 1:
        if labels == sorted(labels) or answer.shape == "set":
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
    """Round ones about a row, and the sign of a transpose."""
    text = re.sub(r"(?<=[\])])\s*(?:\^\s*\{?(?:T|\\top)\}?|[Tᵀ⊤])$", "'", text)
    yield Interpretation(text)
    if (found := re.fullmatch(r"\((.*)\)('?)", text, re.S)) and not re.match(r"[^(]*\)", found[1]):
        rows = re.sub(r"\(([^()]*,[^()]*)\)", r"[\1]", found[1]) if found[1].lstrip().startswith("(") else found[1]
        yield from [Interpretation(f"[{rows}]{found[2]}")] * bool(re.search(r"[,;]|[\w)] +-?[\w(]", rows))


def _informal_forms(text: str) -> Iterator[Interpretation]:
    """Yield e^-2*t and 1/(s+1)(s+2) as they are usually meant, and 2.9999999999999996 without its noise."""
    yield Interpretation(text)
    meant = re.sub(r"(?<![a-z])e\s*\^\s*([-+]?[\d./]+\*?[tk])(?![a-z])", r"e^(\1)", text)
    meant = re.sub(r"/\s*((?:[sz](?:\^\d)?\s*)?(?:\([^()]*\)(?:\^\d|[²³])?\s*){1,9})", r"/(\1)", meant)
    meant = re.sub(r"\d+\.\d{13,17}(?!\d)", lambda m: f"{Context(10).create_decimal(Decimal(m[0])):f}", meant)
    yield Interpretation(meant)
