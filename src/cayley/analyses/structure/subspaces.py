"""The steps that controllability and observability share: the rank test, the subspaces, and the PBH test."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.linear.elimination import kernel, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Task
from cayley.analyses.steps.linear.elimination import are_simple, named_vectors, primitive_vector
from cayley.analyses.steps.linear.kernel import KernelSteps, kernel_steps
from cayley.analyses.steps.pairs.companion import CompanionBasis, companion_basis
from cayley.analyses.steps.pairs.decomposition import decompose
from cayley.analyses.steps.pairs.rank_drop import RankDrop, rank_drop
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.region import ParameterRegion, stable_region
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, count_distinct_roots, root_groups
from cayley.analyses.steps.state_space import Pair, resolvent_pencil
from cayley.analyses.structure.jordan_test import JordanBlockTest, can_use_jordan_test, jordan_block_tests
from cayley.equations.equation import Equation, Nonzero, equal, given, work_out
from cayley.equations.functions import det, rank
from cayley.equations.terms import AbbreviatedTerm, LiteralTerm, Named, Zero, add, identity, lift

MAX_STATES_SHOWN = 8


@dataclass(frozen=True)
class PbhTest:
    """The rank of [λI - A, B] at one eigenvalue, which also represents any conjugates that must have the same rank."""

    group: RootGroup
    value: Scalar
    equation: Equation
    is_full: bool
    name: Named | None


@dataclass(frozen=True)
class SubspaceSteps:
    """The working for the controllable subspace of a pair, or for the unobservable subspace of a dual pair."""

    rank_test: RankTest
    blocks: tuple[JordanBlockTest, ...]  # The Jordan-form test, which replaces the rank test on the page if it applies.
    basis: CompanionBasis | None  # A companion basis, which is shown if the powers of A are too long.
    kernel: KernelSteps | None
    images: tuple[Equation, ...]  # The image under A of each vector of the complement.
    drop: RankDrop | None
    complement: tuple[Named, ...]  # A basis of the uncontrollable or unobservable directions.
    hidden: Named | None  # The polynomial of the uncontrollable or unobservable modes.
    hidden_modes: tuple[RootGroup, ...]
    hidden_region: ParameterRegion
    characteristic: CharacteristicSteps | None
    groups: tuple[RootGroup, ...]
    modes: tuple[PbhTest, ...]
    checks: dict[str, tuple[Equation, ...]]
    assumed: tuple[Scalar, ...]

    @property
    def hidden_are_stable(self) -> bool | None:
        return self.hidden_region.holds

    @property
    def has_only_single_blocks(self) -> bool:
        """True if the Jordan form is diagonal."""
        return sum(len(test.lines) for test in self.blocks) == self.rank_test.pair.order

    @property
    def skips_some_roots(self) -> bool:
        """True if some PBH test also represents conjugate eigenvalues."""
        return len(self.modes) < count_distinct_roots(self.groups)

    @property
    def rounded(self) -> list[Named]:
        """The eigenvalues that decimal output shows by name, since a rounded one would give full rank."""
        return [test.name for test in self.modes if test.name]


def subspace_steps(task: Task, *, dual: bool) -> SubspaceSteps:
    pair = Pair.of(task.system, dual=dual)
    kalman, x = rank_test(pair), pair.x
    complement = named_vectors("v" if dual else "w", kernel(kalman.columns.T), as_rows=not dual)
    parts = None if kalman.is_full else decompose(kalman, full=False)
    hidden = given(f"φ_u({x.generator.name})", LiteralTerm(parts.fixed.polynomial.value, "factored")) if parts else None
    is_read_off = task.method == "auto" and can_use_jordan_test(pair)
    phi = characteristic_steps(pair.A, x, full=False) if task.full and not is_read_off else None
    images = _images(pair, complement, hidden) if hidden else ()
    groups = root_groups(phi.polynomial.scalar, x) if phi else ()
    block, numbers = parts.A_3.matrix if parts else None, count(1)
    modes = tuple(test for group in groups for test in _pbh_tests(pair, group, block, numbers))
    checks = {"PBH test": tuple(test.equation for test in modes)} if modes else {}
    if complement and not modes:
        products = (pair.multiply(w, pair.B) for w in complement)
        checks["directions out of reach"] = (*(work_out(term, Zero(*term.matrix.shape)) for term in products), *images)
    elif not modes:
        columns = LiteralTerm(pair.dualise(kalman.columns.select(columns=kalman.kept)), "entries")
        minor = det(columns if pair.order <= MAX_STATES_SHOWN and are_simple(columns.matrix) else Named("M", columns))
        checks["a minor that is not zero"] = (Nonzero(equal(minor, minor.value)).equation,)
    shows_basis = task.full and task.method == "auto" and kalman.is_long
    has_parameters = kalman.rank > 0 and any(entry.symbols for entry in kalman.columns)
    return SubspaceSteps(
        rank_test=kalman,
        blocks=jordan_block_tests(pair, complement) if is_read_off else (),
        kernel=kernel_steps(kalman.leading if dual else _basis(kalman).T) if task.full and complement else None,
        images=images,
        basis=companion_basis(pair, "last-row", full=True) if shows_basis else None,
        drop=rank_drop(kalman.columns, kalman.rank) if has_parameters else RankDrop([], []),
        complement=complement,
        hidden=hidden,
        hidden_modes=parts.modes if parts else (),
        hidden_region=stable_region(hidden.scalar if hidden else ONE, x, discrete=task.system.time == "discrete"),
        characteristic=phi,
        groups=groups,
        modes=modes,
        checks=checks,
        assumed=kalman.assumed,
    )


def _basis(test: RankTest) -> Matrix:
    vectors = (primitive_vector(test.columns.column(j)) for j in test.kept)
    return Matrix.blocks([[test.columns.select(columns=[]), *vectors]])


@pause_recording()
def _images(pair: Pair, complement: tuple[Named, ...], hidden: Named) -> tuple[Equation, ...]:
    """Express A times each hidden direction in that basis, and check the result against the hidden polynomial."""
    vectors = Matrix.blocks([[pair.dualise(w.matrix).T for w in complement]])
    weights = solve(vectors, pair.dualise(pair.A.matrix).T @ vectors)
    equal(characteristic_polynomial(weights, pair.x), hidden)

    def image(j: int) -> Equation:
        product = pair.multiply(complement[j], pair.A)
        terms = [lift(c) * w for c, w in zip(weights.column(j), complement, strict=True) if c]
        return equal(product, add(terms) if terms else Zero(*product.matrix.shape))

    return tuple(map(image, range(len(complement))))


def _pbh_tests(pair: Pair, group: RootGroup, hidden: Matrix | None, numbers: Iterator[int]) -> list[PbhTest]:
    """Test each eigenvalue. The rank deficiency is the geometric multiplicity of λ in the `hidden` block."""
    tests = []
    has_radicals = any(g.argument is not None for c in group.roots.coefficients for g in c.generators)
    is_one_kind = not has_radicals and (group.roots.centre is None or group.roots.frequency)
    for value in group.roots.values[: 1 if is_one_kind else None]:
        name = None if value.integer is not None or value.symbols else given(f"μ_{next(numbers)}", value)
        shift = AbbreviatedTerm(lift(value), name) if name else lift(value)
        blocks = [shift * identity(pair.order) - pair.A, pair.B]
        formula = pair.stack(blocks)
        lost = kernel(resolvent_pencil(lift(hidden), value).matrix).width if hidden else 0
        working = rank(formula.substituted())
        is_plain = pair.order <= MAX_STATES_SHOWN // 2 and all(entry.integer is not None for entry in formula.matrix)
        sides = (*[rank(formula)] * (not is_plain), working, lift(pair.order - lost))
        tests.append(PbhTest(group=group, value=value, equation=Equation(sides, working), is_full=not lost, name=name))
    return tests
