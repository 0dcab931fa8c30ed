import copy
import itertools
import math
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from affine import InputError, Interval, UndecidedComparisonError
from affine.interval import DEGREE, LOG_OF

LARGEST = sys.float_info.max


def test_making_and_printing_an_interval_loads_no_compiler():
    code = "import sys, affine; x = affine.Interval('[0.1, 2]'); str(x), x.mid, x.width; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize("tenth", ["0.1", "[0.1, 0.1]", Fraction(1, 10), Decimal("0.1")])
def test_decimals_are_exact(tenth):
    assert Interval(tenth) == Interval(math.nextafter(0.1, 0), 0.1)


def test_numbers_keep_their_value():
    assert Interval(0.1) == 0.1
    assert Interval(0.1) != Fraction(1, 10)
    assert Interval(np.float32(0.1)) == float(np.float32(0.1))
    assert Interval(np.int64(2**53 + 1)) == Interval(2**53 + 1) == Interval(2**53, 2**53 + 2)
    assert Interval(10**400) == Interval(LARGEST, math.inf)
    assert Interval("1000 ± 5%") == Interval(950, "1050")
    assert Interval("[-inf, 2]") == Interval("-inf", 2) == Interval(-math.inf, 2)
    assert Fraction(7, 10) in Interval("0.6353") + Interval("0.0647")


@pytest.mark.parametrize(
    "arguments",
    [
        (3, 1),
        ("[3, 1]",),
        ("0.10000000000000000001", "0.1"),
        (math.nan,),
        (0.0, math.nan),
        (Decimal("sNaN"),),
        (np.float32("nan"),),
        (math.inf,),
        ("[inf, inf]",),
        ("one",),
        ("",),
        (None,),
        (1j,),
    ],
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        Interval(*arguments)


def test_powers_are_not_products():
    assert Interval(-1, 1) ** 2 == Interval(0, 1)


def test_zero_times_infinity():
    assert Interval(0, math.inf) * Interval(-1, math.inf) == Interval.entire()
    assert Interval(0) * Interval.entire() == 0


def test_overflow():
    assert Interval(LARGEST) + LARGEST == Interval(LARGEST, math.inf)


def test_the_empty_set_stays_empty():
    e, x = Interval.empty(), Interval(1, 2)
    results = [e + x, x - e, e * 0, x / e, x / 0, -e, abs(e), e**0, e.sqrt(), (-x).sqrt(), e & x, x & 3]
    assert all(result.is_empty for result in results)
    assert (e | x, e.width, e in x, 0 in e) == (x, 0, True, False)


def test_containment_is_exact():
    assert "0.1" not in Interval(0.1)
    assert Fraction(1, 3) not in Interval(0, 1 / 3)
    assert Interval(1, 2) in Interval(1, 3)
    assert math.inf not in Interval.entire()
    assert math.nan not in Interval.entire()


def test_comparisons_answer_or_raise():
    x = Interval(1, 2)
    assert (x < 3, x <= 2, x > 2, x >= Interval(0, 1), x < 1) == (True, True, False, True, False)
    assert Interval(1 / 3) < Fraction(1, 3)
    with pytest.raises(UndecidedComparisonError):
        _ = x < 2


@pytest.mark.parametrize(
    ("interval", "specification", "text"),
    [
        (Interval(1) / 3, ".4", "[0.3333, 0.3334]"),
        (Interval(Fraction(-200, 3)), ".1f", "[-66.7, -66.6]"),
        (Interval(0, Fraction(1, 3)), ".1e", "[0.0e+00, 3.4e-1]"),
        (Interval("2.5"), "", "2.5"),
        (Interval("2.5"), ">5", "  2.5"),
        (Interval.entire(), "", "[-inf, inf]"),
        (Interval.empty(), "", "[empty]"),
    ],
)
def test_text_is_rounded_outward(interval, specification, text):
    assert format(interval, specification) == text
    assert interval in Interval(text)


@pytest.mark.parametrize("x", [Interval("0.1"), Interval.empty(), Interval(1, math.inf)])
def test_copies_are_equal(x):
    assert len({x, copy.deepcopy(x), pickle.loads(pickle.dumps(x)), eval(repr(x))}) == 1


def test_numpy_does_not_take_over():
    x = Interval(1, 4)
    assert np.float64(2) * x == Interval(2, 8)
    assert np.sqrt(x) == Interval(1, 2)
    assert list(x * np.array([1, 2])) == [x, Interval(2, 8)]


def test_a_fraction_as_a_base_does_not_underflow():
    assert Fraction("0.3981071705534972") in Fraction(1, 10**400) ** Interval("0.001")


def test_whole_exponents_in_an_interval_take_negative_bases():
    assert Interval(-5, 2) ** Interval(2) == Interval(0, 25)
    assert Interval(-5, 2) ** Interval(1.5, 3.5) == Interval(-125, 25)
    assert (-2) ** Interval(3) == -8
    assert Interval(-2) ** Interval(1, math.inf) == Interval.entire()
    assert (Interval(-2) ** Interval(1.25, 1.75)).is_empty
    ends = [-3, -1, -0.5, 0, 0.5, 2]
    for a, b in itertools.combinations_with_replacement(ends, 2):
        for c, d in itertools.combinations_with_replacement(range(-4, 5), 2):
            powers = Interval(a, b) ** Interval(c - 0.25, d)
            assert all(Fraction(t) ** k in powers for t in ends if a <= t <= b for k in range(c, d + 1) if t or k >= 0)


def test_a_real_power_of_a_range_from_zero():
    assert Interval(0, 4) in Interval(0, 32) ** Fraction("0.4") in Interval(0, 4 + 1e-13)


def test_constants_and_whole_logarithms():
    with mpmath.workprec(200):
        for (lo, hi), value in (DEGREE, mpmath.pi / 180), (LOG_OF[2], mpmath.log(2)), (LOG_OF[10], mpmath.log(10)):
            assert lo < value < hi
    assert (Interval(1, 1000).log10(), Interval(0.125, 8).log2()) == (Interval(0, 3), Interval(-3, 3))
    assert Interval(0.001).log10().lo < -3 < Interval(0.001).log10().hi  # that float is no power of ten


@pytest.mark.parametrize("long", [10**5000, Fraction(1, 10**5000), Fraction(10**5000 + 1, 10**5000)], ids=type)
def test_long_numbers_in_messages(long):
    with pytest.raises(UndecidedComparisonError, match=r"< 1.{,30} may"):
        _ = Interval(0, math.inf) < long
    with pytest.raises(InputError, match=r"lower end 1.{,30} is"):
        Interval(long, 0)


def test_the_middle_of_an_unbounded_range_is_finite():
    assert [Interval(text).mid for text in ("[entire]", "[1, inf]", "[-inf, 1]")] == [0, LARGEST, -LARGEST]
