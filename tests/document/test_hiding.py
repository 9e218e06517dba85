"""No solution and no comment reaches the students, however it is spelt and wherever it stands."""

import random
import re
from itertools import product

import pytest
from support.outputs import FORMATS, raw_text, shown

import cayley

NAMES = ["solution", "Solutions", "SOLUTION", "answer", "Answers", "key", "Key", "soln", "Lösung"]
BLOCKS = [
    "::: NAME\nBODY\n:::",
    ":::NAME\nBODY\n:::",
    ":::::: NAME ::::::\nBODY\n::::::",
    "::: {.NAME}\n\nBODY\n\n:::",
    "::: {#first .wide .NAME data=1}\nBODY\n:::",
    ":::{NAME}\nBODY\n:::",
    '::: {.callout-tip title="NAME" collapse="true"}\nBODY\n:::',
    "::: NAME\n::: note\nInner.\n:::\nBODY\n:::",
    "::: NAME\n```\n:::\n```\nBODY\n:::",
    "::: NAME\n$$x = 1$$\n\n- BODY\n- more\n:::",
    "::: NAME BODY :::",
    "::: solu\u200btion\nBODY\n:::",
    "```{NAME}\nBODY\n```",
    '<div class="NAME">\nBODY\n</div>',
    "<details><summary>NAME</summary>\nBODY\n</details>",
    "\\begin{NAME}\nBODY\n\\end{NAME}",
    "\\begin{NAME}[2cm] BODY \\end{NAME}",
    "[BODY]{.NAME}",
]
COMMENTS = [
    "<!-- BODY -->",
    "<!--\nBODY\n\nBODY\n-->",
    "<!--- BODY --->",
    "% BODY",
    "[//]: # (BODY)",
    "\\begin{comment}\nBODY\n\\end{comment}",
    "\\iffalse\nBODY\n\\fi",
]


def indented(first, others):
    return lambda text: first + "Before.\n" + "\n".join(others + line for line in text.split("\n"))


NESTINGS = [
    lambda text: f"Before.\n\n{text}\n",
    lambda text: f"Before.\n{text}",
    lambda text: f"## Before\n{text}",
    indented("- ", "  "),
    indented("1. ", "    "),
    indented("(a) ", ""),
    indented("> ", "> "),
    indented("", "   "),
    indented("", "\t"),
    lambda text: f"::: example\n{text}\n:::",
    lambda text: f"::: {{.problem points=2}}\nBefore.\n{text}\n:::",
    lambda text: f"\\begin{{enumerate}}\n\\item Before.\n{text}\n\\end{{enumerate}}",
    lambda text: f"\\begin{{theorem}}\nBefore.\n{text}\n\\end{{theorem}}",
]


def document(pieces):
    """Each piece hides a word of its own, and is followed by another that must stay."""
    return "\n\n".join(f"{piece.replace('BODY', f'SECRET{k}X')}\n\nKEPT{k}X" for k, piece in enumerate(pieces)) + "\n"


def numbers(word, text):
    return {int(k) for k in re.findall(rf"{word}(\d+)X", text)}


def with_random_name(block, rng):
    return block.replace("NAME", rng.choice(NAMES))


@pytest.mark.parametrize("nesting", range(len(NESTINGS)))
def test_every_spelling_in_every_nesting(sheet, nesting):
    blocks = [block.replace("NAME", name) for block, name in product(BLOCKS, NAMES)]
    case = document(map(NESTINGS[nesting], [*blocks, *COMMENTS]))
    problems, worked = sheet(case, "problems"), sheet(case)
    assert "SECRET" not in problems and numbers("SECRET", worked) == set(range(len(blocks)))
    assert numbers("KEPT", problems) == numbers("KEPT", worked) == set(range(len(blocks) + len(COMMENTS)))


@pytest.mark.parametrize("seed", range(3))
def test_nested_at_random_in_every_output(write, tmp_path, engine, seed):
    rng, pieces = random.Random(seed), []
    for block in [*BLOCKS, *COMMENTS]:
        pieces.append(rng.choice(NESTINGS[3:])(rng.choice(NESTINGS)(with_random_name(block, rng))))
    for path in cayley.build(write(document(pieces), "a.md"), tmp_path, to=FORMATS, edition="problems", engine=engine):
        assert "SECRET" not in raw_text(path) and numbers("KEPT", raw_text(path)) == set(range(len(pieces))), path.name


@pytest.mark.parametrize("key", ["intro", "hint", "question"])
def test_in_the_text_of_a_key(sheet, key):
    text = document(with_random_name(block, random.Random(k)) for k, block in enumerate([*BLOCKS, *COMMENTS]))
    problems = sheet({"system": {"A": 1}, "derive": ["cyclicity"], key: text, "title": "A <!-- SECRET -->"}, "problems")
    assert "SECRET" not in problems and len(numbers("KEPT", problems)) == len(BLOCKS) + len(COMMENTS)


def test_nothing_but_a_solution_gives_an_empty_page(write, tmp_path, engine):
    paths = cayley.build(write(BLOCKS[0].replace("NAME", "key"), "a.md"), tmp_path, edition="problems", engine=engine)
    assert [shown(path).strip(" 1") for path in paths[:2]] == ["", ""]


def test_what_a_solution_brings_stays_behind(write, tmp_path):
    write('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><!-- SECRET --></svg>', "plot.svg")
    write({"title": "SECRET", "system": {"A": 1}, "derive": ["cyclicity"]}, "other.yaml")
    case = """
        ---
        contents: true
        system: {A: 7919}
        ---
        # Question
        ::: solution
        # SECRET
        A note.[^n] ![SECRET](plot.svg)

        [^n]: SECRET

        ```derive
        cyclicity: {points: 2, question: SECRET}
        ```
        ```include
        other.yaml
        ```
        :::
        """
    paths = cayley.build(write(case, "a.md"), tmp_path / "out", to=FORMATS, edition="problems")
    assert len(paths) == len(FORMATS) and all("SECRET" not in raw_text(path) for path in paths)
    assert "7919" not in raw_text(paths[0]) and "2 points" in raw_text(paths[0])


@pytest.mark.parametrize(
    "prose",
    [
        "::: solution\nSECRET",
        "<!-- SECRET",
        "\\begin{solution}\nSECRET",
        "\\solution{SECRET",
        "<!— SECRET —>",
        "：：： solution\nSECRET\n：：：",
        ":::\nsolution\nSECRET\n:::",
        "::: {\n.solution}\nSECRET\n:::",
        "**Solution.** SECRET",
        "Solution: SECRET",
        "> [!solution]\n> SECRET",
        "```\n::: solution\nSECRET\n:::\n```",
        "\\newcommand{\\hush}{\\begin{solution}}\n\\hush SECRET",
        "::: solution\nFirst.\n:::\nSECRET\n:::",
    ],
)
def test_an_ambiguous_solution_marker_fails_only_the_problems_edition(write, tmp_path, run, prose):
    case = write(f"Question.\n\n{prose}\n", "a.md")
    result = run("build", case, "-o", tmp_path / "out", "--to", "html", "--edition", "problems,worked")
    assert result.exit_code == 2 and re.search(r"a\.md:[3-7]:\d+: .*might give a solution away", result.stderr)
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["a.html"]


@pytest.mark.parametrize("prose", ["::: soluton\nSECRET\n:::", "## Solution\nSECRET\n\n### More\nSECRET"])
def test_a_guess_hides_and_warns(sheet, warned, prose):
    assert sheet(f"Question.\n\n{prose}\n\n## Next\n", "problems") == "Question. Next"
    assert [line.partition(" warning")[0] for line in warned()] == ["case.md:3:1:"]


@pytest.mark.parametrize(
    "prose",
    [
        "Find the solution of the equation. The key step is 5 % off.",
        "Answer all questions, and justify each answer.",
        "Answer: ______",
        '::: {.theorem title="Uniqueness of solutions"}\nThere is one solution.\n:::',
        "## Solutions of linear equations\n\nThey form a space.",
    ],
)
def test_talk_of_solutions_is_no_solution(sheet, prose):
    assert sheet(prose, "problems") == sheet(prose)
