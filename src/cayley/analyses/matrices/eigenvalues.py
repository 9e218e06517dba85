"""Eigenvalues and eigenvectors, and the diagonal form if there is one."""

from dataclasses import dataclass
from itertools import combinations

from cayley.algebra.field.calculus import derivative
from cayley.algebra.field.ledger import rely_on_each
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import rank
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.shapes import Shape
from cayley.algebra.polynomials import resultant
from cayley.algebra.roots import in_lowest_powers
from cayley.analyses.answers import Finding
from cayley.analyses.claims.properties import basis_gives
from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Trial, always
from cayley.analyses.steps.linear.elimination import independence
from cayley.analyses.steps.model import state_matrix
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic
from cayley.analyses.steps.spectrum.jordan import Eigenvalue, eigenspaces
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, define, equal, given, worked
from cayley.equations.terms import Named, Written, Zero, lift, side_by_side


@dataclass(frozen=True)
class Eigenvalues(Derivation):
    """The eigenvalues that are `short` have fewer independent eigenvectors than their multiplicity."""

    characteristic: Characteristic
    groups: tuple[RootGroup, ...]
    spaces: tuple[Eigenvalue, ...]
    short: tuple[Eigenvalue, ...]
    vectors: tuple[Named, ...]
    Lambda: Named | None
    eigenvalues: list[tuple[Scalar, int]]
    eigenvectors: list[list[Scalar]]
    diagonalisable: bool
    P: Named | None


def derive(task: Task) -> Eigenvalues:
    A, x = state_matrix(task.system), task.system.variable
    phi = characteristic(A, x, full=task.full)
    groups = root_groups(phi.polynomial.scalar, x)
    spaces = eigenspaces(A, groups, full=task.full, has_chains=False)
    short = tuple(e for e in spaces if len(e.chains) < e.group.roots.multiplicity)
    vectors = tuple(v for e in spaces for (v,) in e.chains)
    P = Lambda = None
    if not short:
        P = define("P", side_by_side(vectors), Written(side_by_side(vectors).value, "entries"))
        diagonal = Matrix.diagonal([e.value for e in spaces for _ in e.chains], *A.matrix.shape)
        Lambda = given("Λ", Written(diagonal, "entries"))
    images = (_image(A, v, e.value) for e in spaces if e.follows is None for (v,) in e.chains)
    rely_on_each(A.matrix, lambda: _staying_apart(groups, x))
    return Eigenvalues(
        characteristic=phi,
        groups=groups,
        spaces=spaces,
        short=short,
        vectors=vectors,
        Lambda=Lambda,
        eigenvalues=[(e.value, e.group.roots.multiplicity) for e in spaces],
        eigenvectors=[list(v.matrix) for v in vectors],
        diagonalisable=not short,
        P=P,
        checks={"A p = λ p": tuple(images)},
        assumed=() if any(group.named for group in groups) else (independence(vectors),),
    )


def _image(A: Named, v: Named, value: Scalar) -> Equation:
    image = Written((A @ v).matrix.map(in_lowest_powers), "entries")
    return equal(A @ v, image, lift(value) * v if value else Zero(*v.matrix.shape))


def _staying_apart(groups: tuple[RootGroup, ...], x: Scalar) -> list[Scalar]:
    factors = [group.roots.factor for group in groups]
    pairs = [*combinations(factors, 2), *((f, derivative(f, x)) for f in factors)]
    return [resultant(f, g, x) for f, g in pairs]


def _off_their_lines(trial: Trial[object]) -> list[list[Scalar]]:
    """What vanishes if A maps each claimed vector to a multiple of itself."""
    V = trial.value if isinstance(trial.value, Matrix) else Matrix(trial.value).T
    W, rows = trial.task.system.matrices["A"] @ V, list(combinations(range(V.height), 2))
    return [[W[i, k] * V[j, k] - W[j, k] * V[i, k] for i, j in rows for k in range(V.width)]]


def _are_eigenvectors(trial: Trial[object]) -> Finding:
    V, A = given("V", Written(Matrix(trial.value).T, "entries")), state_matrix(trial.task.system)
    if V.matrix.shape != Matrix(trial.ours).T.shape or rank(V.matrix) < V.matrix.width:
        return Finding(False, "too few")
    return Finding(all(map(is_zero, _off_their_lines(trial)[0])), "eigenvectors", (V, worked(A @ V, form="entries")))


ANALYSIS = Analysis(
    name="eigenvalues",
    summary="The eigenvalues and eigenvectors, and whether they make A diagonal.",
    derive=derive,
    needs=("A",),
    asked=("eigenvalues", "eigenvectors"),
    answers=(
        Answer("eigenvalues", "pairs of a value and its multiplicity", "pairs", is_multiset=True),
        Answer(
            "eigenvectors",
            "as many independent ones as there are",
            "vectors",
            judge=_are_eigenvectors,
            misses=_off_their_lines,
            is_choice=always,
        ),
        Answer("diagonalisable", "whether they form a basis", "truth", is_told=True),
        Answer(
            "P",
            "that basis; null if there is none",
            "matrix",
            judge=basis_gives(lambda trial, new: Shape(new["A"]).is_diagonal),
            misses=_off_their_lines,
            is_choice=always,
        ),
    ),
)
