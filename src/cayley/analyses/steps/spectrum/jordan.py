"""The Jordan form, from the ranks of the powers of A - λI and the Jordan chains of each eigenvalue."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count

from cayley._errors import CheckError, UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.generators import reduce_roots
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.forms.jordan import chain_generators, nested_kernels
from cayley.algebra.linear.elimination import inverse, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.balls import is_provably_invertible
from cayley.algebra.roots import complex_parts, conjugate, reduce_to_polynomial
from cayley.algebra.simple_numbers import is_simple_number
from cayley.analyses.steps.linear.elimination import primitive_vector
from cayley.analyses.steps.linear.kernel import KernelSteps, kernel_steps
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import has_complex_entries
from cayley.equations.equation import Equation, Nonzero, define, equal, given
from cayley.equations.functions import det, imaginary_part, rank, real_part
from cayley.equations.terms import LiteralTerm, Named, Term, hstack, identity, lift, ruled_matrix


@dataclass(frozen=True)
class Eigenspace:
    """The generalised eigenspace of one eigenvalue, with a basis of Jordan chains."""

    group: RootGroup
    value: Scalar
    N: Named  # A - λI.
    ranks: tuple[Equation, ...]
    chains: tuple[tuple[Named, ...], ...]  # Each chain starts with its eigenvector.
    kernel: KernelSteps | None = None  # The kernel of the highest power of N, or of N if that power is zero.
    follows: Scalar | None = None  # The conjugate eigenvalue from whose chains these were obtained.

    @property
    def sizes(self) -> list[int]:
        return [len(chain) for chain in self.chains]


@dataclass(frozen=True)
class JordanSteps:
    """The working for the Jordan form J = P⁻¹AP."""

    characteristic: CharacteristicSteps
    groups: tuple[RootGroup, ...]
    eigenvalues: tuple[Eigenspace, ...]
    is_real_form: bool
    blocks: tuple[Matrix, ...]  # The diagonal blocks of J.
    P: Named
    J: Named
    determinant: Equation | None  # The value of det P, or None if an eigenvalue has no closed form.

    @property
    def is_read_off(self) -> bool:
        """True if A is already in Jordan form, so that P at most reorders the states."""
        entries = [entry for entry in self.P.matrix if entry]
        return bool(self.characteristic.shape.jordan) and entries == [1] * self.P.matrix.height


def jordan_steps(A: Named, x: Scalar, *, full: bool, real: bool, is_simple: bool = True) -> JordanSteps:
    phi = characteristic_steps(A, x, full=full)
    groups = root_groups(phi.polynomial.scalar, x)
    if real and has_complex_entries(A.matrix):
        raise UnsupportedError("a matrix with complex entries has no real Jordan form")
    eigenvalues = eigenspaces(A, groups, full=full, is_simple=is_simple)
    pairs = [pair for eigenvalue in eigenvalues for pair in _blocks(eigenvalue, eigenvalues if real else ())]
    columns, blocks = [v for vectors, _ in pairs for v in vectors], tuple(block for _, block in pairs)
    P = define("P", hstack(columns), LiteralTerm(hstack(columns).value, "entries"))
    sizes = [block.height for block in blocks]
    J = given("J", ruled_matrix(Matrix.block_diagonal(blocks), sizes, sizes, "entries"))
    return JordanSteps(
        characteristic=phi,
        groups=groups,
        eigenvalues=eigenvalues,
        is_real_form=len(pairs) < sum(len(eigenvalue.chains) for eigenvalue in eigenvalues),
        blocks=blocks,
        P=P,
        J=J,
        determinant=_invertibility(P),
    )


def eigenspaces(
    A: Named, groups: Sequence[RootGroup], *, full: bool, is_simple: bool = True, has_chains: bool = True
) -> tuple[Eigenspace, ...]:
    """Return the Jordan chains of each eigenvalue, or only its eigenvectors if `has_chains` is false."""
    numbers, is_real, spaces = count(1), not has_complex_entries(A.matrix), list[Eigenspace]()
    for group in groups:
        longest = group.roots.multiplicity if has_chains else 1
        worked_out = partial(_eigenspace, A, group, numbers=numbers, longest=longest, full=full, is_simple=is_simple)
        first = worked_out(group.roots.values[0])
        is_alike = group.roots.centre is None or (is_real and group.roots.frequency)
        other = partial(_conjugate_eigenspace, first, numbers=numbers) if is_alike else worked_out
        spaces += [first, *map(other, group.roots.values[1:])]
    return tuple(spaces)


def _eigenspace(
    A: Named, group: RootGroup, value: Scalar, *, numbers: Iterator[int], longest: int, full: bool, is_simple: bool
) -> Eigenspace:
    n = A.matrix.height
    shifted = A - lift(value) * identity(n)
    N = given("N", LiteralTerm(shifted.value, "entries"), shifted)
    kernels = nested_kernels(N.matrix, longest)
    ranks = []
    for k, (power, null) in enumerate(kernels, 1):
        working = [rank(LiteralTerm(power, "entries"))] * (k > 1)
        ranks.append(Equation((rank(N**k), *working, lift(n - null.width)), *working))
    chains, shown = [], N.matrix if kernels[-1][0].is_zero else kernels[-1][0]
    for top, length in chain_generators(N.matrix, [null for _, null in kernels]):
        labels = [f"p_{next(numbers)}" for _ in range(length)]
        chain = [
            given(labels.pop(), LiteralTerm(_simplest_multiple(top) if is_simple else primitive_vector(top), "entries"))
        ]
        while labels:
            image = N @ chain[-1]
            chain.append(define(labels.pop(), image, LiteralTerm(image.matrix.map(reduce_to_polynomial), "entries")))
        chains.append(tuple(chain[::-1]))
    return Eigenspace(group, value, N, tuple(ranks), tuple(chains), kernel=kernel_steps(shown) if full else None)


def _simplest_multiple(vector: Matrix) -> Matrix:
    """Return the shortest scaling of a vector. For an irrational eigenvalue it often starts with an integer.

    A vector that is long in any scaling starts with 1, which reads better in decimals.
    """
    first = next(entry for entry in vector if entry)
    with pause_recording():
        options = [vector] if first.symbols else [vector, (vector / first).map(reduce_to_polynomial)]
    best = min(map(primitive_vector, options), key=lambda option: sum(entry.size for entry in option))
    is_long = not any(entry.symbols for entry in best) and not all(map(is_simple_number, best))
    return options[-1] if is_long else best


def _conjugate_eigenspace(first: Eigenspace, value: Scalar, numbers: Iterator[int]) -> Eigenspace:
    def image(v: Named) -> Named:
        is_named = first.group.roots.centre is None
        moved = v.matrix.map(lambda f: f.replace({first.value.generator: value}) if is_named else conjugate(f))
        return given(f"p_{next(numbers)}", LiteralTerm(moved, "entries"))

    chains = tuple(tuple(map(image, chain)) for chain in first.chains)
    return Eigenspace(group=first.group, value=value, N=first.N, ranks=first.ranks, chains=chains, follows=first.value)


def _blocks(eigenvalue: Eigenspace, partners: Sequence[Eigenspace]) -> Iterator[tuple[Sequence[Term], Matrix]]:
    """Yield the columns of P and the block of J for each chain. Conjugates among `partners` share real blocks."""
    value, place = eigenvalue.value, [other.value for other in partners].index
    is_complex = bool(partners) and _is_complex(eigenvalue)
    for chain in eigenvalue.chains:
        size = len(chain)
        if not is_complex:
            yield chain, jordan_block(Matrix([[value]]), size)
        elif place(value) < place(conjugate(value)):
            sigma, omega = complex_parts(value)
            parts = [part for v in chain for part in (real_part(v), imaginary_part(v))]
            yield parts, jordan_block(Matrix([[sigma, omega], [-omega, sigma]]), size)


def left_eigenvectors(A: Matrix, eigenvalue: Eigenspace) -> Matrix:
    """Return the rows of P⁻¹ for λ. They lie in the left kernel of (A - λI)^m, so no other eigenvalue is needed."""
    columns = hstack(v for chain in eigenvalue.chains for v in chain).matrix
    shifted = A - Matrix.identity(A.height) * eigenvalue.value
    left = kernel((shifted**eigenvalue.group.roots.multiplicity).map(reduce_roots).T).T
    return (inverse((left @ columns).map(reduce_to_polynomial)) @ left).map(reduce_to_polynomial)


@pause_recording()
def to_jordan_basis(form: JordanSteps, B: Matrix) -> Matrix:
    """Return P⁻¹B, even if the eigenvalues have no closed form."""
    rows: dict[str, Matrix] = {}
    A, bands = form.characteristic.A.matrix, []
    for e in form.eigenvalues:
        if e.follows is not None and e.group.named:
            left = rows[e.follows.key].map(partial(Scalar.replace, images={e.follows.generator: e.value}))
        else:
            left = rows[e.value.key] = left_eigenvectors(A, e)
        bands.append((e, left @ B))
    result: list[Sequence[Scalar]] = []
    values = [e.value for e in form.eigenvalues]
    for e, band in bands:
        if not (form.is_real_form and _is_complex(e)):
            result += band.rows
        elif values.index(e.value) < values.index(conjugate(e.value)):
            for real, imaginary in (zip(*map(complex_parts, row), strict=True) for row in band.rows):
                result += [[2 * x for x in real], [-2 * x for x in imaginary]]
    return Matrix(result)


def _is_complex(eigenvalue: Eigenspace) -> bool:
    value = eigenvalue.value
    return not (eigenvalue.group.named and value.symbols) and conjugate(value) != value


def jordan_block(cell: Matrix, size: int) -> Matrix:
    """Return the block matrix with `cell` on the diagonal and identities on the superdiagonal."""
    one, zero = Matrix.identity(cell.height), Matrix.zeros(*cell.shape)
    return Matrix.blocks([cell if i == j else one if j == i + 1 else zero for j in range(size)] for i in range(size))


def _invertibility(P: Named) -> Equation | None:
    if not any(g.kind is Kind.ROOT for entry in P.matrix for g in entry.generators):
        return Nonzero(equal(det(P), det(P).value)).equation
    if not is_provably_invertible(P.matrix):
        raise CheckError("the Jordan chains are not independent")
    return None
