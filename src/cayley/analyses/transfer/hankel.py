"""The Hankel matrix of a sequence of Markov parameters, and its realisation by the Ho-Kalman algorithm."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from cayley.algebra.linear.elimination import independent_columns, rank
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import ClaimContext, Derivation
from cayley.analyses.steps.linear.general_solution import EchelonSteps, echelon_steps
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.spectrum.characteristic import krylov_sequence
from cayley.answers.values import Judgement
from cayley.equations import functions
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.terms import LiteralTerm, Named, Term


@dataclass(frozen=True)
class HankelRank:
    matrix: Named
    form: EchelonSteps
    rank: Equation


@dataclass(frozen=True)
class HoKalman(Derivation):
    """A minimal realisation of a finite sequence of Markov parameters."""

    template = "from-sequence"
    hankel: HankelRank
    parameters: tuple[Named, ...]
    hankel_rank: int = 0
    zeros: int = 0  # The number of zeros appended to the sequence to determine a model.
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()
    core: Named | None = None  # The invertible submatrix of the Hankel matrix in `rows` and `columns`, counted from 1.
    shifted: Named | None = None  # The same submatrix of the shifted Hankel matrix.
    inverse: InverseSteps | None = None
    A: Named | None = None
    B: Named | None = None
    C: Named | None = None


def markov_parameter(k: int, value: Matrix, *formulas: Term) -> Named:
    return given(f"h_{k}", LiteralTerm(value, "entries"), *formulas)


def hankel_matrix(sequence: Sequence[Matrix], height: int, width: int) -> Matrix:
    return Matrix.blocks([sequence[i + j] for j in range(width)] for i in range(height))


def hankel_rank_steps(M: Matrix, *, full: bool) -> HankelRank:
    H = given("H", LiteralTerm(M, "entries"))
    form = echelon_steps(H, None, full=full)
    return HankelRank(H, form, equal(functions.rank(H), form.rank))


def ho_kalman(sequence: list[Matrix], *, full: bool) -> HoKalman:
    zero = Matrix.zeros(*sequence[0].shape)
    parameters = tuple(markov_parameter(k, h) for k, h in enumerate(sequence, 1))
    for zeros in count():
        terms = [*sequence, *[zero] * zeros]
        for height in sorted(range(1, len(terms)), key=lambda height: abs(2 * height - len(terms))):
            if model := _model(terms, height, parameters, full=full):
                return replace(model, zeros=zeros)
    raise AssertionError


def _model(terms: list[Matrix], height: int, parameters: tuple[Named, ...], *, full: bool) -> HoKalman | None:
    """Realise the terms, or return None if a Hankel matrix with `height` block rows has too low a rank for that."""
    (p, m), width = terms[0].shape, len(terms) - height
    H, later = hankel_matrix(terms, height, width), hankel_matrix(terms[1:], height, width)
    columns, rows = independent_columns(H)[0], independent_columns(H.T)[0]
    if any(rank(M) > len(rows) for M in (Matrix.blocks([[H, later]]), Matrix.blocks([[H], [later]]))):
        return None
    hankel = hankel_rank_steps(H, full=full)
    if not rows:
        return HoKalman(hankel, parameters, checks={"rank": (hankel.rank,)})
    core = given("M", LiteralTerm(H.select(rows, columns), "entries"))
    shifted = given("M_s", LiteralTerm(later.select(rows, columns), "entries"))
    inverse = inverse_steps(core, full=full)
    A = define("A", inverse.term @ shifted, form="entries")
    B = define("B", inverse.term @ LiteralTerm(H.select(rows, range(m)), "entries"), form="entries")
    C = given("C", LiteralTerm(H.select(range(p), columns), "entries"))
    pairs = zip(krylov_sequence(A, B, len(parameters)), parameters, strict=True)
    return HoKalman(
        hankel=hankel,
        parameters=parameters,
        hankel_rank=len(rows),
        rows=[i + 1 for i in rows],
        columns=[j + 1 for j in columns],
        core=core,
        shifted=shifted,
        inverse=inverse,
        A=A,
        B=B,
        C=C,
        checks={"the sequence": tuple(equal(C @ term, h.written, h) for term, h in pairs)},
    )


def sequence_residuals(context: ClaimContext[HoKalman]) -> list[Matrix]:
    A, B, C = (context.others.get(name) or getattr(context.derivation, name).matrix for name in "ABC")
    return [Matrix.blocks([[C @ A**k @ B - h.matrix for k, h in enumerate(context.derivation.parameters)]])]


def judge_sequence(context: ClaimContext[HoKalman]) -> Judgement | None:
    """Judge A, B and C together. Computed matrices replace any that are not claimed, but cannot refute a claim."""
    holds = sequence_residuals(context)[0].is_zero
    return Judgement(holds, "sequence") if holds or set("ABC") <= set(context.others) else None
