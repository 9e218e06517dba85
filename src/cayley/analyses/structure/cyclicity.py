"""Test whether A is cyclic, and whether it stays cyclic under a perturbation."""

from dataclasses import dataclass

from cayley.algebra.field.assumptions import assume_nonzero
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.zeros import critical_factors
from cayley.algebra.forms.minimal import invariant_polynomials
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import without_named_roots
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic, methods
from cayley.analyses.steps.special_values import SpecialValues, special_values
from cayley.analyses.steps.spectrum.minimal import MinimalPolynomial, cyclicity_verdict, minimal_steps, minimality_check
from cayley.analyses.steps.state_space import state_matrix
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.terms import LiteralTerm, Named, factored, lift, multiply
from cayley.reading.case import System
from cayley.reading.matrices.reader import read_matrix
from cayley.reading.text.nodes import Node, describe_node

EPSILON = variable("ε")


@dataclass(frozen=True)
class Perturbation:
    """The matrix A_ε = A + εN. If it is cyclic for a generic ε, `special` lists the exceptions."""

    N: Named
    A: Named
    steps: MinimalPolynomial
    special: SpecialValues

    @property
    def candidates(self) -> list[Scalar]:
        return [factor for factor in critical_factors(self.steps.assumed) if factor.depends_on(EPSILON)]


@dataclass(frozen=True)
class Cyclicity(Derivation):
    steps: MinimalPolynomial
    special: SpecialValues
    perturbation: Perturbation | None
    cyclic: bool
    characteristic_polynomial: Named
    minimal_polynomial: Named
    divisor: Named
    invariant_polynomials: list[Named]
    exceptional_values: list[Scalar] | None

    @property
    def covers_all_cases(self) -> bool:
        return self.cyclic and not (self.perturbation or self.special.changes or self.special.untested)

    @property
    def equality(self) -> Equation:
        return equal(self.minimal_polynomial, self.characteristic_polynomial, self.minimal_polynomial.written)


def derive(task: Task) -> Cyclicity:
    A, x, direction = state_matrix(task.system), task.system.variable, task.options["perturbation"]
    steps, perturbation = minimal_steps(A, x, full=task.full, may_read_off=task.method == "auto"), None
    exceptional = None
    if direction is not None:
        N = given("N", LiteralTerm(direction, "entries"))
        perturbed = define("A_ε", A + lift(EPSILON) * N, form="entries")
        special = special_values(perturbed.matrix, lambda M: cyclicity_verdict(M, x), EPSILON)
        for expression in special.assumed:
            assume_nonzero(without_named_roots(expression))
        perturbation = Perturbation(N, perturbed, minimal_steps(perturbed, x, full=False, index="ε"), special)
        if perturbation.steps.is_cyclic and not special.untested:
            exceptional = [change.values[0].sides[1].scalar for change in special.changes]
    return Cyclicity(
        steps=steps,
        special=special_values(A.matrix, lambda M: cyclicity_verdict(M, x)),
        perturbation=perturbation,
        cyclic=steps.is_cyclic,
        characteristic_polynomial=steps.characteristic.polynomial,
        minimal_polynomial=steps.psi,
        divisor=steps.D,
        invariant_polynomials=_invariants(A.matrix, steps, x),
        exceptional_values=exceptional,
        checks={"annihilation": minimality_check(A, steps.psi, x)},
        assumed=(*steps.assumed, *(perturbation.steps.assumed if perturbation else ())),
    )


def _invariants(A: Matrix, steps: MinimalPolynomial, x: Scalar) -> list[Named]:
    phi = steps.characteristic.polynomial
    invariants = invariant_polynomials(A, phi.scalar, steps.psi.scalar, x)
    named = [given(f"i_{k}({x.generator.name})", factored(p)) for k, p in enumerate(invariants, 1)]
    equal(multiply(named), phi)
    return named


def _read_perturbation(node: Node, system: System) -> Matrix:
    is_named = describe_node(node) == "'B'" and "B" in system.matrices and "B" not in system.scope.names
    N = system.matrices["B"] if is_named else read_matrix(node, system.scope, "the perturbation")
    if N.shape != (shape := system.matrices["A"].shape):
        raise node.error(f"the perturbation is {N.height}×{N.width}, expected the size of A, {shape[0]}×{shape[1]}")
    return N


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 50),
    summary="Whether the minimal polynomial of A is its characteristic polynomial, and what a perturbation does.",
    derive=derive,
    needs=("A",),
    options=(
        Option("perturbation", "a matrix N, to find the ε at which A + εN is not cyclic", _read_perturbation),
        methods("minors"),
    ),
    answers=(
        Answer("cyclic", "the verdict", "truth"),
        Answer("characteristic_polynomial", "det(sI - A)", "expression", monic=True),
        Answer("minimal_polynomial", "ψ(s)", "expression", monic=True),
        Answer("divisor", "the gcd of the minors of order n - 1 of sI - A", "expression", monic=True),
        Answer("invariant_polynomials", "of sI - A, ascending, ones included", "list", monic=True),
        Answer("exceptional_values", "the real ε at which A + εN is not cyclic; null if all are", "set"),
    ),
)
