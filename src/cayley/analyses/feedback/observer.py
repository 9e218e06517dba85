"""An observer, by pole placement for the dual pair, and the separation principle."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.polynomial_matrices import polynomial_after_update
from cayley.analyses.answers import Answer, Finding, Trial
from cayley.analyses.declaration import FIGURES, Analysis, Derivation, Option, Task, choice
from cayley.analyses.feedback.judging import off_the_poles
from cayley.analyses.feedback.place_poles import PlacedPoles, Unplaceable, is_one_of_many, place_poles
from cayley.analyses.feedback.single_input import METHODS, closed_loop
from cayley.analyses.feedback.target import TARGET_OPTIONS, Target, target_of
from cayley.analyses.steps.model import Pair, datum, resolvent_pencil
from cayley.analyses.steps.products import new_system
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic
from cayley.equations.equation import Equation, agree, define, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import Blocks, Named, Zero, factored
from cayley.reading.case import System
from cayley.reading.text.nodes import as_text
from cayley.reading.text.source import suggestion


@dataclass(frozen=True)
class Separation:
    """`A` is the closed loop in the state and the error; its polynomial is a `product`."""

    K: Named
    A: Named
    product: Equation


@dataclass(frozen=True)
class Observer(Derivation):
    """Without an `L`, the dual problem has no solution."""

    dual: PlacedPoles | Unplaceable
    target: Target
    exists: bool
    L: Named | None = None
    error: Named | None = None
    characteristic: Characteristic | None = None
    separation: Separation | None = None


def _error_matrix(system: System, L: Named) -> Named:
    return define("A_e", datum(system, "A") - L @ datum(system, "C"), form="entries")


def derive(task: Task) -> Observer:
    system, wanted = task.system, target_of(task)
    assert wanted is not None
    dual = place_poles(Pair.of(system, dual=True).transposed(), wanted, -1, task, "K_d")
    if isinstance(dual, Unplaceable):
        return Observer(dual, wanted, False, checks=dual.checks, assumed=dual.assumed)
    L = given("L", dual.K.matrix.T, dual.K.T)
    error = _error_matrix(system, L)
    A, C, x = system.matrices["A"], system.matrices["C"], system.variable
    known = None if task.full else polynomial_after_update(A.T, C.T, -L.matrix.T, x)
    phi = characteristic(error, x, full=task.full, letter="φ_e", known=known)
    checks = {"error polynomial": (equal(phi.polynomial, wanted.polynomial),)}
    controller = _controller(task)
    separation = _separation(task, controller, L, phi.polynomial) if controller else None
    demands = (*dual.demands, *(controller.demands if controller else ()))
    return Observer(dual, wanted, True, L, error, phi, separation, checks=checks, assumed=dual.assumed, demands=demands)


def _controller(task: Task) -> PlacedPoles | None:
    """The one that is named; or else the nearest before, or the first after, for the same system."""
    if task not in task.siblings:
        return None
    place = task.siblings.index(task)
    nearest = [*task.siblings[:place][::-1], *task.siblings[place:]]
    candidates = {t.id: t for t in nearest if t.analysis.name == "place-poles" and t.system is task.system}
    if (name := task.options["controller"]) and name not in candidates:
        raise UnsupportedError(f"{name} is no place-poles for this system; {suggestion(name, candidates)}")
    for candidate in [candidates[name]] if name else candidates.values():
        try:
            if isinstance(candidate.derivation, PlacedPoles):
                return candidate.derivation
        except UnsupportedError:
            continue  # It is reported where it stands.
    return None


def _separation(task: Task, controller: PlacedPoles, L: Named, phi_e: Named) -> Separation:
    pair, K, sign, x = Pair.of(task.system), controller.K, task.conventions.sign, task.system.variable
    coupling = -(pair.B @ K) if sign > 0 else pair.B @ K
    corner = pair.A - L @ datum(task.system, "C")
    A = define("A_s", Blocks(((closed_loop(pair, K, sign), coupling), (Zero(pair.order, pair.order), corner))))
    phi_cl = controller.placement.characteristic.polynomial
    return Separation(
        K, A, equal(det(resolvent_pencil(A, x)), phi_cl * phi_e, factored(phi_cl.value) * factored(phi_e.value))
    )


def _produces(task: Task, found: Observer) -> System:
    """The plant and the observer together, with the states x and x̂, and the loop closed if there is a controller."""
    assert found.L is not None
    given, L = task.system.matrices, found.L.matrix
    A, C = given["A"], given["C"]
    B = given.get("B", Matrix.zeros(A.height, 0))
    K = found.separation.K.matrix * task.conventions.sign if found.separation else Matrix.zeros(B.width, A.height)
    D = given.get("D", Matrix.zeros(C.height, B.width))
    whole = Matrix.blocks([[A, B @ K], [L @ C, A - L @ C + B @ K]])
    return new_system(
        task, {"A": whole, "B": Matrix.blocks([[B], [B]]) if B.width else None, "C": Matrix.blocks([[C, D @ K]])}
    )


def _has_the_poles(trial: Trial) -> Finding:
    error = _error_matrix(trial.task.system, given("L", trial.value))
    phi = characteristic(error, trial.task.system.variable, full=False, letter="φ_e").polynomial
    return Finding(agree(phi.value, trial.derivation.target.polynomial.value), "poles", (error, phi))


def _off_the_poles(trial: Trial) -> list[list[Scalar]]:
    return [off_the_poles(trial, _error_matrix(trial.task.system, given("L", trial.value)).matrix)]


ANALYSIS = Analysis(
    name="observer",
    summary="The gain L that gives A - LC the poles wanted, and the separation principle if there is a controller.",
    derive=derive,
    needs=("AC",),
    produces=_produces,
    options=(
        *TARGET_OPTIONS,
        choice("method", *METHODS),
        Option(
            "controller",
            "the id of a place-poles; the nearest by default",
            lambda node, _: as_text(node, "an id").value,
        ),
        FIGURES,
    ),
    one_of=("poles", "polynomial"),
    answers=(
        Answer("exists", "whether there is such a gain", "truth", is_told=True),
        Answer(
            "L",
            "the gain",
            "matrix",
            judge=_has_the_poles,
            misses=_off_the_poles,
            is_choice=lambda found: is_one_of_many(found.dual),
        ),
    ),
)
