import operator
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy

from affine import Interval, Quantity, UndecidedComparisonError

UNARY = [np.tan, np.arctan, np.arcsin, np.arccos, np.sinh, np.cosh, np.tanh, np.log10, np.log2, np.cbrt, np.fabs]
UNARY += [np.absolute, np.radians, np.degrees, np.deg2rad, np.rad2deg]

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.parametrize("kind", [Interval, Quantity])]


def range_of(x):
    return x.range if isinstance(x, Quantity) else x


@pytest.mark.parametrize("ufunc", UNARY)
def test_functions_of_scalars_and_arrays(kind, ufunc):
    x = kind(0.25, 0.5)
    for result in ufunc(x), *ufunc(np.array([x, x])):
        assert type(result) is kind
        assert [range_of(result).lo, range_of(result).hi] == pytest.approx(sorted(ufunc([0.25, 0.5])), rel=1e-14)


def test_overflow_and_poles_raise_no_warning(kind):
    for ufunc in np.tan, np.sinh, np.cosh, np.log10, np.cbrt:
        assert not range_of(ufunc(kind("[0, inf]"))).is_bounded


def test_functions_of_two_take_either_order(kind):
    x = kind(0, 4)
    assert range_of(np.minimum(x, 3)) == range_of(np.fmin(3.0, x)) == Interval(0, 3)
    assert range_of(np.maximum(Interval(1, 2), x)) == range_of(np.maximum(x, Quantity(1, 2))) == Interval(1, 4)
    assert range_of(np.hypot(3, x)) == Interval(3, 5)
    assert [range_of(z).hi for z in np.minimum(np.array([1.0, 9.0]), x)] == [1, 4]
    assert [range_of(z).lo for z in np.maximum(np.array([x, x + 2]), kind(1))] == [1, 2]


def test_two_arrays_are_compared(kind):
    x = np.array([kind(0, 4), kind(1, 2)])
    assert list(np.minimum(x, x + 9)) == list(x)
    with pytest.raises(UndecidedComparisonError, match=r"x\.minimum\(y\)"):
        np.minimum(x, 3)


def test_variance(kind):
    data = np.array([kind("1 ± 0.01"), kind("2 ± 0.01"), 6])
    variance, deviation = range_of(np.var(data)), range_of(np.std(data, ddof=1))
    assert Fraction(14, 3) in variance
    assert Interval(7).sqrt() in deviation
    assert max(variance.width, deviation.width) < 0.2
    assert range_of(np.var(np.array([data, data]), axis=1)[1]) == variance


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
@pytest.mark.parametrize(
    "left", [Fraction("1.05"), Decimal("1.05"), np.int64(2**53 + 1), np.float32(1.05), np.longdouble(21) / 20], ids=repr
)
def test_a_left_operand_is_not_rounded(kind, operation, left):
    exact = Fraction(int(left)) if isinstance(left, np.integer) else Fraction(*left.as_integer_ratio())
    for k in 1, 10:
        x = kind(k)
        for result in operation(left, x), operation(left, np.array([x]))[0]:
            assert operation(exact, k) in range_of(result)


def test_a_fraction_to_the_power_of_a_series(kind):
    assert Fraction("1.05") ** 10 in range_of((Fraction("1.05") ** pd.Series([kind(10)]))[0])


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
def test_numbers_of_sympy_and_mpmath_are_not_rounded(kind, operation):
    exact = 1 + Fraction(1, 2**70)
    with mpmath.workprec(80):
        long = mpmath.mpf(exact.numerator) / exact.denominator
    for left in long, sympy.Float(long, precision=80), sympy.Rational(exact):
        assert operation(exact, 1) in range_of(operation(left, kind(1)))
