import decimal
from fractions import Fraction as F

from hypothesis import given
from hypothesis import strategies as st

from affine import Interval
from gauss.common.digits import column_text, ends_text, gaps_text

ENDS = st.lists(st.floats(-1e300, 1e300), min_size=2, max_size=2).map(sorted)


@given(st.lists(ENDS, min_size=1, max_size=3), st.sampled_from([0.0, 1e-12, 1e-6, 1.0]))
def test_printed_ends_lie_just_outside_in_one_format(column, share):
    printed = column_text([Interval(*ends) for ends in column], share)
    assert len({"e" in text for row in printed for text in row if text != "0"}) <= 1
    for ends, row in zip(column, printed, strict=True):
        (lo, hi), (below, above) = map(F, ends), map(F, row)
        step = (hi - lo) * F(min(share, 1e-3)) * F(101, 100) + max(-lo, hi) / 10**16
        assert lo - step <= below <= lo and hi <= above <= hi + step


def test_only_digits_that_mean_something():
    assert ends_text(Interval(-4e-151, 2.414213562373095), 1e-6) == ("-0.000001", "2.414214")
    assert ends_text(Interval(1000.0001234567, 1000.0002345678), 1e-3) == ("1000.0001234", "1000.0002346")
    assert ends_text(Interval(2.5)) == ("2.5", "2.5") and ends_text(Interval("[1/3, inf]")) == ("0.33333", "inf")
    assert ends_text(Interval.entire()) == ("-inf", "inf") and ends_text(Interval(0)) == ("0", "0")


def test_an_end_near_zero_keeps_a_proved_sign():
    assert ends_text(Interval(1.5e-9, 5)) == ("0.000000001", "5")
    assert ends_text(Interval(-5, -1.5e-9)) == ("-5", "-0.000000001")


def test_one_format_in_a_column():
    column = [Interval(1e8, 115112189.5), Interval(2e7, 24924155.5)]
    assert column_text(column, 1e-6) == [["100000000", "115112190"], ["20000000", "24924156"]]
    assert column_text([Interval(0, 2.5e20), Interval(-1, 2.5)]) == [["0", "2.5e20"], ["-1e0", "2.5e0"]]
    assert gaps_text([0.0, 1.2e-7, 0.0042, 0.24]) == ["0", "2e-7", "5e-3", "3e-1"]
    assert gaps_text([0.0, 0.24, float("inf")]) == ["0", "0.3", "inf"]


def test_the_callers_decimal_context_has_no_say():
    with decimal.localcontext(decimal.Context(prec=2, traps=[decimal.FloatOperation, decimal.Inexact])):
        assert ends_text(Interval("[1/3, 2/3]")) == ("0.33333", "0.66667")
