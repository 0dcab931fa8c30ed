"""The algebra alone, from a poor start and on the whole box, where no search has narrowed anything."""

from fractions import Fraction

import pytest
import sympy

from gauss import System
from gauss.exact.system import family_of
from pps.exact.algebra.points import reach
from pps.exact.algebra.reals import formula
from pps.exact.algebra.settle import Goal, settle


def least(A, b, ranges, sense=1, complete=True):
    family = family_of(System(A, b, parameters=ranges))
    box = [(Fraction(lo), Fraction(hi)) for lo, hi in zip(family.lo, family.hi, strict=True)]
    start = next(reach(family, 0, tuple(lo + (hi - lo) * Fraction(5, 7) for lo, hi in box)))
    *_, last = settle(family, Goal(0, sense, Fraction(-100)), start, [box], complete)
    return formula(last.value), last.proved


@pytest.mark.parametrize("sign", [1, -1])
def test_the_symmetric_example(sign):
    ranges = {"a": "[1, 10]", "t": "[0, 1]", "d": "[-4, -1]", "u": "[0, 2]", "v": "[0, 2]"}
    A, b = [[f"{sign} * a", f"{sign} * t"], ["t", "d"]], [f"{sign} * u", "v"]
    assert (least(A, b, ranges), least(A, b, ranges, -1)) == ((0, True), (1 + sympy.sqrt(2), True))
    assert least(A, b, ranges, complete=False) == (0, False)


def test_stationary_points_outside_the_box_do_not_count():
    ranges = {"p": "[-1, 1.5]", "q": "[-1, 2]"}
    assert least([[1]], ["p^4 - 8 * p^2 + q^2"], ranges) == (-sympy.S(207) / 16, True)


def test_a_second_try_may_start_from_an_irrational_point():
    family = family_of(System([[1]], ["p^3 - 2 * p - q"], parameters={"p": "[0, 1]", "q": "[5, 6]"}))
    goal, box = Goal(0, 1, Fraction(-100)), [(Fraction(0), Fraction(1)), (Fraction(5), Fraction(6))]
    best = next(reach(family, 0, (Fraction(0), Fraction(5))))
    for complete in (False, True):
        *_, best = settle(family, goal, best, [box], complete)
        assert (formula(best.value), best.proved) == (-6 - 4 * sympy.sqrt(6) / 9, complete)


def test_a_curve_of_minimisers_that_no_cut_meets_is_not_proved():
    text = "((p - 0.123)^2 + (q - 0.321)^2 - 1e-12)^2"
    value, proved = least([[1]], [text], {"p": "[0, 1]", "q": "[0, 1]"})
    assert proved == (value == 0)


def test_an_unknown_that_is_constant_among_many_parameters():
    n = 12
    A = [[int(j == 0) for j in range(n)]] + [[f"{30 * (i == j)} + [0, 1]" for j in range(n)] for i in range(1, n)]
    assert least(A, [3] + [1] * (n - 1), None) == (3, True)
