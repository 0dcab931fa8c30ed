"""Scalars of every type become exact."""

import math
from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy

from affine import InputError, Interval
from affine.operands import exact

LONG = 2**80 + 1
with mpmath.workprec(100):
    LONG_MPF = mpmath.mpf(-LONG) / 2**90


@pytest.mark.parametrize(
    ("value", "wanted"),
    [
        (np.int64(2**53 + 1), 2**53 + 1),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (np.array(2**53 + 1), 2**53 + 1),
        (np.float32(0.1), F(13421773, 2**27)),
        (np.float16(0.1), F(819, 2**13)),
        (np.longdouble(1) + np.finfo(np.longdouble).eps, 1 + F(1, 2 ** np.finfo(np.longdouble).nmant)),
        (Decimal("0.1"), F(1, 10)),
        (LONG_MPF, F(-LONG, 2**90)),
        (mpmath.mpf(0), 0),
        (-mpmath.inf, -math.inf),
        (sympy.Float(LONG, 40), LONG),
        (sympy.Float(0.1), F(0.1)),
        (sympy.Rational(1, 3), F(1, 3)),
        (sympy.oo, math.inf),
    ],
)
def test_each_type_gives_what_it_holds(value, wanted):
    assert exact(value) == wanted


@pytest.mark.parametrize(
    "value",
    [
        mpmath.pi,
        mpmath.nan,
        mpmath.mpc(1, 1),
        mpmath.mpf("1e1000000000"),
        sympy.pi,
        sympy.nan,
        sympy.Float("1e-100000"),
        np.timedelta64(3, "ns"),
        np.ma.masked,
        Decimal("sNaN"),
        [1, 2, 3],
        [[1, 2], [3, 4]],
        [2, 1],
        (10**5000, 1),
        {10**5000},
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_has_no_exact_real_value_is_refused(value):
    with pytest.raises(InputError):
        Interval(value)


@pytest.mark.parametrize(
    "value", [[1, 2], (1, "2"), np.array([1, 2]), sympy.Interval(1, 2), mpmath.iv.mpf([1, 2])], ids=repr
)
def test_pairs_and_the_intervals_of_other_libraries(value):
    assert Interval(value) == Interval(1, 2)


def test_multiprecision_floats_are_rounded_outward():
    assert Interval(LONG_MPF) == Interval(F(-LONG, 2**90)) != Interval(float(LONG_MPF))
    assert Interval(sympy.Float("1e-5000")) == Interval(0, 5e-324)


def test_ends_in_the_wrong_order_may_be_a_value_and_its_tolerance():
    with pytest.raises(InputError, match=r'write "10 ± 0\.1"'):
        Interval(10, 0.1)
