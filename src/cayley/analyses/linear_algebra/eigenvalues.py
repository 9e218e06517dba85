"""Find the eigenvalues and eigenvectors of A, and its diagonal form if there is one."""

from dataclasses import dataclass
from itertools import combinations

from cayley.algebra.field.assumptions import assume_all_nonzero
from cayley.algebra.field.calculus import derivative
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import rank
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.structure import Structure
from cayley.algebra.polynomials import resultant
from cayley.algebra.roots import reduce_to_polynomial
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Task, Topic, always, nonunique
from cayley.analyses.judges import basis_judge
from cayley.analyses.steps.linear.elimination import independence_condition
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.jordan import Eigenspace, eigenspaces
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import state_matrix
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, define, equal, given, work_out
from cayley.equations.terms import LiteralTerm, Named, Zero, hstack, lift


@dataclass(frozen=True)
class Eigenvalues(Derivation):
    """The eigenvalues and eigenspaces. A `defective` eigenvalue has fewer eigenvectors than its multiplicity."""

    characteristic: CharacteristicSteps
    groups: tuple[RootGroup, ...]
    spaces: tuple[Eigenspace, ...]
    defective: tuple[Eigenspace, ...]
    vectors: tuple[Named, ...]
    Lambda: Named | None
    eigenvalues: list[tuple[Scalar, int]]
    eigenvectors: list[list[Scalar]]
    diagonalisable: bool
    P: Named | None


def derive(task: Task) -> Eigenvalues:
    A, x = state_matrix(task.system), task.system.variable
    phi = characteristic_steps(A, x, full=task.full)
    groups = root_groups(phi.polynomial.scalar, x)
    spaces = eigenspaces(A, groups, full=task.full, has_chains=False)
    defective = tuple(e for e in spaces if len(e.chains) < e.group.roots.multiplicity)
    vectors = tuple(v for e in spaces for (v,) in e.chains)
    P = Lambda = None
    if not defective:
        P = define("P", hstack(vectors), LiteralTerm(hstack(vectors).value, "entries"))
        diagonal = Matrix.diagonal([e.value for e in spaces for _ in e.chains], *A.matrix.shape)
        Lambda = given("Λ", LiteralTerm(diagonal, "entries"))
    images = (_image(A, v, e.value) for e in spaces if e.follows is None for (v,) in e.chains)
    assume_all_nonzero(A.matrix, lambda: _resultants(groups, x))
    return Eigenvalues(
        characteristic=phi,
        groups=groups,
        spaces=spaces,
        defective=defective,
        vectors=vectors,
        Lambda=Lambda,
        eigenvalues=[(e.value, e.group.roots.multiplicity) for e in spaces],
        eigenvectors=[list(v.matrix) for v in vectors],
        diagonalisable=not defective,
        P=P,
        checks={"A p = λ p": tuple(images)},
        assumed=() if any(group.named for group in groups) else (independence_condition(vectors),),
    )


def _image(A: Named, v: Named, value: Scalar) -> Equation:
    image = LiteralTerm((A @ v).matrix.map(reduce_to_polynomial), "entries")
    return equal(A @ v, image, lift(value) * v if value else Zero(*v.matrix.shape))


def _resultants(groups: tuple[RootGroup, ...], x: Scalar) -> list[Scalar]:
    factors = [group.roots.factor for group in groups]
    pairs = [*combinations(factors, 2), *((f, derivative(f, x)) for f in factors)]
    return [resultant(f, g, x) for f, g in pairs]


def _residuals(claim: ClaimContext[object]) -> list[list[Scalar]]:
    """Return the expressions that vanish if A maps each claimed vector to a multiple of itself."""
    V = claim.value if isinstance(claim.value, Matrix) else Matrix(claim.value).T
    W, rows = claim.task.system.matrices["A"] @ V, list(combinations(range(V.height), 2))
    return [[W[i, k] * V[j, k] - W[j, k] * V[i, k] for i, j in rows for k in range(V.width)]]


def _judge_eigenvectors(claim: ClaimContext[object]) -> Judgement:
    V, A = given("V", LiteralTerm(Matrix(claim.value).T, "entries")), state_matrix(claim.task.system)
    if V.matrix.shape != Matrix(claim.expected).T.shape or rank(V.matrix) < V.matrix.width:
        return Judgement(False, "too few")
    return Judgement(all(map(is_zero, _residuals(claim)[0])), "eigenvectors", (V, work_out(A @ V, form="entries")))


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 10),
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
            judge=_judge_eigenvectors,
            residuals=_residuals,
            is_nonunique=always,
        ),
        Answer("diagonalisable", "whether they form a basis", "truth", in_special_cases=True),
        nonunique(
            "P",
            "that basis; null if there is none",
            basis_judge(lambda claim, new: Structure(new["A"]).is_diagonal),
            _residuals,
        ),
    ),
)
