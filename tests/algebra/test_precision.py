from decimal import Decimal
from fractions import Fraction

import pytest
from flint import arb, ctx

from cayley.algebra.numeric.balls import bisect_zero
from cayley.algebra.numeric.decimals import ball_to_decimal, exact_decimal, to_decimal
from cayley.algebra.numeric.precision import doubling_precisions, fewest_digits, refine


@pytest.mark.parametrize("result", [False, 0])
def test_refine_stops_at_the_first_certain_result_even_if_it_is_false(result):
    tried, before = [], ctx.prec

    def attempt():
        tried.append(ctx.prec)
        return result if ctx.prec >= 200 else None

    assert refine(attempt, doubling_precisions(100, 1000)) is result
    assert tried == [100, 200]
    assert ctx.prec == before


def test_doubling_reaches_its_limit_but_never_passes_it():
    assert doubling_precisions(3, 24) == [3, 6, 12, 24]
    assert doubling_precisions(3, 23) == [3, 6, 12]
    assert doubling_precisions(25, 24) == []


def test_fewest_digits_agrees_with_a_linear_search():
    for needed in range(1, 50):
        assert fewest_digits(needed.__le__, 5, 40) == min(max(needed, 5), 40)


@pytest.mark.parametrize("square", [2, 1])
def test_bisection_encloses_a_square_root_even_at_a_midpoint(square):
    with ctx.workprec(300):
        ball = bisect_zero(lambda x: x**2 - square, arb(0), arb(2))
        assert ball.contains(arb(square).sqrt())
        assert ball.rad() < 1e-15


def test_rounding_to_significant_digits():
    assert to_decimal(Fraction(1, 8), 2) == Decimal("0.13")
    assert exact_decimal(Fraction(1, 8), 2) is None
    assert exact_decimal(Fraction(1, 8), 3) == Decimal("0.125")
    assert ball_to_decimal(arb.pi(), 5) == Decimal("3.1416")
    assert ball_to_decimal(arb(1, 2), 5) == 0
