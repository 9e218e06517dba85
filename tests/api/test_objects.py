import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import control
import numpy as np
import pytest
import scipy.signal
import scipy.sparse
import sympy as sp
from support.outputs import shown
from sympy.physics import control as symbolic

import cayley

s, z, t = sp.symbols("s z t")
R = sp.Rational
A, B, C = [[0, 1], [0, -1]], [[0], [1]], [[1, 0]]
POLES = [-2 + 2j, -2 - 2j]


def read(matrix, **options):
    """Return the matrix as Cayley reads it."""
    return cayley.derive("matrix-power", matrix, power=1, **options).values["matrix"]


def realised(model):
    case = {"system": model, "derive": ["realisation", {"transfer-matrix": {"on": "realisation"}}]}
    return cayley.solve(case)[-1].values["matrix"]


@pytest.mark.parametrize(
    "system",
    [
        {"A": A, "B": B},
        {"A": np.array(A, float), "B": np.array([0, 1])},
        {"A": sp.Matrix(A), "B": "[0; 1]"},
        {"A": scipy.sparse.csr_array(A), "B": (0, 1)},
        {"T": control.tf(1, [1, 1, 0])},
        {"equations": sp.Eq((y := sp.Function("y")(t)).diff(t, 2) + y.diff(t), sp.Function("u")(t))},
        {"blocks": {"G": control.ss(A, B, C, 0)}, "equations": "y = G u"},
        {"blocks": {"G": {"T": control.tf(1, [1, 1, 0])}}, "equations": "y = G u"},
        control.ss(A, B, C, 0),
        scipy.signal.StateSpace(A, B, C, 0),
        scipy.signal.ZerosPolesGain([], [0, -1], 1),
        symbolic.StateSpace(*map(sp.Matrix, (A, B, C, [0]))),
        symbolic.TransferFunction(1, (p := sp.Symbol("p")) ** 2 + p, p),
    ],
    ids=lambda system: type(system).__name__,
)
def test_one_plant_in_every_form(system):
    # s² + (1 + k₂) s + k₁ = s² + 4s + 8
    assert cayley.derive("place-poles", system, poles=np.array(POLES)).values["K"] == sp.Matrix([[8, 3]])


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (0.1, R(1, 10)),
        (0.1 + 0.2, R(30000000000000004, 10**17)),
        (-1e-7, R(-1, 10**7)),
        (1e22, 10**22),
        (np.float32(0.1), R(1, 10)),
        (np.int8(-3), -3),
        (Fraction(-1, 3), R(-1, 3)),
        (Decimal("1.50E+3"), 1500),
        (np.complex64(0.1 - 0.3j), R(1, 10) - 3 * sp.I / 10),
        (sp.Float(0.1) + sp.sqrt(2), R(1, 10) + sp.sqrt(2)),
        (sp.Float("0.12345678901234567891", 20), R(12345678901234567891, 10**20)),
        (-(2 ** R(1, 3)) * sp.E / sp.pi, -(2 ** R(1, 3)) * sp.E / sp.pi),
    ],
    ids=str,
)
def test_a_number_is_read_by_its_shortest_decimal(given, meant):
    assert read([[given, 0], [0, given]]) == meant * sp.eye(2) and read([[given]]) == read(given) == sp.Matrix([meant])


def test_an_array_keeps_its_precision_whatever_the_print_options():
    with np.printoptions(legacy="1.13"):
        assert read(np.array([[0.12345678]], np.float32))[0] == R(12345678, 10**8)
        assert read(np.array([[1 / 3]]))[0] == R(3333333333333333, 10**16)


@pytest.mark.parametrize(
    ("model", "meant"),
    [
        (control.tf([-1, 0.5], [2, 0, -3]), [[(R(1, 2) - s) / (2 * s**2 - 3)]]),
        (control.tf([1], [1, -0.5], 0.1), [[1 / (z - R(1, 2))]]),
        (control.tf([[[1], [0]], [[1, 0], [3]]], [[[1, 1], [1]], [[1, 2], [1]]]), [[1 / (s + 1), 0], [s / (s + 2), 3]]),
        (scipy.signal.dlti([[1, 2], [3, 4]], [1, 0, 1]), [[(z + 2) / (z**2 + 1)], [(3 * z + 4) / (z**2 + 1)]]),
        (scipy.signal.lti([2], [-1 + 2j, 0, -1 - 2j], -3), [[-3 * (s - 2) / (s * (s**2 + 2 * s + 5))]]),
    ],
    ids=lambda model: type(model).__name__,
)
def test_transfer_functions(model, meant):
    assert sp.simplify(realised(model) - sp.Matrix(meant)).is_zero_matrix


def test_a_sampled_model_is_discrete_and_keeps_its_direct_term():
    for model in (control.ss(0.5, 1, 1, 2, True), scipy.signal.dlti(0.5, 1, 1, 2, dt=0.1)):
        found = cayley.derive("transfer-matrix", model).values["matrix"][0]
        assert sp.simplify(found - 2 - 1 / (z - R(1, 2))) == 0


def test_symbols_bring_their_assumptions_and_come_back():
    (m, k), a = sp.symbols("m k", positive=True), sp.Symbol("a")
    assert cayley.derive("stability", sp.Matrix([-k])).values["verdict"] == "asymptotically stable"
    assert cayley.derive("stability", sp.Matrix([-a])).values["verdict"] == "depends"
    assert cayley.derive("stability", sp.Matrix([-k]), parameters={k: -2}).values["verdict"] == "unstable"
    gain = cayley.derive("place-poles", {"A": [[0, 1], [-k / m, 0]], "B": [0, a]}, poles=[-1, -1])
    assert gain.values["K"].subs({m: 1, k: 5, a: 2}) == sp.Matrix([[-2, 1]]) and a in gain.conditions


def test_symbols_that_are_spelt_like_constants_or_in_tex():
    I, E, j, omega = (sp.Symbol(name, positive=True) for name in ("I", "E", "j", r"\omega_{0}"))
    matrix = sp.Matrix([[I * sp.I, E * sp.E], [j + 2 * sp.I, omega]])
    assert read(matrix) == matrix


def test_k_is_the_time_where_it_counts_steps():
    k, y, u = sp.Symbol("k"), sp.Function("y"), sp.Function("u")
    system = {"equations": [sp.Eq(y(k + 1), y(k) / 2 + u(k))]}
    found = cayley.derive("response", system, u=2**k).values["y"][0]
    assert [found.subs(k, n) for n in range(4)] == [0, 1, R(5, 2), R(21, 4)]
    assert cayley.derive("matrix-power", [[3]], power=k).values["matrix"][0] == 3**k


def test_states_are_no_parameters_and_a_matrix_in_s_is_no_a():
    x = sp.Symbol("x")
    assert cayley.derive("cayley-hamilton", {"states": [x], "A": [[x]]}).values["characteristic_polynomial"] == s - x
    assert cayley.derive("stability", s**2 + s - 2).values["verdict"] == "unstable"
    assert cayley.derive("stability", sp.Poly(s**2 + 1)).values["verdict"] == "marginally stable"
    assert cayley.derive("stability", 1 / (2 * z - 1)).values["verdict"] == "asymptotically stable"


def test_signals_of_equations_are_no_parameters():
    (x, u, k), theta = sp.symbols("x u k"), sp.Function("theta")(t)
    assert cayley.derive("lyapunov", {"equations": "x' = -x^3"}, V=x**2).values["derivative"] == -2 * x**4
    pendulum = {"equations": sp.Eq(theta.diff(t, 2), u - k * sp.sin(theta))}
    assert cayley.derive("linearise", pendulum, at={theta: sp.pi, u: 0}).values["A"] == sp.Matrix([[0, 1], [k, 0]])
    assert cayley.derive("response", {"A": 0, "B": 1, "C": 1}, u=k * t).values["y"][0] == k * t**2 / 2


def test_a_model_in_floats_agrees_with_its_library_and_prints_in_decimals():
    sampled = control.c2d(control.ss(A, B, C, 0), 0.1)
    gain, (reference,) = (
        cayley.derive("place-poles", sampled, poles=[0.5, 0.6]),
        control.place(sampled.A, sampled.B, [0.5, 0.6]),
    )
    assert np.allclose(np.array(gain.values["K"], float), reference)
    assert f"K ≈ [[{reference[0]:.5g}, {reference[1]:.5g}]]" in repr(gain)


def test_keywords_of_python_and_keys_of_the_case():
    integrator = {"A": 0, "B": 1}
    assert cayley.derive("steer", integrator, from_=[0], to=[6], time=2).values["u"] == sp.Matrix([3])
    gain = cayley.derive("place-poles", integrator, poles=[-1], tracking=None, conventions={"feedback": "plus"})
    assert gain.values["K"] == sp.Matrix([-1])
    assert cayley.derive("markov-parameters", sequence=[1, 2, 4, 8]).values["hankel_rank"] == 1


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ({"A": np.array([[np.nan]])}, "system.A: found NaN"),
        ({"A": np.ma.masked_equal([[1, 2], [3, 4]], 2)}, "masked entries"),
        ({"A": {1, 2}}, "found a set"),
        ({"A": "\frac12"}, "put TeX in a raw string"),
        ({"A": [[1, 2], [3]]}, r"row 2 of A has 1 entry, but row 1 has 2\n +A: \[\[1, 2\], \[3\]\]"),
        ({"A": [[True]]}, "true, which is not declared"),
        (np.zeros((2, 2, 2)), "expected one row of A"),
        (([[1]], [[2]]), "found a tuple"),
        (sp.Eq(s**2, 1), "found '='"),
        ([[sp.Symbol("a"), 0], [0, sp.Symbol("a", positive=True)]], "two different symbols called a"),
        ([[sp.Symbol("a", imaginary=True)]], "a parameter is real"),
        ([[sp.Symbol("gamma") + sp.gamma(sp.Symbol("a"))]], r"gamma\(a\), which a case cannot hold"),
        ([[sp.Symbol("pi") + sp.pi]], "rename it"),
        (control.frd([1, 2], [1, 2]), "found a FrequencyResponseData"),
        (
            {"time": "continuous", "blocks": {"G": control.ss(1, 1, 1, 0, 1)}, "equations": "y = G u"},
            "a discrete model",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused(system, message):
    with pytest.raises(cayley.CaseError, match=f"(?s)^<mapping>:.*{message}"):
        cayley.derive("eigenvalues", system)


def test_a_mapping_gives_the_page_of_its_file_and_its_text_stays_text(write, tmp_path):
    words = 'Use {A: [0 1; x]} # "so",\nand $\\frac{1}{2}$: no'
    case = {"title": "no", "intro": words, "system": {"A": A, "B": B}, "derive": [{"place-poles": {"poles": [-1, -2]}}]}
    (direct,) = cayley.build(case, tmp_path / "direct", to="html")
    (filed,) = cayley.build(write(case), tmp_path / "filed", to="html")
    assert direct.name == "case.html" and direct.read_bytes() == filed.read_bytes() and "[0 1; x]} #" in shown(direct)


def test_a_result_can_be_built(tmp_path):
    (page,) = cayley.build(cayley.derive("cyclicity", A), tmp_path, to="html")
    assert "minimal polynomial" in shown(page)


def test_a_solution_is_a_sequence_that_prints_its_values():
    derive = ["controllability", {"place-poles": {"poles": POLES, "id": "fast"}}]
    solution = cayley.solve({"system": {"A": A, "B": B}, "derive": derive, "claims": {"fast.K": np.array([8, 4])}})
    assert [result.id for result in solution] == ["controllability", "fast"] and len(solution) == 2
    assert solution[-1] is solution["fast"] and "fast" in solution and "slow" not in solution
    assert repr(solution["fast"]).startswith("<Result fast (place-poles): exists = true, K = [[8, 3]], ")
    assert repr(solution["fast"]) in repr(solution) and "fast.K is refuted" in repr(solution)


def test_no_other_library_is_imported(tmp_path):
    call = "cayley.build({'system': {'A': [[0.5]]}, 'derive': 'cyclicity'}, sys.argv[1], to='html')"
    script = f"import sys, cayley; {call}; print(*{{'numpy', 'scipy', 'control', 'IPython'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True).strip() == ""
