"""Realise ratios of polynomials in companion form, without cancelling common factors."""

from collections.abc import Sequence

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import companion
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, degree, divide, first_coefficients, lcm

PolynomialRatio = tuple[Scalar, Scalar]


def over_one_denominator(quotients: Sequence[PolynomialRatio], x: Scalar) -> tuple[list[Scalar], Scalar]:
    """Return the numerators over the monic least common denominator, and that denominator."""
    d = lcm([below for _, below in quotients], x)
    return [above * divide(d, below, x)[0] for above, below in quotients], d


def companion_blocks(columns: Sequence[tuple[Sequence[Scalar], Scalar]], x: Scalar) -> tuple[Matrix, Matrix, Matrix]:
    """Return A, B and C with one block per column, given as numerators over a monic denominator of higher degree."""
    blocks, inputs, outputs = [], [], []
    for above, d in columns:
        n = degree(d, x)
        blocks.append(companion(coefficients(d, x)))
        inputs.append(Matrix.identity(n).select(columns=[n - 1]) if n else Matrix.zeros(0, 1))
        outputs.append(Matrix((first_coefficients(p, x, n) for p in above), n))
    return Matrix.block_diagonal(blocks), Matrix.block_diagonal(inputs), Matrix.blocks([outputs])


def controllable_model(rows: Sequence[Sequence[PolynomialRatio]], x: Scalar) -> dict[str, Matrix]:
    columns, direct = [], []
    for column in zip(*rows, strict=True):
        above, d = over_one_denominator(column, x)
        wholes, rests = zip(*(divide(p, d, x) for p in above), strict=True)
        if any(degree(whole, x) > 0 for whole in wholes):
            raise UnsupportedError("T is improper, so it has no state model")
        columns.append((rests, d))
        direct.append(wholes)
    A, B, C = companion_blocks(columns, x)
    return {"A": A, "B": B, "C": C, "D": Matrix(direct).T}


def observable_model(rows: Sequence[Sequence[PolynomialRatio]], x: Scalar) -> dict[str, Matrix]:
    dual = controllable_model(list(zip(*rows, strict=True)), x)
    return {name: dual[other].T for name, other in zip("ABCD", "ACBD", strict=True)}
