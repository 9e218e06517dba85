"""What people paste gives what they would have typed."""

import re

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import cayley
from cayley.algebra.field.sympy_conversion import to_sympy
from cayley.engine.planner import load_plan
from cayley.reading.text.source import Source

a, omega = sp.symbols("a omega")
CLEAN = sp.Matrix([[0, 1], [-2, -3]])


def read(typed, name="A", system="A: 1"):
    text = (
        "parameters: [a, omega, x_1, m, g]\nsystem:\n"
        + f"  {system}\n" * (name != "A")
        + f"  {name}: {typed}\nderive: [cayley-hamilton]\n"
    )
    matrix = load_plan(
        cayley._resources.TEMPLATES / "case.yaml", drafts=[Source("case.yaml", text)]
    ).file.system.matrices[name]
    return sp.Matrix([list(map(to_sympy, row)) for row in matrix.rows])


@pytest.mark.parametrize(
    "typed",
    [
        "[0 1; -2 -3];",
        "A = [0 1; -2 -3];",
        "[0 1\n      -2 -3]",
        "[0, 1;\n      -2, -3]",
        "|\n    [0 1   % position\n     -2 ...\n     -3]",
        "np.array([[0., 1.], [-2., -3.]], dtype=np.float64)",
        "array([[ 0,  1],\n       [-2, -3]])",
        "np.matrix('0 1; -2 -3')",
        "[[ 0.  1.]\n     [-2. -3.]]",
        "[[ 0.00000000e+00  1.00000000e+00]\n [-2.00000000e+00 -3.00000000e+00]]",
        "[[ 0.+0.j  1. +0.j] [-2.+0.j -3.+0.j]]",
        "sp.Matrix([[0, Rational(2, 2)], [2*I**2, -3]])",
        "{{0, 1}, {-2, -3}}",
        "'{{0, Sqrt[1]}, {-0.2*^1, -3 Cos[0]}} // MatrixForm'",
        r"\begin{pmatrix} 0 & 1 \\[2pt] -\frac42 & -\sqrt{9} \\ \end{pmatrix}",
        r"'$\left[\begin{array}{cc} 0 & 1 \\ -2 & -3 \end{array}\right]$'",
        "|\n    0\t1\n    −2\t–3",
        "“[0\xa01; —2 ‑3]”",
        "[[0, 2·½], [−2¹, −√9]]",
        '"[0 1\n      -2 -3]"',
        "'0 1\n      -2 -3'",
        "\n    0 1\n    -2 -3",
        ">\n    0 1\n    -2 -3",
        '"[0 2 -\n      1; -2\n      -3]"',
        "|\n         0     1\n        -2    -3",
        "|\n    >> A\n    A =\n\n       1.0e+03 *\n\n             0    0.0010\n       -0.0020   -0.0030",
        "\n    A =\n\n       1.0e-02 *\n\n         0    100\n       -200   -300",
        "|\n    ans =\n      Column 1\n\n        0\n       -2\n\n      Column 2\n\n        1\n       -3",
        "\n    Columns 1 and 2:\n\n        0   1\n       -2  -3",
        "|\n    A = \n           x1  x2\n       x1   0   1\n       x2  -2  -3",
        "|\n    [ 0,  1]\n    [-2, -3]",
        "\n    [0   1]\n    [     ]\n    [-2 -3]",
        "\n    2×2 Matrix{Int64}:\n      0   1\n     -2  -3",
        "|\n    julia> A\n    2×2 Matrix{Rational{Int64}}:\n       ⋅    2//2\n     -2//1  -3+0im",
        "Float64[0 1; -2 -3]",
        "Matrix(2, 2, [[0, 1], [-2, -3]])",
        "A := Matrix(2, 2, [0, 1, -2, -3], datatype = anything);",
        "Matrix(2, 2, {(1, 2) = 1, (2, 1) = -2, (2, 2) = -3})",
        "<<0, -2> | <1, -3>>",
        "<<0 | 1>, <-2 | -3>>",
        "<0, 1; -2, -3>",
        "[[np.int64(0), np.float64(1.0)], [np.complex128(-2+0j), np.float32(-3.0)]]",
        "array([[0., 1.], [-2., -3.]], shape=(2, 2), dtype=float32)",
        "[0 -2; 1 -3]'",
        "[0 -2; 1 -3].';  # transposed",
        "np.array([[0, -2], [1, -3]]).T",
        "[[0; -2] [1; -3]]",
        "[[0 -2]', [1 -3]']",
        "[zeros(1,1), eye(1); -[2 3]]",
        "[0 ones(1)\n      -2*eye(1) -3]",
        "diag([0 -3]) + [0 1; -2 0]",
        "blkdiag(1, -2) - np.ones((2, 2)) + 1/2*[0 4; -2 0]",
        "[0 2; -4 -6]/2",
    ],
)
def test_one_matrix_in_many_hands(typed):
    assert read(typed) == CLEAN


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("[[ω²·a⁻¹]]", omega**2 / a),
        ("[[x₁ × π]]", sp.Symbol("x_1") * sp.pi),
        ("2^a", sp.exp(a * sp.log(2))),
        ("(exp(a) + 1)^0.5", sp.sqrt(sp.exp(a) + 1)),
        ("[[-1+j2.5]]", -1 + sp.I * 5 / 2),
        ("m g", sp.Symbol("m") * sp.Symbol("g")),
        ("m g + 1", sp.Symbol("m") * sp.Symbol("g") + 1),
        (
            r"\begin{bmatrix} \dfrac{mg}{\omega^{2}} \cdot \sin 2a \end{bmatrix}",
            sp.Symbol("m") * sp.Symbol("g") * sp.sin(2 * a) / omega**2,
        ),
        (
            r"\begin{bmatrix} e^{-x_{1}} \sqrt[3]{8} \left(a + 1\right) \end{bmatrix}",
            2 * (a + 1) * sp.exp(-sp.Symbol("x_1")),
        ),
        (r"{{E^a \[Omega] Pi}}", sp.exp(a) * omega * sp.pi),
        ("np.array([[np.sqrt(2)*np.pi]])", sp.sqrt(2) * sp.pi),
    ],
)
def test_entries(typed, value):
    assert sp.simplify(read(typed)[0] - value) == 0


SYNTAXES = {
    "matlab": lambda M: "[" + "; ".join(" ".join(str(x).replace(" ", "") for x in row) for row in M.tolist()) + "]",
    "lists": lambda M: str(M.tolist()),
    "sympy": str,
    "numpy": lambda M: f"np.array({M.tolist()})",
    "mathematica": sp.mathematica_code,
    "latex": sp.latex,
    "spreadsheet": lambda M: "|" + "".join("\n    " + "\t".join(map(str, row)) for row in M.tolist()),
    "typeset": lambda M: str(M.tolist()).replace("**2", "²").replace("-", "−").replace("*", "·").replace("omega", "ω"),
}
numbers = st.fractions(-20, 20, max_denominator=9).map(sp.Rational)
entries = st.builds(lambda p, x, q: p * x + q, numbers, st.sampled_from([0, a, omega**2, sp.sqrt(2), 1 / a]), numbers)


@pytest.mark.parametrize("syntax", SYNTAXES)
@given(st.integers(1, 3).flatmap(lambda n: st.lists(st.lists(entries, min_size=n, max_size=n), min_size=2, max_size=3)))
def test_print_then_read(syntax, rows):
    M = sp.Matrix(rows)
    assert (read(SYNTAXES[syntax](M)) - M).expand().is_zero_matrix


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("[0,5 1; 2 3]", "decimal comma"),
        ("[[0,5, 1], [2, 3]]", "decimal comma"),
        ("|\n    0,5\t1\n    2\t3", "decimal comma"),
        ("0,5", "decimal comma"),
        ("0 g", "a product or a new entry"),
        ("[1, 2\n     3, 4]", "may be a new row"),
        (r"\begin{bmatrix} 2\frac12 \end{bmatrix}", "added or multiplied"),
        (r"\begin{bmatrix} a^23 \end{bmatrix}", "only the first digit"),
        (r'"\begin{bmatrix} 1 \end{bmatrix}"', "single quotes"),
        ("[[1 2 ... 9] [1 2 ... 9]]", "found '.'"),
        ("'[[1, 2] 5 [3, 4]]'", "do not pair up"),
        ("|\n    1\t\t2\n    3\t4\t5", "row 1 of A has an empty cell in column 2"),
        ("|\n    Columns 1 through 2\n    1 2\n    Column 4\n    3", "found column 4, expected column 3"),
        ("|\n    Columns 1 through 2\n    1 2\n    3 4\n    Column 3\n    3", "have 1 rows, but the first ones have 2"),
        ("|\n    3×2 Matrix{Int64}:\n     1 2\n     3 4", "some may be left out"),
        ("Matrix(2, 3, [[0, 1], [2, 3]])", "do not fill the size"),
        ("[eye(2) 1]", "the one beside it has 2 rows"),
        ("[eye(2); 1]", "has 1 columns, but the first has 2"),
        ("eye(2) + 1", "a sum of multiples of matrices"),
        ("eye(2)*[1 2; 3 4]", "write out a product"),
        ("eye(2) + eye(3)", "2×2 and 3×3"),
        ("zeros(a)", "positive whole numbers"),
        ("ones(201)", "limit of 200 rows"),
        ("diag([1 2], 10^9)", "limit of 200 rows"),
        ("diag([1 2; 3 4])", "the entries of the diagonal"),
    ],
)
def test_what_is_ambiguous_is_named(typed, message):
    with pytest.raises(cayley.CaseError, match=message.replace(".", r"\.")):
        read(typed)


@pytest.mark.parametrize(
    ("typed", "rows"),
    [
        ("diag([a 2], 1)", [[0, a, 0], [0, 0, 2], [0, 0, 0]]),
        ("diag([a; 2], -1)", [[0, 0, 0], [a, 0, 0], [0, 2, 0]]),
        ("diag(-1, a)", [[-1, 0], [0, a]]),
        ("eye(2, 3)", [[1, 0, 0], [0, 1, 0]]),
        ("[1+2j a]'", [[1 - 2 * sp.I], [a]]),
        ("[1+2j a].'", [[1 + 2 * sp.I], [a]]),
        ("[[1 2] [3 4]; [5 6] [7 8]]", [[1, 2, 3, 4], [5, 6, 7, 8]]),
        ("[[1 2]; [3 4]]", [[1, 2], [3, 4]]),
        ("np.zeros(2)", [[0, 0]]),
        ("<1, a>", [[1], [a]]),
        ("|\n    2-element Vector{Int64}:\n     1\n     2", [[1], [2]]),
        ("a\n    + 1", [[a + 1]]),
    ],
)
def test_other_shapes(typed, rows):
    assert read(typed) == sp.Matrix(rows)


def test_in_braces(write):
    case = write("system: {A: -eye(2), B: [0 1]', C: diag(1, 2), D: zeros(2,1)}\nderive: [transfer-matrix]")
    assert cayley.solve(case).results[0].values["matrix"] == sp.Matrix([0, 2 / (sp.Symbol("s") + 1)])


def test_a_text_is_no_matrix(write):
    case = write("intro: |\n  A: [first] [second]\nsystem: {A: 1}\nderive: [stability]")
    assert load_plan(case).file.intro.text.value == "A: [first] [second]\n"


TWO_STATES = "A: [0 1; 2 3]"


@pytest.mark.parametrize(
    ("name", "typed", "system", "rows", "warning"),
    [
        ("B", "[0,5; 1,5]", TWO_STATES, [[0, 5], [1, 5]], "0,5 was read as two entries.*decimal comma"),
        ("B", "|\n    1\t\n    \t1", TWO_STATES, [[1], [1]], "empty cell in column 2, which was skipped"),
        ("A", "[[a (omega+1)]]", "", [[a, omega + 1]], "two entries.*not as a product"),
        ("C", '"[1 2\n    3 4]"', "A: eye(4)", [[1, 2, 3, 4]], "rest of the row before it"),
        ("A", '"[1 2\n    3]"', "", [[1, 2, 3]], "rest of the row before it"),
        ("A", '"[1\n    2\n    - 3]"', "", [[1], [-1]], "rest of the row before it"),
        ("A", "[0,1;2,3]", "", [[0, 1], [2, 3]], None),
        ("B", "[0,1]", TWO_STATES, [[0], [1]], None),
        ("B", "[[1,0],[0,1]]", TWO_STATES, [[1, 0], [0, 1]], None),
        ("A", "[0 1; a (a+1)]", "", [[0, 1], [a, a + 1]], None),
        ("A", "|\n    1\t\t2\n    100\t3", "", [[1, 2], [100, 3]], None),
    ],
)
def test_a_second_reading_is_named_if_it_would_fit(caplog, name, typed, system, rows, warning):
    assert read(typed, name, system) == sp.Matrix(rows)
    assert len(caplog.messages) == bool(warning)
    assert not warning or re.match(rf"case.yaml:\d:\d+: warning: .*{warning}", caplog.messages[0])


@pytest.mark.parametrize(
    ("title", "warns"), [("Homework #3", True), ("Sheet # 3", True), ("'Homework #3'", False), ("A  # draft", False)]
)
def test_a_number_sign_in_a_title(write, caplog, title, warns):
    cayley.load(write(f"title: {title}\nsystem: {{A: 1}}\nderive: [stability]"))
    assert ("read as a comment" in caplog.text) == warns


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title: Sheet 1: Stability", "1:15: found a second colon.*title: 'Sheet 1: Stability'"),
        ("system:\n\tA: 1", "2:1: found a tab.*use spaces"),
        ("system:\n  A: 1\n   B: 1", "3:5: this line continues the value above"),
        ("system:\n  A:1\nderive: [stability]", "2:3: .*put a space after the colon"),
        ("system:\n  A: 1\n  B:1\nderive: [stability]", "3:3: expected a key here, followed by a colon and a space"),
    ],
)
def test_tabs_and_colons(refusal, text, message):
    assert re.search(message, refusal(text))


def test_a_flat_list_that_fits_two_ways():
    with pytest.raises(cayley.CaseError, match="fits by rows or by columns"):
        read("[1, 2, 3, 4]", "B", "A: [0 1; 2 3]")


@pytest.mark.parametrize("poles", ["-1±2j", "[-1 ± j2]", "[-1+j2, -1-j2]", "[-1 +/- 2i]", "'[-1+2i; -1-2i]'"])
def test_poles(write, poles):
    case = write(f"system: {{A: [0 1; 0 0], B: [0, 1]}}\nderive:\n  - Place_Poles:\n      POLES: {poles}")
    assert cayley.solve(case).results[0].values["K"] == sp.Matrix([[5, 2]])


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Café – Größe", "cp1252"),
        ("Układ ciągły", "cp1250"),
        ("Устойчивость", "cp1251"),
        ("Układ", "utf-16-le"),
        ("Układ", "utf-8-sig"),
    ],
)
def test_encodings_and_paths(tmp_path, title, encoding):
    case = tmp_path / "é b" / "mój plik.yaml"
    case.parent.mkdir()
    case.write_bytes(f"title: {title}\r\nsystem:\r\n\xa0\xa0A:\xa01\r\nderive: [smith form]\r\n".encode(encoding))
    assert f"<title>{title}</title>" in cayley.build(case, case.parent, to=["html"])[0].read_text("utf-8")
