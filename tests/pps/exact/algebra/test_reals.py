from fractions import Fraction

import pytest
import sympy

from pps.exact.algebra.reals import compare, decimal_text, formula, real_roots


def test_roots_are_told_apart_and_recognised():
    minus, plus = real_roots([1, 0, -2])
    close = real_roots([10**200, 0, -2 * 10**200 - 1])[1]
    assert (compare(minus, plus), compare(plus, close), compare(plus, real_roots([3, 0, -6])[1])) == (-1, -1, 0)
    assert compare(2 * plus**-1, plus) == compare(minus * -1, plus) == 0
    assert formula(Fraction(1, 3) + minus / 5) == sympy.Rational(1, 3) - sympy.sqrt(2) / 5


def test_each_root_of_a_cubic_keeps_its_index():
    x = sympy.Symbol("x")
    roots = real_roots([1, 0, -4, 1])
    assert [formula(root) for root in roots] == sympy.real_roots(x**3 - 4 * x + 1)
    assert [formula(root * -1) for root in roots] == sympy.real_roots(x**3 - 4 * x - 1)[::-1]


@pytest.mark.parametrize(
    ("number", "digits", "text"),
    [("0", 30, "0"), ("6/5", 30, "1.2"), ("-2/3", 3, "-0.667"), ("1200", 30, "1200"), ("123456", 2, "1.2e+5")],
)
def test_decimals(number, digits, text):
    assert decimal_text(Fraction(number), digits) == text
