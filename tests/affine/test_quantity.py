import copy
import math
import multiprocessing
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from affine import InputError, Interval, Quantity, UndecidedComparisonError

LARGEST = sys.float_info.max


def is_about(q, lo, hi):
    """Whether the range holds [lo, hi], and is no wider than rounding explains."""
    exact = Interval(lo, hi)
    return exact in q.range and q.range.width <= exact.width + 1e-12 * max(1, abs(exact).hi)


def test_ties_narrow_the_range():
    x = Quantity("[1, 2]", name="x")
    assert is_about(x * (3 - x), 2, 2.25)
    assert is_about(x / (x + 1), "1/2", "2/3")
    assert is_about(x / x, 1, 1)
    assert x - x == x + -x == 2 * x - x - x == 0
    assert (x - Quantity("[1, 2]", name="x")).range == Interval(-1, 1)


def test_rounding_in_the_centre_is_carried():
    assert Interval(2019, 2021) in (Quantity("[-1, 1]") + 1e23 + 2020 - 1e23).range


def test_the_sign_is_not_forgotten():
    y = Quantity("[-4.5, -0.3]")
    assert is_about(y * y * y, "-91.125", "-0.027")


def test_decimals_are_exact():
    assert Fraction(7, 10) in (Quantity("0.6353") + Quantity("0.0647")).range
    assert Fraction(7, 10) in (Quantity(0) + Decimal("0.6353") + Fraction(647, 10000)).range


def test_powers():
    x = Quantity(-1, 1)
    assert (x**2).range == (x * x).range == Interval(0, 1)
    assert (x**0, x**1) == (1, x)
    assert (x ** (10**30)).range == Interval(0, 1)
    y = Quantity(1, 2)
    assert is_about(2**y, 2, 4)
    assert is_about(y**y, 1, 4)
    assert is_about(Interval(2, 3) ** y, 2, 9)
    assert is_about(y ** Interval(2, 3), 1, 8)
    assert Quantity(0) ** y == 0
    assert (y**0.5).coefficients.keys() >= y.coefficients.keys()


def test_unbounded_quantities():
    assert (Quantity(0, math.inf) * Quantity(-1, math.inf)).range == Interval.entire()
    assert Quantity(0) * Quantity("[entire]") == 0
    assert (Quantity(LARGEST) + LARGEST).range == Interval(LARGEST, math.inf)
    inverse = 1 / Quantity(0, 2)
    assert (inverse.range, inverse.error, inverse.coefficients) == (Interval(0.5, math.inf), math.inf, {})
    assert (1 / inverse).range == Interval(0, 2)
    assert inverse != 1 / Quantity(0, 2)


def test_the_empty_set_stays_empty():
    e, x = Quantity("[empty]"), Quantity(1, 2)
    results = [e + x, x - e, e * 0, x / e, x / 0, -e, abs(e), e**0, x**e, e**x, e.sin(), (-x).sqrt(), (-x).log()]
    results += [x + Interval.empty(), Quantity(0) ** -1, e.merged(0), pickle.loads(pickle.dumps(e)) + 1]
    assert all(result.range.is_empty for result in results)


def test_points_outside_the_domain_are_left_out():
    assert Quantity(-1, 4).sqrt().range == Interval(0, 2)
    assert Quantity(-1, 1).log().range == Interval(-math.inf, 0)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies_keep_their_ties(duplicate):
    x = Quantity("[0.1, 0.7]", name="x")
    for q in x, x.exp() * x / 3:
        assert (q - duplicate(q)).range == 0
        assert duplicate(q).contributions() == q.contributions()
        assert len({q, duplicate(q)}) == 1


def test_symbols_of_two_processes_do_not_collide():
    x = Quantity(0, 1, name="x")
    code = (
        "import pickle, sys, affine; y = affine.Quantity(0, 1, name='y'); x = pickle.load(sys.stdin.buffer);"
        "pickle.dump((y, x + y), sys.stdout.buffer)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(x)) for _ in range(2)]
    (y, total), (other, _) = map(pickle.loads, runs)
    assert (y - other).range == Interval(-1, 1)
    assert total - y - x == pickle.loads(runs[0])[0] - y == 0
    assert total.contributions() == {"x": 0.5, "y": 0.5}


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_symbols_of_a_forked_process_do_not_collide():
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    x = Quantity(0, 1)
    child = context.Process(target=lambda: theirs.send((x, [Quantity(0, 1) for _ in range(3)])))
    child.start()
    here = [Quantity(0, 1) for _ in range(3)]
    assert ours.poll(60)
    inherited, there = ours.recv()
    child.join()
    assert inherited - x == 0
    assert all((a - b).range == Interval(-1, 1) for a in here for b in there)


@pytest.mark.filterwarnings("error")
def test_numpy_does_not_take_over():
    x, y = Quantity(1, 4), Quantity(0, 1)
    assert np.float64(2) * x - x * np.int64(2) == np.float32(0.5) * x - x / 2 == 0
    for ufunc in np.sqrt, np.exp, np.log, np.sin, np.square, np.reciprocal, np.abs, np.negative, np.cos:
        assert ufunc(y / 2 + 0.5).coefficients.keys() >= y.coefficients.keys()
    total, difference = np.array([[1, 1], [1, -1]]) @ np.array([x, y])
    assert total + difference == 2 * x
    assert list(x * np.array([1.0, 2.0]) - np.array([1, 2]) * x) == [0, 0]
    assert np.sum(np.array([x, y]) - x) == y - x


def test_intervals_are_tied_to_nothing():
    x, i = Quantity(1, 2), Interval(0, 1)
    assert (i + x - i - x).range == Interval(-1, 1)


def test_reading_the_form():
    x, y = Quantity(1, 3, name="x"), Quantity(0, 8, name="y")
    z = x * y - y
    assert (z.centre, z.error) == (4, 4)
    assert {s.name: a for s, a in z.coefficients.items() if not s.is_error} == {"x": 4, "y": 4}
    assert list((x - y + x**2).contributions()) == ["x", "y", "(error)"]
    assert (x - y).contributions() == {"y": 4, "x": 1}
    assert repr(x - y) == "<Quantity [-7, 3], about -2 - 4 <y> + 1 <x>>"
    assert f"{x / 3:.2} {x}" == "[0.33, 1] [1, 3]"


def test_merging_keeps_the_largest_symbols_and_the_range():
    inputs = [Quantity(-r, r, name=str(r)) for r in (3, 1, 1e-9, 8, 2, 2, 2)]
    total = sum(inputs)
    for keep in range(8):
        merged = total.merged(keep)
        assert merged.range == total.range
        kept = [a for symbol, a in merged.coefficients.items() if not symbol.is_error]
        assert sorted(kept, reverse=True) == [8, 3, 2, 2, 2, 1, 1e-9][:keep]


def test_long_computations_stay_short():
    x = start = Quantity("[0.2, 0.3]")
    for _ in range(500):
        x = x / 3 + start * x / 7 + start
    assert len(x.coefficients) < 120


def test_joint_range():
    x, y = Quantity(-1, 1), Quantity(-1, 1)
    corners = (x + y).approx_joint_range(x - y)
    assert np.allclose(corners, [[0, -2], [2, 0], [0, 2], [-2, 0]])
    assert x.approx_joint_range(y).tolist() == [[-1, -1], [1, -1], [1, 1], [-1, 1]]
    assert Quantity(1).approx_joint_range(Quantity(2)).tolist() == [[1, 2]]


def test_comparisons_use_the_ties():
    x = Quantity(0, 5)
    assert (x < x + 1, x + 1 <= x, x >= 0, 6 > x, Interval(6, 7) > x) == (True, False, True, True, True)  # noqa: SIM300
    with pytest.raises(UndecidedComparisonError):
        _ = x < Quantity(0, 5) + 1


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Quantity("[3, 1]"),
        lambda: Quantity(math.nan),
        lambda: Quantity(1, name=2),
        lambda: Quantity(Quantity(1)),
        lambda: Quantity(1, 2) + math.inf,
        lambda: Quantity(1, 2) * math.nan,
        lambda: Quantity(1, 2).merged(-1),
        lambda: Quantity(1, 2).approx_joint_range(Quantity("[entire]")),
    ],
)
def test_bad_input_is_refused(mistake):
    with pytest.raises(InputError):
        mistake()


def test_whole_exponents_in_a_range_take_negative_bases():
    x = Quantity(-5, 2)
    for two in Interval(2), Quantity(2):
        assert (x**two).range == Interval(0, 25)
        assert (x**two).coefficients.keys() >= x.coefficients.keys()
    for exponent in Interval(1.5, 3.5), Quantity(1.5, 3.5):
        assert (x**exponent).range == Interval(-125, 25)
    assert (Interval(-5, 2) ** Quantity(2)).range == Interval(0, 25)
    assert ((-2) ** Quantity(2, 3)).range == Interval(-8, 4)


def test_a_real_power_of_a_range_from_zero():
    x = Quantity(0, 32)
    assert is_about(x ** Fraction("0.4"), 0, 4)
    assert is_about(x ** Quantity("[0.2, 0.4]"), 0, 4)
    assert (x**0.4).coefficients.keys() >= x.coefficients.keys()


def test_kinks_poles_and_edges_of_domains():
    x = Quantity(0, 4)
    assert x.minimum(x + 1) - x == x.maximum(x - 1) - x == 0
    assert is_about(x.minimum(4 - x), 0, 2)
    assert x.minimum(Interval("[3, inf]")).range == x.range
    assert x.maximum(Interval.empty()).range.is_empty
    assert x.tan().range == Interval.entire()
    assert is_about(x.asin(), 0, (Interval.pi() / 2).hi)
    assert (x + 2).acos().range.is_empty
    assert (x * 1e300).hypot(1e300).range.is_bounded


def test_text_is_short_and_repr_is_full():
    x = Quantity("10 ± 0.1")
    assert str(x) == f"{x}" == "[9.89999, 10.1001]"
    assert str(x.range) in repr(x)
    assert str(Quantity("1000000 ± 0.001")) == "[999999.998999, 1000000.00101]"
    for text in "[empty]", "[entire]", "0", "0.1", "[-1e308, 1e308]", "[0, 1e-320]":
        assert Interval(text) in Interval(str(Quantity(text)))


def test_messages():
    with pytest.raises(InputError, match=r'write "10 ± 0\.1"'):
        Quantity(10, 0.1)
    with pytest.raises(UndecidedComparisonError, match=r"< 1.{,30}5000 may"):
        _ = Quantity(0, math.inf) < 10**5000


def test_ends_middle_and_membership_are_those_of_the_range():
    x = Quantity(1, 3) ** 2
    assert (x.lo, x.hi, x.mid) == (1, 9, 5)
    assert [value in x for value in (1, 0.5, Interval(2, 3), Quantity(2, 3), Quantity(0, 3))] == [1, 0, 1, 1, 0]
