"""What people paste gives what they would have typed."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import cayley
from cayley.algebra.field.symbolic import to_sympy
from cayley.analyses.planning import load_plan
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
        cayley._resources.TEMPLATES / "case.yaml", source=Source("case.yaml", text)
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
        ("m g", "a product or a new entry"),
        ("[1, 2\n     3, 4]", "may be a new row"),
        (r"\begin{bmatrix} 2\frac12 \end{bmatrix}", "added or multiplied"),
        (r"\begin{bmatrix} a^23 \end{bmatrix}", "only the first digit"),
        (r'"\begin{bmatrix} 1 \end{bmatrix}"', "single quotes"),
        ("[[1 2 ... 9] [1 2 ... 9]]", "found '.'"),
        ("'[[1, 2] 5 [3, 4]]'", "do not pair up"),
    ],
)
def test_what_is_ambiguous_is_named(typed, message):
    with pytest.raises(cayley.CaseError, match=message.replace(".", r"\.")):
        read(typed)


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
