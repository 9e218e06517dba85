"""The initial state, from the output and the input."""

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
from cayley.analyses.steps.responses import clock_of, time_label
from cayley.analyses.steps.spectrum.characteristic import krylov_sequence
from cayley.analyses.steps.state_space import Pair, feedthrough, named_matrix, resolvent_pencil, state_matrix
from cayley.answers.values import Judgement
from cayley.equations import functions
from cayley.equations.equation import Equation, define, equal, given, work_out
from cayley.equations.terms import Named, Written, lift
from cayley.reading.case import System
from cayley.reading.expressions.signals import MAX_DELAY_STEPS, SIGNAL_WORDS
from cayley.reading.inputs import input_count, read_input
from cayley.reading.matrices.reader import read_matrix, warn_if_size_ambiguous
from cayley.reading.text.nodes import Node, describe


@dataclass(frozen=True)
class InitialState(Derivation):
    """`measured` has the first values or derivatives of y, to which the `inputs` add through `toeplitz`.

    The rest, `Y`, is `O` times the state. The `solutions` of that are only candidates, if y has more to it.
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
    clock = clock_of(system)
    outputs, inputs = task.options["y"], task.options["u"]
    is_sampled = clock.is_discrete and not any(f.depends_on(clock.time) for f in outputs)
    count, y = outputs.width if is_sampled else pair.order, _named("y", outputs, clock, is_sampled=is_sampled)
    blocks = pair.stack(krylov_sequence(pair.A, pair.B, count, in_rows=True))
    matrix = given("𝒪", Written(blocks.value, "entries"), *[blocks] * (count <= 6))
    values = outputs if is_sampled else _first_values(outputs, clock, count)
    u = drive = toeplitz = None
    Y = measured = given("Y", _stack_columns(values))
    if inputs is not None and not inputs.is_zero:
        if inputs.width > 1 and not is_sampled:
            raise UnsupportedError("y is a formula, so u must be one too")
        u = _named("u", inputs, clock, is_sampled=inputs.width > 1)
        drive = given("U", _stack_columns(_first_inputs(system, inputs, clock, count)))
        toeplitz = given("G", Written(_toeplitz(system, count), "entries"))
        Y = define("Y_f", measured - toeplitz @ drive, form="entries")
    form = echelon_steps(matrix, Y, full=task.full)
    found, witness, exists = None, None, form.is_solvable
    checks: dict[str, tuple[Equation, ...]]
    if not exists:
        witness, vanishing, product = inconsistency_witness(matrix, Y)
        checks = {"a contradiction": (vanishing, product.equation)}
    else:
        found = general_solution(form, "x_0")
        if is_sampled:
            checks = {"the recursion": _simulation_checks(system, found.shortest, drive, y)}
        else:
            exists, checks = _transform_checks(system, found.shortest, u, y, clock)
    return InitialState(
        y=y,
        u=u,
        is_sampled=is_sampled,
        count=count,
        measured=measured,
        inputs=drive,
        toeplitz=toeplitz,
        Y=Y,
        O=matrix,
        form=form,
        solutions=found,
        witness=witness,
        exists=exists,
        unique=form.rank == pair.order if exists else None,
        x0=found.shortest if found and exists else None,
        checks=checks,
    )


def _named(letter: str, M: Matrix, clock: TimeDomain, *, is_sampled: bool) -> Named:
    return given(letter if is_sampled else time_label(letter, clock), Written(M, "entries"))


def _stack_columns(columns: Matrix) -> Written:
    return Written(Matrix([entry] for entry in columns.T), "entries")


def _first_values(signals: Matrix, clock: TimeDomain, count: int) -> Matrix:
    return Matrix(clock.initial_values(f, count) for f in signals)


def _first_inputs(system: System, u: Matrix, clock: TimeDomain, count: int) -> Matrix:
    """Without a direct term the last sample of the input has no effect, and may be missing."""
    if u.width == 1:
        return _first_values(u, clock, count)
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


def _simulation_checks(system: System, x0: Named, drive: Named | None, y: Named) -> tuple[Equation, ...]:
    A, C, m = state_matrix(system), named_matrix(system, "C"), input_count(system)
    inputs = Matrix.build(m, y.matrix.width, lambda i, k: drive.matrix[k * m + i, 0] if drive else 0)
    states = [x0.matrix]
    for k in range(y.matrix.width - 1):
        pushed = [system.matrices["B"] @ inputs.column(k)] if drive else []
        states.append(sum(pushed, A.matrix @ states[-1]))
    X, D = given("X", Written(Matrix.blocks([states]), "entries")), feedthrough(system)
    assert X.definition is not None
    return X.definition, work_out(C @ X + D @ lift(inputs) if D and drive else C @ X, y, form="entries")


def _transform_checks(
    system: System, x0: Named, u: Named | None, y: Named, clock: TimeDomain
) -> tuple[bool, dict[str, tuple[Equation, ...]]]:
    """Whether the candidate gives the whole of y."""
    A, C, D = state_matrix(system), named_matrix(system, "C"), feedthrough(system)
    drive = lift(clock.x) * x0 if clock.is_discrete else x0
    U = u and functions.transform(u, clock)
    formula = C @ resolvent_pencil(A, clock.x).inv() @ (drive + named_matrix(system, "B") @ U if U else drive)
    formula, wanted = formula + D @ U if D and U else formula, functions.transform(y, clock)
    found = equal(formula, Written(formula.value, "entries"))
    if formula.matrix == wanted.matrix:
        return True, {"the transform": (equal(*found.sides, wanted),)}
    return False, {"the transform": (found, equal(wanted, Written(wanted.value, "entries")))}


def _signal_reader(name: str, count: Callable[[System], int]) -> Callable[[Node, System], Matrix]:
    """Reads a column of formulas; or in discrete time the samples, with a column for each step."""

    def read(node: Node, system: System) -> Matrix:
        time, height = variable("k" if system.time == "discrete" else "t"), count(system)
        if name == "u" and (not height or describe(node).strip("'") in SIGNAL_WORDS):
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


def _judge_state(trial: ClaimContext[InitialState]) -> Judgement:
    x0 = given("x_0", trial.value)
    product = trial.derivation.O @ x0
    return Judgement(product.matrix == trial.derivation.Y.matrix, "output", (x0, work_out(product)))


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
            lambda trial: [trial.derivation.O.matrix @ trial.value - trial.derivation.Y.matrix],
            when=lambda found: not found.unique,
        ),
    ),
)
