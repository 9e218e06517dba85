"""Find the stabilising solution P of an algebraic Riccati equation, with G = BR⁻¹Bᵀ.

The columns of [I; P] span the stable invariant subspace of the pencil xL - M. That is the kernel of the stable factor
of its polynomial, evaluated at the pencil. No eigenvector is needed, so a repeated eigenvalue is no special case. In
discrete time the pencil is first mapped to the half-plane, which also handles a singular A.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from flint import acb_mat, ctx

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.forms.minimal import polynomial_at
from cayley.algebra.linear.elimination import determinant, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import approximate_enclosure
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.precision import PROOF_BITS
from cayley.algebra.polynomials import coefficients, factorise, monic
from cayley.algebra.regions.routh import is_stable
from cayley.algebra.roots import roots, split_sqrt

MAX_RADICALS = 3
MAX_EXACT_STATES = 4


@dataclass(frozen=True)
class RiccatiEquation:
    """A Riccati equation. (A, G) must be stabilisable, with no eigenvalue of its pencil on the stability boundary."""

    A: Matrix
    G: Matrix
    Q: Matrix
    x: Scalar

    @property
    def is_discrete(self) -> bool:
        return self.x.generator.name == "z"

    @cached_property
    def pencil(self) -> tuple[Matrix, Matrix]:
        """Return L and M of the Hamiltonian or symplectic pencil xL - M."""
        A, one, zero = self.A, Matrix.identity(self.A.height), Matrix.zeros(*self.A.shape)
        if self.is_discrete:
            return Matrix.blocks([[one, self.G], [zero, A.T]]), Matrix.blocks([[A, zero], [-self.Q, one]])
        return Matrix.identity(2 * A.height), Matrix.blocks([[A, -self.G], [-self.Q, -A.T]])

    @cached_property
    def polynomial(self) -> Scalar:
        """Return det(xL - M)."""
        L, M = self.pencil
        return determinant(L * self.x - M) if self.is_discrete else characteristic_polynomial(M, self.x)

    def exact(self) -> Matrix | None:
        """Return P exactly, or None if the stable factor has no short form in square roots."""
        (L, M), n, x = self.pencil, self.A.height, self.x
        is_numeric = not any(entry.symbols for entry in (*L, *M))
        if n > MAX_EXACT_STATES or (is_numeric and not all(map(_is_plain, (*L, *M)))):
            return None
        with suppress(UnsupportedError, ZeroDivisionError):
            if self.is_discrete and n == 1 and (g := self.G[0, 0]):
                half = (self.A[0, 0] ** 2 + g * self.Q[0, 0] - 1) / 2
                return Matrix([[(half + split_sqrt(half**2 + g * self.Q[0, 0])) / g]])
            H = solve(M + L, M - L) if self.is_discrete else M
            factor = _stable_factor(characteristic_polynomial(H, x), x)
            # Mapped back from the half-plane, nested roots of parameters fill pages.
            if factor is not None and (is_numeric or not self.is_discrete or not _has_nested_roots(factor)):
                N = polynomial_at(factor, H, x)
                return solve(N.select(columns=range(n, 2 * n)), -N.select(columns=range(n)))
        return None

    @cached_property
    def stable_roots(self) -> list[tuple[Scalar, int]]:
        """Return the stable eigenvalues with their multiplicities. The equation must have no parameters."""
        values = ((value, group.multiplicity) for group in roots(self.polynomial, self.x) for value in group.values)
        stable = [(value, count) for value, count in values if self._is_stable(value)]
        if sum(count for _, count in stable) != self.A.height:
            raise UnsupportedError("an eigenvalue of the Hamiltonian is too near the boundary to tell its side")
        return stable

    def _is_stable(self, value: Scalar) -> bool:
        with ctx.workprec(PROOF_BITS):
            ball = SamplePoint().ball(value)
            return bool(abs(ball) < 1 if self.is_discrete else ball.real < 0)

    def in_decimals(self) -> Matrix:
        return approximate_enclosure(self._enclosed)

    def _enclosed(self, point: SamplePoint) -> acb_mat:
        n, (L, M) = self.A.height, map(point.ball_matrix, self.pencil)
        one = point.ball_matrix(Matrix.identity(2 * n))
        H, N = (M + L).solve(M - L) if self.is_discrete else M, one
        for value, count in self.stable_roots:
            ball = point.ball(value)
            N *= (H - one * ((ball - 1) / (ball + 1) if self.is_discrete else ball)) ** count
        left, right = (acb_mat([row[part] for row in N.tolist()]).real for part in (slice(n), slice(n, None)))
        rows = (-(right.transpose() * right).solve(right.transpose() * left)).tolist()
        return acb_mat([[rows[min(i, j)][max(i, j)] for j in range(n)] for i in range(n)])


def _is_plain(x: Scalar) -> bool:
    return all(g.kind is Kind.RADICAL for g in x.generators)


def _has_nested_roots(x: Scalar) -> bool:
    return any(inner.kind is Kind.RADICAL for g in x.generators for part in g.inputs for inner in part.generators)


def _stable_factor(p: Scalar, x: Scalar) -> Scalar | None:
    """Return the stable spectral factor of an even polynomial with no imaginary root, if it has a short form."""
    result, left = ONE, factorise(p, x)
    while left:
        factor, exponent = left.pop()
        mirrored = monic(evaluate(factor, x, -x), x)
        left = [(other, e) for other, e in left if other != mirrored]
        stable = next((f for f in (factor, mirrored) if is_stable(f, x, discrete=False)), None)
        stable = stable or _in_square_roots(factor if mirrored == factor else factor * mirrored, x)
        if stable is None:
            return None
        result *= stable**exponent
    return result if sum(g.kind is Kind.RADICAL for g in result.generators) <= MAX_RADICALS else None


def _in_square_roots(even: Scalar, x: Scalar) -> Scalar | None:
    """Return the stable factor in x² - c = (x + √c)(x - √c), or in a quartic (x² + d₁x + d₀)(x² - d₁x + d₀)."""
    c = coefficients(even, x)
    if len(c) == 3:
        return x + split_sqrt(-c[0])
    return x**2 + split_sqrt(2 * split_sqrt(c[0]) - c[2]) * x + split_sqrt(c[0]) if len(c) == 5 else None
