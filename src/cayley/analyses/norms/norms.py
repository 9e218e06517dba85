"""Find the H₂ and H∞ norms of a system, or the singular values of a matrix."""

from dataclasses import dataclass, replace
from functools import partial

from flint import acb_mat

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import pencil
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import IMAGINARY, argument, real_and_imaginary
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import approximate_enclosure, approximate_scalar
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.polynomials import degree, polynomial_part
from cayley.algebra.roots import conjugate
from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic
from cayley.analyses.gramians.gramian import infinite_gramian
from cayley.analyses.norms.peak_gain import PeakCandidate, PeakGain, peak_gain
from cayley.analyses.norms.singular_values import SingularValues, singular_values
from cayley.analyses.norms.squares import square_root
from cayley.analyses.steps.linear.lyapunov_equation import LyapunovSteps
from cayley.analyses.steps.numbers import with_decimals
from cayley.analyses.steps.rational.transfer import StandardForm, standard_form
from cayley.analyses.steps.region import ParameterRegion, positive_region, stable_region
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import Pair, has_complex_entries, named_matrix
from cayley.analyses.transfer.realisation_methods import column_realisation
from cayley.equations.equation import ApproximateEquation, Equation, equal, given, work_out
from cayley.equations.functions import FunctionValue, Rounded, det, trace
from cayley.equations.terms import LiteralTerm, Named, Term, Value, add, lift


@dataclass(frozen=True)
class H2Steps:
    """The squared H₂ norm, from the Gramian of the given model or of a `realised` one."""

    realised: tuple[Named, ...]
    pair: Pair
    equation: LyapunovSteps
    square: Equation
    other: Named


@dataclass(frozen=True)
class Norms(Derivation):
    """The norms, which are finite in the `region`. `frequency` is that of the peak, or None if it is infinite.

    A static gain has no `h2_steps`. Its squared H₂ norm is `static_square`, if that is finite.
    """

    form: StandardForm
    poles: tuple[RootGroup, ...]
    region: ParameterRegion
    is_proper: bool
    direct: Named | None = None
    h2_steps: H2Steps | None = None
    static_square: Equation | None = None
    peak: PeakGain | None = None
    frequency: Named | None = None
    at_peak: Named | None = None
    h2: Named | None = None
    hinf: Named | None = None
    finite: bool | None = False


def derive(task: Task) -> Norms | SingularValues:
    system, x, discrete = task.system, task.system.variable, task.system.time == "discrete"
    if any(map(has_complex_entries, system.matrices.values())):
        raise UnsupportedError("found complex entries, but the norms are for a real matrix or system")
    if "T" not in system.matrices and not {"B", "C"} <= set(system.matrices):
        return singular_values(task)
    form = standard_form(system, full=task.full)
    direct = form.T.matrix.map(lambda f: polynomial_part(f, x))
    stable = stable_region(form.d.scalar, x, discrete=discrete) if form.d.scalar != 1 else positive_region([])
    is_proper = all(degree(p, x) <= 0 for p in direct)
    result = Norms(form, root_groups(form.d.scalar, x), stable, is_proper, checks={}, assumed=form.assumed)
    if stable.holds is False or not is_proper:
        return replace(result, checks={"lowest terms": (form.in_lowest_terms(x),)})
    D = None if direct.is_zero else given("D", LiteralTerm(direct, "entries"))
    has_h2, is_static = discrete or D is None, form.d.scalar == 1
    with pause_recording():
        h2_steps, checks = _h2_steps(task, form, D) if has_h2 and not is_static else (None, {})
        peak = peak_gain(form.T.matrix, x)
    is_approximate = task.has_approximate_data or bool(peak.best and peak.best.is_approximate)
    static_square = (work_out(trace(D @ D.T)) if D else equal(lift(0), 0)) if has_h2 and is_static else None
    square = h2_steps.square if h2_steps else static_square
    h2 = square_root(square.sides[-1].scalar, is_approximate=is_approximate) if square else None
    hinf = square_root(peak.best.square, is_approximate=is_approximate) if peak.best else None
    best = peak.best or next(iter(peak.candidates), None)
    frequency, at_peak, check = _peak_check(form.T, direct, best, x, task.digits) if best else (None, None, None)
    return replace(
        result,
        direct=D,
        h2_steps=h2_steps,
        static_square=static_square,
        peak=peak,
        frequency=frequency,
        at_peak=at_peak,
        h2=None if h2 is None else with_decimals("γ_2", h2, task.digits),
        hinf=None if hinf is None else with_decimals("γ_∞", hinf, task.digits),
        finite=stable.holds,
        checks=checks | ({"the gain there": (check,)} if check else {}),
        is_approximate=is_approximate,
    )


def _h2_steps(task: Task, form: StandardForm, D: Named | None) -> tuple[H2Steps, dict[str, tuple[Equation, ...]]]:
    system, x = task.system, task.system.variable
    G = Named(f"T({x.generator.name})", LiteralTerm(form.T.matrix - D.matrix if D else form.T.matrix))
    is_minimal = "A" in system.matrices and form.model is not None and form.model.common is None
    A, B, C = (named_matrix(system, name) for name in "ABC") if is_minimal else column_realisation(G, x, "c").model
    pair = Pair(A, B, x)
    equation = infinite_gramian(pair, "W", full=task.full)
    W, V = equation.solution, infinite_gramian(Pair(A, C, x, dual=True), "V", full=False).solution
    assert W is not None and V is not None
    first, second = C @ W @ C.T, B.T @ V @ B
    first, second = (first + D @ D.T, second + D.T @ D) if D else (first, second)
    square = work_out(trace(first))
    steps = H2Steps(realised=() if is_minimal else (A, B, C), pair=pair, equation=equation, square=square, other=V)
    return steps, {"the other Gramian": (equal(trace(second), square.value),)}


def _peak_check(
    T: Named, direct: Matrix, peak: PeakCandidate, x: Scalar, digits: int
) -> tuple[Named | None, Named, Equation]:
    """Return the peak frequency, the value of T there, and a check of its largest singular value."""
    w, discrete = peak.w, x.generator.name == "z"
    frequency, value = None, direct
    is_rounded = (w is not None and not w.symbols and w.rational is None) or peak.is_approximate
    if w is not None:
        w = approximate_scalar(w) if is_rounded and w.rational is None else w
        height = square_root(1 - w**2 if discrete else w, is_approximate=is_rounded)
        omega = argument(w, height) if discrete and w != 1 else height
        frequency = with_decimals("ω", omega, digits) if not is_rounded else _rounded("ω", omega, digits)
        value = T.matrix.map(lambda f: evaluate(f, x, IMAGINARY * height + (w if discrete else 0)))
    at_peak = _rounded("M", value, digits) if is_rounded else given("M", LiteralTerm(value, "entries"))
    square = value.map(conjugate).T @ value
    if min(value.shape) == 1:
        parts = [part for entry in value for part in real_and_imaginary(entry) if part]
        size: Term = add((Rounded(part, digits) if is_rounded else lift(part)) ** 2 for part in parts)
    elif is_rounded:
        size = FunctionValue("σ", at_peak, approximate_enclosure(partial(_largest_singular_value, square))[0, 0]) ** 2
    else:
        return frequency, at_peak, equal(det(LiteralTerm(pencil(square, peak.square), "entries")), 0)
    check = ApproximateEquation((size, Rounded(peak.square, digits))) if is_rounded else equal(size, peak.square)
    return frequency, at_peak, check


def _rounded(label: str, value: Value, digits: int) -> Named:
    named = Named(label, LiteralTerm(value, "entries"))
    return replace(named, definition=equal(named, Rounded(value, digits)))


def _largest_singular_value(square: Matrix, point: SamplePoint) -> acb_mat:
    values = point.ball_matrix(square).eig(multiple=True, nonstop=True)
    return acb_mat([[max((value.real for value in values), key=lambda value: value.mid()).sqrt()]])


ANALYSIS = Analysis(
    listing=(Topic.STABILITY, 30),
    summary="The H₂ and H∞ norms of a system; of A alone, its singular values.",
    derive=derive,
    needs=("ABC", "T", "A"),
    asked=("h2", "hinf", "singular_values"),
    answers=(
        Answer("finite", "whether T is proper and stable; null if that depends, and for A alone", "truth"),
        Answer("h2", "null if it is infinite", "expression"),
        Answer("hinf", "null if it is infinite, or if the parameters decide where the peak is", "expression"),
        Answer("singular_values", "of A alone, descending; null if the parameters decide their order", "list"),
    ),
)
