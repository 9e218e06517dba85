"""What controllability and observability share: the rank, the subspaces, and the test mode by mode."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.linear.elimination import kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Task
from cayley.analyses.steps.model import Pair, resolvent_pencil
from cayley.analyses.steps.pairs.elimination import named_vectors
from cayley.analyses.steps.pairs.rank_drop import RankDrop, rank_drop
from cayley.analyses.steps.pairs.reach import Reach, reach
from cayley.analyses.steps.pairs.split import split
from cayley.analyses.steps.region import Region, stable_region
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, Nonzero, equal, given
from cayley.equations.functions import det, rank
from cayley.equations.terms import Abbreviated, Named, Written, Zero, identity, lift, side_by_side, stacked


@dataclass(frozen=True)
class ModeTest:
    """The rank of [λI - A, B] at one eigenvalue, which stands for the others of its group where they must agree."""

    group: RootGroup
    value: Scalar
    equation: Equation
    is_full: bool
    name: Named | None


@dataclass(frozen=True)
class Subspaces:
    """`complement` spans the directions out of reach, or out of sight. Their modes are the roots of `hidden`."""

    reach: Reach
    drop: RankDrop | None
    complement: tuple[Named, ...]
    hidden: Named | None
    hidden_modes: tuple[RootGroup, ...]
    hidden_region: Region
    characteristic: Characteristic | None
    groups: tuple[RootGroup, ...]
    modes: tuple[ModeTest, ...]
    checks: dict[str, tuple[Equation, ...]]
    assumed: tuple[Scalar, ...]

    @property
    def hidden_are_stable(self) -> bool | None:
        return self.hidden_region.holds

    @property
    def rounded(self) -> list[Named]:
        """A rounded eigenvalue would give the full rank, so in decimals these go by name."""
        return [test.name for test in self.modes if test.name]


def subspaces(task: Task, *, dual: bool) -> Subspaces:
    pair = Pair.of(task.system, dual=dual)
    found, x = reach(pair), pair.x
    complement = named_vectors("v" if dual else "w", kernel(found.columns.T), as_rows=not dual)
    parts = None if found.is_full else split(reach(pair.transposed()) if dual else found, full=False)
    hidden = given(f"φ_u({x.generator.name})", Written(parts.fixed.polynomial.value, "factored")) if parts else None
    phi = characteristic(pair.A, x, full=False) if task.full else None
    groups = root_groups(phi.polynomial.scalar, x) if phi else ()
    block, numbers = parts.A_3.matrix if parts else None, count(1)
    modes = tuple(test for group in groups for test in _mode_tests(pair, group, block, numbers))
    checks = {"PBH test": tuple(test.equation for test in modes)} if modes else {}
    if complement:
        products = (pair.acting(w, found.matrix) for w in complement)
        checks["directions out of reach"] = tuple(equal(term, Zero(*term.matrix.shape)) for term in products)
    elif not modes:
        minor = det(Named("M", Written(found.columns.select(columns=found.kept))))
        checks["a minor that is not zero"] = (Nonzero(equal(minor, minor.value)).equation,)
    has_parameters = found.rank > 0 and any(entry.symbols for entry in found.columns)
    return Subspaces(
        reach=found,
        drop=rank_drop(found.columns, found.rank) if has_parameters else RankDrop([], []),
        complement=complement,
        hidden=hidden,
        hidden_modes=parts.modes if parts else (),
        hidden_region=stable_region(hidden.scalar if hidden else ONE, x, discrete=task.system.time == "discrete"),
        characteristic=phi,
        groups=groups,
        modes=modes,
        checks=checks,
        assumed=found.assumed,
    )


def _mode_tests(pair: Pair, group: RootGroup, hidden: Matrix | None, numbers: Iterator[int]) -> list[ModeTest]:
    """The rank falls short by the number of eigenvectors that the hidden block has for λ."""
    tests = []
    has_radicals = any(g.argument is not None for c in group.roots.coefficients for g in c.generators)
    is_one_kind = not has_radicals and (group.roots.centre is None or group.roots.frequency)
    for value in group.roots.values[: 1 if is_one_kind else None]:
        name = None if value.integer is not None or value.symbols else given(f"μ_{next(numbers)}", value)
        shift = Abbreviated(lift(value), name) if name else lift(value)
        blocks = [shift * identity(pair.order) - pair.A, pair.B]
        formula = stacked(blocks) if pair.dual else side_by_side(blocks)
        lost = kernel(resolvent_pencil(lift(hidden), value).matrix).width if hidden else 0
        working = rank(formula.substituted())
        tests.append(
            ModeTest(group, value, Equation((rank(formula), working, lift(pair.order - lost)), working), not lost, name)
        )
    return tests
