"""Reconstruct the initial state from the output and the input."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.transforms import TimeDomain
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Option, Task, Topic, nonunique
from cayley.analyses.steps.linear.general_solution import (
    EchelonSteps,
    GeneralSolution,
    echelon_steps,
    general_solution,
    inconsistency_witness,
)
from cayley.analyses.steps.responses import time_domain_of, time_label
from cayley.analyses.steps.spectrum.characteristic import krylov_sequence
from cayley.analyses.steps.state_space import Pair, feedthrough, named_matrix, resolvent_pencil, state_matrix
from cayley.answers.values import Judgement
from cayley.equations import functions
from cayley.equations.equation import Equation, define, equal, given, work_out
from cayley.equations.terms import LiteralTerm, Named, lift
from cayley.reading.case import System
from cayley.reading.expressions.signals import MAX_DELAY_STEPS, SIGNAL_WORDS
from cayley.reading.inputs import input_count, read_input
from cayley.reading.matrices.reader import read_matrix, warn_if_size_ambiguous
from cayley.reading.text.nodes import Node, describe_node


@dataclass(frozen=True)
class InitialState(Derivation):
    """The solution of Y = O x_0, where `Y` is the `measured` output less `toeplitz` times the `inputs`.

    These vectors hold the first samples or derivatives. If y is a formula, the `solutions` are only candidates.
    """

    y: Named
    u: Named | None
    is_sampled: bool
    count: int
    measured: Named
    inputs: Named | None
    toeplitz: Named | None
    Y: Named
    O: Named
    form: EchelonSteps
    solutions: GeneralSolution | None
    witness: Named | None
    exists: bool
    unique: bool | None
    x0: Named | None


def derive(task: Task) -> InitialState:
    system, pair = task.system, Pair.of(task.system, dual=True)
    domain = time_domain_of(system)
    outputs, inputs = task.options["y"], task.options["u"]
    is_sampled = domain.is_discrete and not any(f.depends_on(domain.time) for f in outputs)
    count, y = outputs.width if is_sampled else pair.order, _named("y", outputs, domain, is_sampled=is_sampled)
    blocks = pair.stack(krylov_sequence(pair.A, pair.B, count, in_rows=True))
    matrix = given("𝒪", LiteralTerm(blocks.value, "entries"), *[blocks] * (count <= 6))
    values = outputs if is_sampled else _first_values(outputs, domain, count)
    u = U = toeplitz = None
    Y = measured = given("Y", _stack_columns(values))
    if inputs is not None and not inputs.is_zero:
        if inputs.width > 1 and not is_sampled:
            raise UnsupportedError("y is a formula, so u must be one too")
        u = _named("u", inputs, domain, is_sampled=inputs.width > 1)
        U = given("U", _stack_columns(_first_inputs(system, inputs, domain, count)))
        toeplitz = given("G", LiteralTerm(_toeplitz(system, count), "entries"))
        Y = define("Y_f", measured - toeplitz @ U, form="entries")
    form = echelon_steps(matrix, Y, full=task.full)
    solution, witness, exists = None, None, form.is_solvable
    checks: dict[str, tuple[Equation, ...]]
    if not exists:
        witness, vanishing, product = inconsistency_witness(matrix, Y)
        checks = {"a contradiction": (vanishing, product.equation)}
    else:
        solution = general_solution(form, "x_0")
        if is_sampled:
            checks = {"the recursion": _simulation_checks(system, solution.shortest, U, y)}
        else:
            exists, checks = _transform_checks(system, solution.shortest, u, y, domain)
    return InitialState(
        y=y,
        u=u,
        is_sampled=is_sampled,
        count=count,
        measured=measured,
        inputs=U,
        toeplitz=toeplitz,
        Y=Y,
        O=matrix,
        form=form,
        solutions=solution,
        witness=witness,
        exists=exists,
        unique=form.rank == pair.order if exists else None,
        x0=solution.shortest if solution and exists else None,
        checks=checks,
    )


def _named(letter: str, M: Matrix, domain: TimeDomain, *, is_sampled: bool) -> Named:
    return given(letter if is_sampled else time_label(letter, domain), LiteralTerm(M, "entries"))


def _stack_columns(columns: Matrix) -> LiteralTerm:
    return LiteralTerm(Matrix([entry] for entry in columns.T), "entries")


def _first_values(signals: Matrix, domain: TimeDomain, count: int) -> Matrix:
    return Matrix(domain.initial_values(f, count) for f in signals)


def _first_inputs(system: System, u: Matrix, domain: TimeDomain, count: int) -> Matrix:
    """Return the first values of u. Without a direct term, the last sample has no effect and may be missing."""
    if u.width == 1:
        return _first_values(u, domain, count)
    needed = count - (feedthrough(system) is None)
    if not needed <= u.width <= count:
        raise UnsupportedError(f"found {u.width} samples of u for {count} of y, expected {needed}")
    return Matrix.blocks([[u, Matrix.zeros(u.height, count - u.width)]])


def _toeplitz(system: System, count: int) -> Matrix:
    A, B, C = (system.matrices[name] for name in "ABC")
    zero = Matrix.zeros(C.height, B.width)
    rows = krylov_sequence(lift(A), lift(C), count, in_rows=True)
    markov = [system.matrices.get("D", zero), *(row.matrix @ B for row in rows)]
    return Matrix.blocks([markov[i - j] if i >= j else zero for j in range(count)] for i in range(count))


def _simulation_checks(system: System, x0: Named, U: Named | None, y: Named) -> tuple[Equation, ...]:
    A, C, m = state_matrix(system), named_matrix(system, "C"), input_count(system)
    inputs = Matrix.build(m, y.matrix.width, lambda i, k: U.matrix[k * m + i, 0] if U else 0)
    states = [x0.matrix]
    for k in range(y.matrix.width - 1):
        forcing = [system.matrices["B"] @ inputs.column(k)] if U else []
        states.append(sum(forcing, A.matrix @ states[-1]))
    X, D = given("X", LiteralTerm(Matrix.blocks([states]), "entries")), feedthrough(system)
    assert X.definition is not None
    return X.definition, work_out(C @ X + D @ lift(inputs) if D and U else C @ X, y, form="entries")


def _transform_checks(
    system: System, x0: Named, u: Named | None, y: Named, domain: TimeDomain
) -> tuple[bool, dict[str, tuple[Equation, ...]]]:
    """Return whether the candidate reproduces all of y, with the comparison of the transforms."""
    A, C, D = state_matrix(system), named_matrix(system, "C"), feedthrough(system)
    initial = lift(domain.x) * x0 if domain.is_discrete else x0
    U = u and functions.transform(u, domain)
    formula = C @ resolvent_pencil(A, domain.x).inv() @ (initial + named_matrix(system, "B") @ U if U else initial)
    formula, measured = formula + D @ U if D and U else formula, functions.transform(y, domain)
    computed = equal(formula, LiteralTerm(formula.value, "entries"))
    if formula.matrix == measured.matrix:
        return True, {"the transform": (equal(*computed.sides, measured),)}
    return False, {"the transform": (computed, equal(measured, LiteralTerm(measured.value, "entries")))}


def _signal_reader(name: str, count: Callable[[System], int]) -> Callable[[Node, System], Matrix]:
    """Return a reader for a column of formulas, or in discrete time for samples with one column per step."""

    def read(node: Node, system: System) -> Matrix:
        time, height = variable("k" if system.time == "discrete" else "t"), count(system)
        if name == "u" and (not height or describe_node(node).strip("'") in SIGNAL_WORDS):
            M = read_input(node, system)
        else:
            M = read_matrix(node, scope := replace(system.scope, variables=(time.generator.name,), time=time), name)
            if system.time == "discrete" and not any(f.depends_on(time) for f in M):
                warn_if_size_ambiguous(node, scope, name, lambda rows, _: rows == height)
            M = M.T if (M.height != height == M.width and M.height == 1) or height == 1 == M.width else M
        is_formula = system.time != "discrete" or any(f.depends_on(time) for f in M)
        if M.is_zero and M.shape == (1, 1):
            return Matrix.zeros(height or 1, 1)
        if M.height != height or M.width > (1 if is_formula else MAX_DELAY_STEPS):
            each = "formula" if is_formula else f"row of up to {MAX_DELAY_STEPS} samples"
            kind = "output" if name == "y" else "input"
            raise node.error(f"{name} is {M.height}×{M.width}, expected one {each} for each {kind}, {height}")
        switches = (Kind.STEP, *[Kind.IMPULSE] * (system.time != "discrete"))
        if any(g.kind in switches for f in M for g in f.generators):
            raise node.error(f"{name} has an impulse or a delay; give it as it is just after the start")
        return M

    return read


def _judge_state(claim: ClaimContext[InitialState]) -> Judgement:
    x0 = given("x_0", claim.value)
    product = claim.derivation.O @ x0
    return Judgement(product.matrix == claim.derivation.Y.matrix, "output", (x0, work_out(product)))


ANALYSIS = Analysis(
    listing=(Topic.STRUCTURE, 50),
    summary="The initial state that gives a measured output, and whether it is the only one.",
    derive=derive,
    needs=("AC",),
    options=(
        Option(
            "y",
            "the output as a formula; or in discrete time its samples, with a column for each step",
            _signal_reader("y", lambda system: system.matrices["C"].height),
        ),
        Option("u", "the input, likewise; zero by default", _signal_reader("u", input_count)),
    ),
    one_of=("y",),
    asked=("x0",),
    answers=(
        Answer("exists", "whether any state gives this output", "truth", in_special_cases=True),
        Answer("unique", "whether only one does", "truth", in_special_cases=True),
        nonunique(
            "x0",
            "the state; the shortest if there are several",
            _judge_state,
            lambda claim: [claim.derivation.O.matrix @ claim.value - claim.derivation.Y.matrix],
            when=lambda result: not result.unique,
        ),
    ),
)
