"""Find the gain and the phase of a transfer function, and its stability margins as an open loop."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import IMAGINARY, PI, real_and_imaginary
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.frequency.axis import TransferOnAxis, W
from cayley.algebra.polynomials import factorise, leading
from cayley.analyses.declaration import FIGURES, Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.frequency.closed_loop import LoopStability, loop_stability
from cayley.analyses.frequency.frequency_points import Crossovers, FrequencyPoint, crossovers, frequency_point
from cayley.analyses.frequency.margins import gain_margin, phase_margin
from cayley.analyses.steps.numbers import with_decimals
from cayley.analyses.steps.rational.transfer import StandardForm, standard_form
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import named_matrix
from cayley.equations.equation import Equation, ModelEquation, equal, given
from cayley.equations.functions import FunctionValue
from cayley.equations.terms import Named, Term, expanded, lift, multiply
from cayley.reading.case import System
from cayley.reading.inputs import input_count
from cayley.reading.matrices.reader import read_list
from cayley.reading.models.realisation import uncancelled_quotients
from cayley.reading.options import read_integer
from cayley.reading.text.nodes import Node

MAX_FREQUENCIES = 20


@dataclass(frozen=True)
class FrequencyResponse(Derivation):
    """The frequency response of `T`, which may be one `entry` of a matrix. `rational` omits its dead time."""

    form: StandardForm | None
    entry: tuple[int, int] | None
    T: Named
    rational: Named | None
    delay: Named
    delay_lag: Term
    axis: TransferOnAxis
    zeros: tuple[RootGroup, ...]
    poles: tuple[RootGroup, ...]
    samples: list[FrequencyPoint]
    on_the_axis: Equation
    phase_crossovers: Crossovers
    gain_crossovers: Crossovers
    loop: LoopStability
    is_always_real: bool
    has_constant_magnitude: bool
    test_frequency: Term
    gain: list[Named]
    phase: list[Named]
    dc_gain: Named | None
    gain_margin: Named | None
    phase_margin: Named | None
    closed_loop_stable: bool | None


# The verdict comes from the uncancelled characteristic polynomial, so it needs only the conditions in `assumed`.
@pause_recording()
def derive(task: Task) -> FrequencyResponse:
    system, x = task.system, task.system.variable
    form = None if "T" in system.matrices else standard_form(system, full=task.full)
    T_matrix, of_x = form.T if form else named_matrix(system, "T"), f"({x.generator.name})"
    entry = task.options["output"] or 1, task.options["input"] or 1
    outputs, inputs = T_matrix.matrix.shape
    if (outputs > 1 and not task.options["output"]) or (inputs > 1 and not task.options["input"]):
        raise UnsupportedError("this system has several inputs or outputs; choose one of each with input and output")
    value, is_scalar = T_matrix.matrix[entry[0] - 1, entry[1] - 1], T_matrix.matrix.shape == (1, 1)
    T = T_matrix if is_scalar else given("G" + of_x, value)
    axis = TransferOnAxis.of(value, x)
    rational = given("R" + of_x, axis.numerator / axis.denominator) if axis.delay else None
    letter, frequencies = (rational or T).label[0], task.options["at"] or ()
    samples = [
        frequency_point(axis, letter, w, f"_{k}" * (len(frequencies) > 1), task.digits)
        for k, w in enumerate(frequencies, 1)
    ]
    nu = variable("ν" if axis.is_discrete else "ω")
    a, b, c, m = (
        evaluate(p, W, nu**2)
        for p in (axis.real_numerator, axis.imaginary_numerator, axis.squared_denominator, axis.squared_numerator)
    )
    j_nu = lift(IMAGINARY * nu)
    point = (lift(1) + j_nu) / (lift(1) - j_nu) if axis.is_discrete else j_nu
    on_axis = FunctionValue(letter, point, evaluate(axis.numerator / axis.denominator, x, point.scalar))
    parts = (expanded(a) + lift(IMAGINARY) * expanded(nu * b)) / expanded(c)
    phi = form.model.characteristic.polynomial if form and form.model else None
    loop = loop_stability(axis, phi.scalar if phi else uncancelled_quotients(system)[entry[0] - 1][entry[1] - 1][1])
    margin = gain_margin(axis, loop.are_hidden_modes_stable)
    by_phase = crossovers(margin, ModelEquation((expanded(nu * b), lift(0))), "ω_pc", "g", task.digits)
    by_gain = crossovers(phase_margin(axis), ModelEquation((expanded(m), expanded(c))), "ω_gc", "γ", task.digits)
    dc_gain = axis.at_zero
    test_frequency = frequencies[0] if frequencies else _test_frequency(axis)
    margins = [crossover.margin.scalar for crossings in (by_phase, by_gain) for crossover in crossings.listed or ()]
    return FrequencyResponse(
        form=form,
        entry=None if is_scalar else entry,
        T=T,
        rational=rational,
        delay=given("τ", axis.delay),
        delay_lag=lift(nu * axis.delay),
        axis=axis,
        zeros=root_groups(axis.numerator, x),
        poles=root_groups(axis.denominator, x),
        samples=samples,
        on_the_axis=equal(on_axis, parts),
        phase_crossovers=by_phase,
        gain_crossovers=by_gain,
        loop=loop,
        is_always_real=not axis.imaginary_numerator and not axis.delay,
        has_constant_magnitude=not (axis.squared_numerator / axis.squared_denominator).depends_on(W),
        test_frequency=lift(test_frequency),
        gain=[sample.gain for sample in samples],
        phase=[sample.principal for sample in samples],
        dc_gain=None if dc_gain is None else with_decimals("M_0", dc_gain, task.digits),
        gain_margin=by_phase.chosen.margin if by_phase.chosen else None,
        phase_margin=by_gain.chosen.margin if by_gain.chosen else None,
        closed_loop_stable=loop.is_stable,
        assumed=(*loop.assumed, *[evaluate(axis.denominator, x, axis.point(ZERO))] * (dc_gain is not None)),
        checks={"factor by factor": (_magnitude_check(axis, test_frequency),)},
        is_approximate=bool(axis.delay and by_phase.listed) or any(map(_has_nested_root, margins)),
    )


def _has_nested_root(x: Scalar) -> bool:
    """Return whether x contains a root of a polynomial with irrational coefficients."""
    own = (g.kind is Kind.ROOT and any(c.rational is None for c in g.constants) for g in x.generators)
    return any(own) or any(_has_nested_root(part) for g in x.generators for part in g.inputs)


def _test_frequency(axis: TransferOnAxis) -> Scalar:
    choices = [PI / 2, PI / 3, 2 * PI / 3, PI / 4] if axis.is_discrete else list(map(Scalar.of, range(1, 300)))
    return next((w for w in choices if evaluate(axis.denominator, axis.x, axis.point(w))), ONE)


def _magnitude_check(axis: TransferOnAxis, frequency: Scalar) -> Equation:
    """Check the squared gain against the product of the squared moduli of the factors."""
    x, point = axis.x, axis.point(frequency)

    def squared(f: Scalar) -> Scalar:
        real, imaginary = real_and_imaginary(evaluate(f, x, point))
        return real**2 + imaginary**2

    def of(p: Scalar) -> Term:
        factors = [lift(squared(f)) ** exponent for f, exponent in factorise(p, x)]
        return multiply([*[lift(leading(p, x)) ** 2] * (leading(p, x) != 1), *factors])

    return equal(of(axis.numerator) / of(axis.denominator), squared(axis.numerator / axis.denominator))


def _read_frequencies(node: Node, system: System) -> tuple[Scalar, ...]:
    omega = read_list(node, system.scope, "at")
    if not 0 < len(omega) <= MAX_FREQUENCIES or any(sign(w) == -1 or real_and_imaginary(w)[1] for w in omega):
        raise node.error(f"expected up to {MAX_FREQUENCIES} frequencies that are real and not negative")
    return tuple(omega)


def _read_input(node: Node, system: System) -> int:
    return read_integer(node, 1, input_count(system))


def _read_output(node: Node, system: System) -> int:
    return read_integer(node, 1, system.matrices["T" if "T" in system.matrices else "C"].height)


ANALYSIS = Analysis(
    listing=(Topic.RESPONSES, 30),
    summary="Gain and phase at given frequencies, the margins of T as a loop, and the Bode and Nyquist plots.",
    derive=derive,
    needs=("ABC", "T"),
    is_basis_free=True,
    supports=("dead time",),
    options=(
        Option("at", "frequencies, in radians per unit of time or per step", _read_frequencies),
        Option("input", "its number, if there are several", _read_input),
        Option("output", "its number, if there are several", _read_output),
        FIGURES,
    ),
    asked=("gain", "phase", "gain_margin", "phase_margin"),
    answers=(
        Answer("gain", "at each frequency, as a factor", "list"),
        Answer("phase", "at each frequency, in radians in (-π, π]", "list", is_phase=True),
        Answer("dc_gain", "T at the frequency 0; null for a pole there", "expression"),
        Answer(
            "gain_margin",
            "a factor; null if it is infinite, no factor stabilises the loop, or that depends on the parameters",
            "expression",
        ),
        Answer(
            "phase_margin", "in radians; null if the gain is never 1, or that depends on the parameters", "expression"
        ),
        Answer(
            "closed_loop_stable",
            "whether the unity-feedback loop is internally stable; null if the parameters leave that open",
            "truth",
            is_supplementary=True,
            is_in_key=False,
        ),
    ),
)
