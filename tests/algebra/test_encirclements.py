"""The Nyquist count, against the roots of the closed-loop characteristic polynomial and known stability limits."""

import random

import pytest
import sympy as sp

from cayley.algebra.field.functions import PI, exp
from cayley.algebra.field.scalar import Scalar, product, variable
from cayley.algebra.frequency.axis import TransferOnAxis
from cayley.algebra.frequency.encirclements import Encirclements, encirclements
from cayley.algebra.polynomials import coefficients, degree

s, z = variable("s"), variable("z")
FACTORS = {
    "s": [s, s + 1, s - 1, s + 3, 2 * s - 1, s**2 + 1, s**2 + s + 4, s**2 - s + 9, s**3 + 2 * s + 1],
    "z": [z, z - 1, z + 1, 2 * z - 1, z - 2, z**2 + 1, z**2 - z + 1, 2 * z**2 + z + 1],
}


def sides(p, x):
    """For each root, its distance beyond the stability boundary."""
    polynomial = sp.Poly([c.rational for c in coefficients(p, x)[::-1]], sp.Symbol("x"))
    roots = [complex(r) for f, count in polynomial.factor_list()[1] for r in f.nroots(30) * count]
    return [abs(root) - 1 if x is z else root.real for root in roots]


@pytest.mark.parametrize("x", [s, z], ids=["continuous", "discrete"])
def test_against_the_closed_loop_roots(x):
    rng, counted = random.Random(1), 0
    for _ in range(60):
        factors = FACTORS[x.generator.name]
        above = product(rng.choices(factors, k=rng.randint(0, 2))) * rng.choice([-7, -1, 1, 2, 30])
        loop = TransferOnAxis.of(above / product(rng.choices(factors, k=rng.randint(1, 3))), x)
        p = loop.numerator + loop.denominator
        if degree(p, x) < degree(loop.denominator, x) or (
            x is z and degree(loop.numerator, x) > degree(loop.denominator, x)
        ):
            continue
        found, closed = encirclements(loop), sides(p, x)
        if any(abs(side) < 1e-12 for side in closed):
            assert found is None
        else:
            assert sum(side > 1e-12 for side in sides(loop.denominator, x)) == found.P
            assert sum(side > 0 for side in closed) == found.Z
            counted += 1
    assert counted > 30


# s + k exp(-s) gains a pair of unstable zeros at each k = π/2 + 2πn.
@pytest.mark.parametrize(("gain", "pairs"), [(1, 0), (2, 1), (7, 1), (8, 2), (1000, 159)])
def test_an_integrator_with_a_dead_time(gain, pairs):
    assert encirclements(TransferOnAxis.of(gain * exp(-s) / s, s)) == Encirclements(P=0, N=2 * pairs)


def test_a_tiny_distance_from_the_critical_point():
    tiny = Scalar.of(10) ** -100
    below, at, above = (encirclements(TransferOnAxis.of((PI / 2 + k * tiny) * exp(-s) / s, s)) for k in (-1, 0, 1))
    assert (below.Z, at, above.Z) == (0, None, 2)


def test_an_unstable_plant_needs_a_counterclockwise_encirclement():
    # 2 exp(-τs)/(s - 1) is stable for τ < π/(3√3) ≈ 0.6046.
    found = [
        encirclements(TransferOnAxis.of(2 * exp(-s * thousandths / 1000) / (s - 1), s)) for thousandths in (604, 605)
    ]
    assert found == [Encirclements(P=1, N=-1), Encirclements(P=1, N=1)]


@pytest.mark.parametrize("T", [exp(-s), 2 * exp(-s) * (s + 1) / (s + 3), s * exp(-s), -exp(-s) / (s + 1)], ids=str)
def test_where_there_is_no_count(T):
    assert encirclements(TransferOnAxis.of(T, s)) is None
