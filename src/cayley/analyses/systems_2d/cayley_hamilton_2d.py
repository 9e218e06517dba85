"""Verify the Cayley-Hamilton identities among the transition matrices of a 2-D system."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product

from cayley.algebra.field.scalar import ZERO, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import determinant, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.transitions_2d import Index, TransitionMatrices, coefficients_2d, matrix_coefficients_2d
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.steps.linear.elimination import named_vectors
from cayley.analyses.steps.spectrum.determinant import DeterminantSteps, determinant_steps
from cayley.analyses.steps.state_space import descriptor_matrix, named_matrix
from cayley.analyses.systems_2d.standard_form import Model2D, classify_2d
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import adjugate, det
from cayley.equations.terms import LiteralTerm, Named, TableTerm, Term, Zero, add, expanded, identity, lift
from cayley.reading.case import CONTINUOUS_DISCRETE
from cayley.reading.options import read_integer_pairs, read_integers

MAX_INDEX = 20
S, Z = variable("s"), variable("z")


@dataclass(frozen=True)
class Identity2D:
    """The identity for the shift (k, l). Unless its sum `is_zero`, it is a coefficient of the adjugate."""

    k: int
    l: int
    sum: Equation
    statement: Equation
    is_zero: bool

    @property
    def is_empty(self) -> bool:
        """True if every term of the sum is zero."""
        return isinstance(self.sum.working, Zero)


@dataclass(frozen=True)
class CayleyHamilton2D(Derivation):
    """The transition matrices T_ij and their identities. Only a system that is not standard needs `H`."""

    model: Model2D
    expansion: DeterminantSteps
    table: TableTerm
    series: TransitionMatrices
    adjugate_is: Equation | None
    H: list[Named]
    nonzero: list[Named]
    identities: list[Identity2D]
    kind: str
    determinant: Named
    T: dict[str, Named]
    exists: bool = True


@dataclass(frozen=True)
class SingularPencil2D(Derivation):
    """Esz - Az - B is not square, or its determinant vanishes identically. It annihilates the `witness`."""

    model: Model2D
    expansion: DeterminantSteps | None
    witness: Named
    kind: str
    determinant: Named | None
    exists: bool = False


def derive(task: Task) -> CayleyHamilton2D | SingularPencil2D:
    system, model = task.system, classify_2d(task.system)
    E, A, B = descriptor_matrix(system), named_matrix(system, "A"), named_matrix(system, "B")
    M = lift(S * Z) * E - lift(Z) * A - B
    if not M.matrix.is_square:
        return _no_inverse(model, M, None, None)
    d = given("d(s,z)", expanded(determinant(M.matrix)), det(M))
    expanded_d = determinant_steps([d, det(M)], M.matrix, d.written)
    if is_zero(d.scalar):
        return _no_inverse(model, M, expanded_d, d)
    series = TransitionMatrices(coefficients_2d(d.scalar, S, Z), matrix_coefficients_2d(adjugate(M).matrix, S, Z))
    H = {(a, b): given(f"H_{a},{b}", value) for (a, b), value in series.H.items()}
    used: dict[Index, Named] = {}
    T = _named_transitions(model, series, H, used)
    (r_1, r_2), n_2 = series.degrees, series.limits[1]
    last_i, last_j = task.options["up_to"] or (r_1 + 1, r_2)
    indices = list(product(range(min(series.first_i(last_j), 0), last_i + 1), range(-n_2, last_j + 1)))
    reported = {f"{i},{j}": T((i, j)) for i, j in indices}
    identities = [_identity(k, l, series, T, H) for k, l in task.options["shifts"]]
    d_table = Matrix.build(r_1 + 1, r_2 + 1, lambda a, b: series.d.get((a, b), ZERO))
    order = (lambda index: index) if model.kind == "standard" else (lambda index: index[::-1])
    return CayleyHamilton2D(
        model=model,
        expansion=expanded_d,
        table=TableTerm(d_table, tuple(f"s^{a}" for a in range(r_1 + 1)), tuple(f"z^{b}" for b in range(r_2 + 1))),
        series=series,
        adjugate_is=None if model.kind == "standard" else equal(adjugate(M), expanded(adjugate(M).value)),
        H=list(H.values()),
        nonzero=[used[index] for index in sorted(used, key=order) if not used[index].matrix.is_zero],
        identities=identities,
        kind=model.kind,
        determinant=d,
        T=reported,
        checks={"product with the series": _product_checks(E, A, B, T, indices)},
        assumed=(*model.assumed, series.d[series.lead]),
    )


def _named_transitions(
    model: Model2D, series: TransitionMatrices, H: dict[Index, Named], used: dict[Index, Named]
) -> Callable[[Index], Named]:
    """Return a function that defines T_ij by recursion, checks it against the series, and adds it to `used`."""

    @cache
    def T(index: Index) -> Named:
        (i, j), value = index, LiteralTerm(series[index])
        if j < -series.limits[1] or i < series.first_i(j) or (model.kind == "standard" and j > i):
            return given(f"T_{i},{j}", value, Zero(*value.matrix.shape))
        if model.kind != "standard":
            source, earlier = series.recursion(i, j)
            terms: list[Term] = [H[source]] if source in H else []
            terms += [lift(-c) * T(e) for c, e in earlier if not T(e).matrix.is_zero]
            formula = add(terms) / lift(series.d[series.lead]) if terms else Zero(*value.matrix.shape)
        elif index == (0, 0):
            formula = model.inverse or identity(value.matrix.height)
        else:
            formula = add([model.A @ T((i - 1, j))] * (j < i) + [model.B @ T((i - 1, j - 1))] * (j > 0))
        used[index] = define(f"T_{i},{j}", formula, value)
        return used[index]

    return T


def _identity(
    k: int, l: int, series: TransitionMatrices, T: Callable[[Index], Named], H: dict[Index, Named]
) -> Identity2D:
    terms = [(lift(c), T((a + k - 1, b + l - 1))) for (a, b), c in sorted(series.d.items(), reverse=True)]
    formula = add(c * term for c, term in terms)
    shown = [c * term.written for c, term in terms if not term.matrix.is_zero]
    zero = Zero(*formula.matrix.shape)
    working, result = add(shown) if shown else zero, H.get((-k, -l), zero)
    return Identity2D(k, l, Equation((formula, working, result), working), equal(formula, result), result is zero)


def _product_checks(
    E: Named, A: Named, B: Named, T: Callable[[Index], Named], indices: list[Index]
) -> tuple[Equation, ...]:
    """Check that T_ij E - T_(i-1),j A - T_(i-1),(j-1) B is I at (0, 0), and then 0 from the last index down."""
    n, checks = A.matrix.height, []
    for i, j in sorted(indices, key=lambda index: (index != (0, 0), -index[0], -index[1])):
        formula = T((i, j)) @ E - T((i - 1, j)) @ A - T((i - 1, j - 1)) @ B
        working = formula.substituted()
        checks.append(Equation((formula, working, identity(n) if i == j == 0 else Zero(n, n)), working))
    return tuple(checks)


def _no_inverse(model: Model2D, M: Term, steps: DeterminantSteps | None, d: Named | None) -> SingularPencil2D:
    is_tall = M.matrix.height > M.matrix.width
    vector = named_vectors("v", kernel(M.matrix.T if is_tall else M.matrix), as_rows=is_tall)[0]
    witness = given("v", vector.written)
    product = witness @ M if is_tall else M @ witness
    checks = {"a null vector": (equal(product, Zero(*product.matrix.shape)),)}
    return SingularPencil2D(model, steps, witness, model.kind, d, checks=checks)


ANALYSIS = Analysis(
    listing=(Topic.IDENTITIES, 30),
    summary="The transition matrices of a 2-D system, standard or singular, and the identities among them.",
    derive=derive,
    needs=("AB",),
    times=(CONTINUOUS_DISCRETE,),
    supports=("E",),
    options=(
        Option("up_to", "[i, j] of the last T_ij", lambda node, _: read_integers(node, "up_to", 0, MAX_INDEX, 2)),
        Option(
            "shifts",
            "pairs [k, l] for the sum of d_ij T_(i+k-1, j+l-1); [1, 1] and [2, 1] by default",
            lambda node, _: read_integer_pairs(node, "shifts", -MAX_INDEX, MAX_INDEX),
            ((1, 1), (2, 1)),
        ),
    ),
    asked=("determinant",),
    answers=(
        Answer("kind", "standard, regular or singular", "word"),
        Answer("exists", "whether there are transition matrices", "truth"),
        Answer("determinant", "det(Esz - Az - B)", "expression"),
        Answer("T", "the T_ij of (Esz - Az - B)⁻¹ under the keys i,j, from the lower limits to up_to", "table"),
    ),
)
