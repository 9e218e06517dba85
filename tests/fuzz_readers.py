"""Coverage-guided fuzzing of the readers of expressions, matrices, models, Markdown, formulas and tables: `make fuzz`.

Whatever the text, the only way out is a result or a refusal.
"""

import contextlib
import logging
import sys
from pathlib import Path

import atheris

READERS = ["reading", "formulas", "answers", "engine.planner", "assessment.tables", "assessment.marking"]

with atheris.instrument_imports(include=[f"cayley.{name}" for name in READERS]):
    from cayley import CaseError
    from cayley.assessment.marking.cells import mark_cells
    from cayley.assessment.tables.roster import read_roster
    from cayley.assessment.tables.table import read_table
    from cayley.engine.planner import load_plan
    from cayley.formulas.allowlist import normalise_formula
    from cayley.formulas.errors import FormulaError
    from cayley.formulas.parser.grammar import parse
    from cayley.formulas.writers.mathml import to_mathml
    from cayley.reading.author.displays import split_display
    from cayley.reading.author.preprocessor import preprocess
    from cayley.reading.course import Course
    from cayley.reading.text.source import Source

HEAD = "parameters: {a: positive, omega: real}\nderive: [cayley-hamilton]\nsystem:\n  A: "
ASKED = "system: {A: '[0 1; 0 0]', B: '[0; 1]'}\nderive: [controllability, stability, {place-poles: {poles: [-1, -2]}}]"
TASKS = load_plan(Path("asked.yaml"), drafts=[Source("asked.yaml", ASKED)]).tasks
MODEL = "parameters: {a: positive, K: real}\nsystem:\n  "
SEEDS = [
    "6equations: [\"a y'' + 2ẏ + y^(3) = d^2u/dt^2 - u\", '\\dot w = y']\n  outputs: [y, p = a w]\nderive: [stability]",
    "6time: discrete\n  equations: y(k+2) = y[k+1] - w(k-1); w(k+1) = u(k)\n  inputs: [u]\nderive: [state-model]",
    "6blocks: {G: 1/(s+1), F: {A: 1, B: [[1, 2]], C: 1}}\n  equations: [e = r - y, y = G K (F e + d)]\n"
    "derive: [stability]",
    "6equations: \"θ'' = u - sin(θ) θ'^2\"\n  states: [θ, \"θ'\"]\n"
    "derive: [{equilibria: {u: 1}}, {linearise: {at: {θ: pi, u: 0}}}, {lyapunov: {V: θ^2}}]",
    "6A: [[t, 1], [0, 1/t]]\nderive: [{transition-matrix: {from: 1, solutions: [[t, 1], [0, t]]}}]",
    "6T: exp(-s)/(s+a)\nderive: [{frequency-response: {at: [1, a]}}, {response: {at: 2, compare: x}}]",
    '4Course\nNo.;Vorname;Name;ID;Note\n1;Ada;"Example; B";1001;1,5\n;;Total',
    "41001,Ada,Example\n1002,Bo,Sample",
    "5K = (1,5; 2e^-2t)^T",
    "5k1 = 1/(s+1)(s+2), k2 = 2.00000000000000004 and 0 < a < 1",
    "0(a + 1)^2/sqrt(2) - exp(-2.5e1 t) sin(pi/3) + log(omega) j2 √3 a⁻¹ ½ Rational(1, 2) 2^(1/3)",
    "1[0 1; -a 2 - 3] % c",
    "1[[0, 1], [2, 3]]",
    "1np.array([[0., 1.j]], dtype=float)",
    "1{{Sqrt[2], \\[Omega]}, {E^a, 1*^3}}",
    r"1\begin{bmatrix} \frac12 & \sqrt[3]{a_{1}} \\ \sin^2 2a & \left(a\right) \end{bmatrix}",
    "1|\n    1\t2\n    3\t4",
    "1[zeros(2,1) -a*eye(2); [1 2 3]] + diag([1 a], 1)' - blkdiag(np.ones((2, 2)), 1)/2",
    "1|\n     A =\n    1.0e+03 *\n    Columns 1 through 2\n    1 2\n    Column 3\n    3",
    "1\n    2×2 Matrix{Int64}:\n     ⋅ 1//2\n     2im 3",
    "1|\n        x1 x2\n    x1 0 1\n    x2 2 3",
    "1Matrix(2, 2, {(1, 2) = 1})",
    "1<<0, 1> | <2, 3>>",
    '1"[0,5 a (a+1)\n    2 3]"',
    "2---\nsystem: {A: 1, B: 1, C: 1}\nclaims: {x.K: [1]}\nvary: {disguise: yes}\n---\n# A\n`= x.K`\n"
    "```derive\nplace-poles: {poles: [1±j], id: x}\n"
    "response: {u: {0: t*1(t - 1), 2: impulse(2t - 5) + ramp(3 - t)}, x0: 1}\n```\n```include\na.yaml\n```\n",
    "2---\nheader: [a, b]\nname-line: yes\nfonts: a.ttf\n---\n::: {.problem #p points=2 space=3cm}\n(a) $ x $\n"
    "```derive\n- {question: Why, answer: So, system: {T: 1/s}}\n```\n:::solution\n[a]{.key}\n:::\n:::\n"
    "## Solution\n% c\n<!-- c -->",
    "2\\newtheorem{t}{Lemma}\\begin{t}[A]\\solution{x}\\end{t}\\iffalse a\\fi"
    "<div class=answer>{\\bf b}~``c''</div>$$a$${#e}",
    r"3\begin{align} \bm x &= {a \over b} \tag{1} \label{a} \\ "
    r"\color{red!5} \text{a $b$} &\SI{1e2}{\metre\per s} \end{align}",
    r"3\left[\begin{array}{c|*{2}{r}} \xrightarrow[a]{b}' \\[2pt] "
    r"\hline \pdv[2]{f}{x}_1^α \end{array}\right.",
]


def write_formulas(text):
    """What has been accepted, a writer must be able to read."""
    formulas = []
    with contextlib.suppress(FormulaError):
        formulas = [normalise_formula(cell) for row in split_display(text) for cell in row.cells]
    for tex in formulas:
        to_mathml(parse(tex), is_display=True)


def read_as_table(data):
    (path := Path(sys.argv[1]).with_name(".roster.csv")).write_bytes(data)
    with contextlib.suppress(CaseError):
        read_roster(read_table(path))


def read(data):
    text = data.decode(errors="ignore")
    kind, text = text[:1], text[1:]
    if kind == "3":
        write_formulas(text)
        return
    if kind == "4":
        read_as_table(data[1:])
        return
    if kind == "5":
        for task in TASKS:
            mark_cells(task, dict.fromkeys(task.values, text), {})
        return
    preprocess(text)
    name = "case.md" if kind == "2" else "case.yaml"
    texts = {"1": HEAD + text, "2": text, "6": MODEL + text}
    text = texts.get(kind, HEAD + "[['" + text.replace("'", "") + "']]")
    with contextlib.suppress(CaseError):
        load_plan(
            Path(sys.argv[1], name), Course(Path(sys.argv[1]).resolve(), {}), [Source(name, text.replace("\r", "\n"))]
        )


if __name__ == "__main__":
    logging.disable()
    sys.set_int_max_str_digits(0)
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS):
        (corpus / f"seed-{number}").write_text(seed)
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
