"""Find the state transition matrix of a time-varying system."""

from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import exp
from cayley.algebra.field.scalar import ZERO, Scalar, from_monomial, parameter, product, total
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import distinct, is_zero
from cayley.algebra.linear.elimination import determinant, inverse, reduced_echelon
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.structure import Structure
from cayley.algebra.signals.transforms import CONTINUOUS, DISCRETE, TimeDomain
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.steps.integrals import TAU, definite_integral
from cayley.analyses.steps.spectrum.interpolation import InterpolationSteps, interpolation_steps, nonzero_bases
from cayley.analyses.steps.state_space import state_matrix
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import FunctionValue, det
from cayley.equations.terms import LiteralTerm, Named, Term, add, identity, lift, multiply
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.matrices.reader import read_matrix
from cayley.reading.options import read_integer
from cayley.reading.text.nodes import Node


@dataclass(frozen=True)
class CommutingTerm:
    """One term f(t) M of A(t), with the `integral` F of f and the `factor` exp(FM)."""

    M: Named
    is_identity: bool
    integral: Named
    steps: InterpolationSteps
    factor: Named


@dataclass(frozen=True)
class TransitionMatrix(Derivation):
    """The transition matrix Φ. Its `method` is solutions, constant, triangular or commuting."""

    method: str
    start: Term
    has_poles: bool
    working: list[Equation | Named]
    entries: list[Equation]
    terms: list[CommutingTerm]
    matrix: Named


def _clock(system: System) -> TimeDomain:
    return DISCRETE if system.time == "discrete" else CONTINUOUS


def _start_symbol(system: System) -> dict[str, Scalar]:
    return {} if system.time == "discrete" else {"t0": system.scope.lookup("t0") or parameter("t0", position=800)}


def derive(task: Task) -> TransitionMatrix:
    system, domain, A = task.system, _clock(task.system), state_matrix(task.system)
    if any(x != domain.time for x in system.varies_with):
        raise UnsupportedError("the entries depend on the states, expected functions of the time alone")
    start = _start_symbol(system).get("t0", ZERO) if task.options["from"] is None else task.options["from"]
    working: list[Equation | Named] = []
    entries: list[Equation] = []
    terms: list[CommutingTerm] = []
    try:
        if task.options["solutions"] is None:
            A.matrix.map(lambda f: evaluate(f, domain.time, start))
        if task.options["solutions"] is not None:
            method, (formula, working) = "solutions", _from_solutions(A, task.options["solutions"], start, domain)
        elif not system.varies_with:
            steps = interpolation_steps(A, domain, full=task.full)
            terms = [CommutingTerm(A, False, given("F", ZERO), steps, steps.result)]
            shifted = steps.result.matrix.map(lambda f: evaluate(f, domain.time, domain.time - start))
            method, formula = "constant", lift(shifted)
        elif domain.is_discrete:
            raise UnsupportedError("the product of the matrices A(k) has no closed form in general; give solutions")
        elif Structure(A.matrix).is_triangular:
            method, (formula, working, entries) = "triangular", _triangular(A.matrix, start)
        else:
            method, (split, terms) = "commuting", _commuting(A, start)
            formula, working = multiply(term.factor for term in terms), [split]
        label = f"Φ({domain.time.generator.name})"
        Phi = given(label, LiteralTerm(formula.value, "entries"), *[formula] * (method in ("solutions", "commuting")))
        first = Phi.matrix.map(lambda f: evaluate(f, domain.time, start))
    except ZeroDivisionError:
        raise UnsupportedError(
            "A, or the solutions, are not defined at the initial time; choose another with from"
        ) from None
    advanced = Named("Φ(k+1)" if domain.is_discrete else "Φ̇(t)", LiteralTerm(Phi.matrix.map(domain.advance), "entries"))
    initial = equal(FunctionValue("Φ", lift(start), first), identity(first.height))
    denominators = (f.denominator for f in (*A.matrix, *Phi.matrix))
    return TransitionMatrix(
        method=method,
        start=lift(start),
        has_poles=any(sign(d) is None and d.depends_on(domain.time) for d in denominators),
        working=working,
        entries=entries,
        terms=terms,
        matrix=Phi,
        checks={"differential equation": (initial, equal(advanced, advanced.written, A @ Phi))},
        assumed=nonzero_bases(Phi.matrix),
    )


def _from_solutions(A: Named, X: Matrix, start: Scalar, domain: TimeDomain) -> tuple[Term, list[Equation | Named]]:
    for j in range(X.width):
        if X.column(j).map(domain.advance) != A.matrix @ X.column(j):
            raise UnsupportedError(f"column {j + 1} of solutions does not satisfy the state equation")
    first = X.map(lambda f: evaluate(f, domain.time, start))
    if is_zero(determinant(first)):
        raise UnsupportedError("the solutions are not independent at the initial time")
    named = given(f"X({domain.time.generator.name})", LiteralTerm(X, "entries"))
    X0 = given("X_0", LiteralTerm(first, "entries"))
    inverted = LiteralTerm(inverse(first), "entries")
    return named @ X0.inv(), [named, X0, equal(det(X0), determinant(first)), equal(X0.inv(), inverted)]


def _in_tau(f: Scalar) -> Scalar:
    return evaluate(f, CONTINUOUS.time, TAU)


def _triangular(A: Matrix, start: Scalar) -> tuple[Term, list[Equation | Named], list[Equation]]:
    """Solve a triangular system row by row, each as a scalar equation driven by the rows already solved."""
    n, t = A.height, CONTINUOUS.time
    formulas = (definite_integral(lift(_in_tau(A[i, i])), start, t) for i in range(n))
    integrals = [given(f"F_{i}" if n > 1 else "F", F.value, F) for i, F in enumerate(formulas, 1)]
    Phi = {(i, i): exp(integral.scalar) for i, integral in enumerate(integrals)}
    places = sorted(((i, j) for i in range(n) for j in range(n) if i != j), key=lambda place: abs(place[0] - place[1]))

    def name(i: int, j: int) -> Named:
        return Named(f"Φ_{i + 1}{',' * (n > 9)}{j + 1}", LiteralTerm(Phi[i, j]))

    entries = [equal(name(i, i), Phi[i, i]) for i in range(n)]
    for i, j in places:
        if forcing := total(A[i, k] * Phi.get((k, j), ZERO) for k in range(n) if k != i):
            formula = lift(Phi[i, i]) * definite_integral(lift(_in_tau(forcing / Phi[i, i])), start, t)
            Phi[i, j] = formula.scalar
            entries.append(equal(name(i, j), formula, formula.value))
    return lift(Matrix.build(n, n, lambda i, j: Phi.get((i, j), ZERO))), list(integrals), entries


def _commuting(A: Named, start: Scalar) -> tuple[Equation, list[CommutingTerm]]:
    """Write A(t) as a shortest sum of functions times constant matrices, which must commute."""
    t, n, entries = CONTINUOUS.time, A.matrix.height, list(A.matrix)
    den = product(distinct(f.denominator for f in entries))
    varying = {g for f in (*entries, den) for g in (f * den).generators if Scalar.generated_by(g).depends_on(t)}
    parts = [{from_monomial(m).key: c for m, c in (f * den).collect(varying)} for f in entries]
    keys = dict.fromkeys(key for part in parts for key in part)
    basis, pivots = reduced_echelon(Matrix([part.get(key, ZERO) for part in parts] for key in keys))
    matrices = [Matrix(basis.rows[k][i * n : (i + 1) * n] for i in range(n)) for k in range(len(pivots))]
    if any(M @ N != N @ M for M in matrices for N in matrices):
        raise UnsupportedError(
            "A(t) is not triangular, and its values at different times do not commute, so none of our methods applies "
            "and there may be no closed form; if you know independent solutions, give them as solutions"
        )
    terms = []
    for k, (M, pivot) in enumerate(zip(matrices, pivots, strict=True), 1):
        index, is_identity = f"_{k}" * (len(pivots) > 1), Matrix.identity(n) == M
        named = identity(n) if is_identity else given("M" + index, LiteralTerm(M, "entries"))
        formula = definite_integral(lift(_in_tau(entries[pivot])), start, t)
        integral = given("F" + index, formula.value, formula)
        steps = interpolation_steps(named, CONTINUOUS, full=False, label=f"E{index}(t)")
        factor = steps.result.matrix.map(lambda f: evaluate(f, t, integral.scalar))  # noqa: B023
        terms.append(
            CommutingTerm(named, is_identity, integral, steps, given("G" + index, LiteralTerm(factor, "entries")))
        )
    return equal(A, add(lift(entries[pivot]) * d.M for pivot, d in zip(pivots, terms, strict=True))), terms


def _read_start(node: Node, system: System) -> Scalar:
    if system.time == "discrete":
        return Scalar.of(read_integer(node, 0, 200))
    return read_expression(node, replace(system.scope, names={**system.scope.names, **_start_symbol(system)}))


def _read_solutions(node: Node, system: System) -> Matrix:
    """Read n solutions, and return the matrix that has them as its columns."""
    n, domain = system.matrices["A"].height, _clock(system)
    X = read_matrix(node, system.scope.with_variables(domain.time.generator.name), "solutions")
    if X.shape != (n, n):
        raise node.error(f"expected {n} solutions with {n} entries each, as the columns of a matrix")

    def fits(M: Matrix) -> bool:
        return M.map(domain.advance) == system.matrices["A"] @ M

    return X.T if not fits(X) and fits(X.T) else X


ANALYSIS = Analysis(
    listing=(Topic.RESPONSES, 20),
    summary="Φ(t, t₀) for a constant, triangular or commuting A(t), or from solutions that are given.",
    derive=derive,
    needs=("A",),
    supports=("varying",),
    symbols=_start_symbol,
    options=(
        Option("from", "the initial time; by default the symbol t0, or 0 in discrete time", _read_start),
        Option("solutions", "independent solutions, as the columns of a matrix or as a list", _read_solutions),
    ),
    answers=(Answer("matrix", "Φ, which is I at the initial time", "matrix"),),
)
