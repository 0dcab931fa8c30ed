import copy
import math
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from affine import InputError, Interval, UndecidedComparisonError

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
