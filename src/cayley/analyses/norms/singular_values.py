"""The singular values of a matrix."""

from dataclasses import dataclass
from functools import cmp_to_key
from itertools import pairwise

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import variable
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.norms.squares import descending_roots, is_at_least, square_root
from cayley.analyses.steps.numbers import with_decimals
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import named_matrix
from cayley.equations.equation import ApproximateEquation, Equation, define
from cayley.equations.functions import trace
from cayley.equations.terms import Named, add, lift


@dataclass(frozen=True)
class SingularValues(Derivation):
    """The singular values of A, as the square roots of the eigenvalues of G, the smaller of AᵀA and AAᵀ."""

    template = "singular-values"
    variable = "s"
    G: Named
    characteristic: CharacteristicSteps
    groups: tuple[RootGroup, ...]
    values: tuple[Named, ...]
    singular_values: tuple[Named, ...] | None  # None unless the values are proved to be in descending order.


def singular_values(task: Task) -> SingularValues:
    A, x = named_matrix(task.system, "A"), variable("s")
    G = define("G", A.T @ A if A.matrix.height >= A.matrix.width else A @ A.T, form="entries")
    phi = characteristic_steps(G, x, full=task.full)
    groups = root_groups(phi.polynomial.scalar, x)
    squares = [value for g in groups for value in descending_roots(g.roots) for _ in range(g.roots.multiplicity)]
    if any(group.named and group.roots.values[0].symbols for group in groups):
        raise UnsupportedError("the singular values have no closed form in these parameters; give them values")
    squares.sort(key=cmp_to_key(lambda a, b: -1 if is_at_least(a, b) else 1))
    is_ordered = all(is_at_least(a, b) for a, b in pairwise(squares))
    is_named = any(group.named for group in groups)
    roots = [square_root(square, is_approximate=is_named) for square in squares]
    values = tuple(with_decimals(f"σ_{k}", value, task.digits) for k, value in enumerate(roots, 1))
    entries = add(lift(entry) ** 2 for entry in A.matrix if entry) if sum(map(bool, A.matrix)) <= 9 else trace(G)
    sides = add(value**2 for value in values), lift(G.matrix.trace()), entries
    checks = {"the squares of the entries": ((ApproximateEquation if is_named else Equation)(sides),)}
    return SingularValues(
        G=G,
        characteristic=phi,
        groups=groups,
        values=values,
        singular_values=values if is_ordered else None,
        checks=checks,
        is_approximate=is_named,
    )
