"""Realisations of a strictly proper transfer matrix, and the removal of uncontrollable or unobservable states."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import reduced_echelon
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.companions import companion_blocks
from cayley.algebra.polynomials import common_denominator, degree, divide
from cayley.algebra.roots import roots
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.state_space import Pair, has_complex_entries
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import imaginary_part, real_part
from cayley.equations.terms import LiteralTerm, Named, expanded, lift, ruled_matrix

Model = tuple[Named, Named, Named]


@dataclass(frozen=True)
class ColumnRealisation:
    """A controllable realisation, from each column written over its own least common denominator."""

    columns: tuple[Equation, ...]
    model: Model


@dataclass(frozen=True)
class FactoredResidue:
    """The full-rank factorisation R = CB of a residue. A complex pole also represents its conjugate."""

    pole: Scalar
    is_pair: bool
    rank: int
    factored: Equation


@dataclass(frozen=True)
class GilbertRealisation:
    residues: tuple[FactoredResidue, ...]
    model: Model


@dataclass(frozen=True)
class StateReduction:
    """A model without its uncontrollable or unobservable states."""

    test: RankTest
    M: Named | None  # The map from the old states to the new ones.
    S: Named | None  # The map back, with MS = I.
    model: Model | None  # None if no state remains.


def column_realisation(G: Named, x: Scalar, index: str) -> ColumnRealisation:
    """Realise G with one companion block for each non-zero column."""
    equations, fractions = [], []
    for j in range(G.matrix.width):
        column = G.matrix.column(j)
        d = common_denominator(column, x)
        name = G if G.matrix.width == 1 else Named(f"g_{j + 1}({x.generator.name})", LiteralTerm(column))
        equations.append(equal(name, expanded(column * d) / expanded(d)))
        fractions.append((list(column * d), d))
    A, B, C = companion_blocks(fractions, x)
    return ColumnRealisation(tuple(equations), _model(A, B, C, [degree(d, x) for _, d in fractions], index))


def _model(A: Matrix, B: Matrix, C: Matrix, sizes: list[int], index: str) -> Model:
    return (
        given(f"A_{index}", ruled_matrix(A, sizes, sizes, "entries")),
        given(f"B_{index}", ruled_matrix(B, sizes, [B.width], "entries")),
        given(f"C_{index}", ruled_matrix(C, [C.height], sizes)),
    )


def gilbert_realisation(G: Named, x: Scalar) -> GilbertRealisation:
    """Realise G in diagonal form, with each pole repeated as often as the rank of its residue."""
    d, parts = common_denominator(G.matrix, x), []
    residues: list[FactoredResidue] = []
    is_real = not has_complex_entries(G.matrix)
    for group in roots(d, x):
        if group.multiplicity > 1 or group.centre is None:
            error = "is repeated" if group.multiplicity > 1 else "has no closed form"
            raise UnsupportedError(f"Gilbert's method needs simple poles, but one {error}; use method: reduction")
        is_pair = is_real and group.frequency is not None
        for pole in group.values[: 1 if is_pair else None]:
            R = _residue(G.matrix * d, d, pole, x)
            B, pivots = reduced_echelon(R)
            C, A = R.select(columns=pivots), Matrix.identity(len(pivots)) * pole
            name = Named(f"R_{len(residues) + 1}", LiteralTerm(R))
            residues.append(
                FactoredResidue(pole, is_pair, len(pivots), equal(name, R, LiteralTerm(C) @ LiteralTerm(B)))
            )
            parts.append(_real_form(A, B, C) if is_pair else (A, B, C))
    As, Bs, Cs = zip(*parts, strict=True)
    A, B, C = Matrix.block_diagonal(As), Matrix.blocks([B] for B in Bs), Matrix.blocks([Cs])
    return GilbertRealisation(tuple(residues), _model(A, B, C, [block.height for block in As], "m"))


def _residue(P: Matrix, d: Scalar, pole: Scalar, x: Scalar) -> Matrix:
    return P.map(lambda p: evaluate(p, x, pole)) / evaluate(divide(d, x - pole, x)[0], x, pole)


def _real_form(A: Matrix, B: Matrix, C: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Return the real model of a conjugate pair, whose states are the real and imaginary parts of the complex ones."""
    (a, b), (c, d), (e, f) = ((real_part(lift(M)).matrix, imaginary_part(lift(M)).matrix) for M in (A, B, C))
    return Matrix.blocks([[a, -b], [b, a]]), Matrix.blocks([[c], [d]]), Matrix.blocks([[e, -f]]) * 2


def remove_hidden_states(model: Model, x: Scalar, *, unobservable: bool, index: str) -> StateReduction:
    """Remove the unobservable states, or the uncontrollable ones if `unobservable` is false."""
    A, B, C = model
    test = rank_test(Pair(A, C if unobservable else B, x, unobservable))
    if test.is_full or not test.rank:
        return StateReduction(test, None, None, model if test.rank else None)
    rows, pivots = reduced_echelon(test.columns.T)
    units = Matrix.identity(A.matrix.height).select(pivots)
    M, S = given("M", rows if unobservable else units), given("S", units.T if unobservable else rows.T)
    reduced = define(f"A_{index}", M @ A @ S), define(f"B_{index}", M @ B), define(f"C_{index}", C @ S)
    return StateReduction(test, M, S, reduced)
