from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from affine.decimals import exact_text, format_bound, parse_interval, parse_number
from affine.errors import InputError


@pytest.mark.parametrize(
    ("text", "lo", "hi"),
    [
        ("0.1", F(1, 10), F(1, 10)),
        ("[1, 2]", 1, 2),
        ("[1,2]", 1, 2),
        ("[7]", 7, 7),
        ("[1; 2]", 1, 2),
        ("[1,5; 2,5]", F(3, 2), F(5, 2)),
        ("[1,5; 2,125]", F(3, 2), F(17, 8)),
        ("\u00a0[−1/3, .5 ]", F(-1, 3), F(1, 2)),
        ("1.5E+03", 1500, 1500),
        ("5 ± 1%", F("4.95"), F("5.05")),
        ("-5 ± 1 %", F("-5.05"), F("-4.95")),
        ("2200 +- 110", 2090, 2310),
        ("1e-3+/-1e-4", F("0.0009"), F("0.0011")),
        ("±2", -2, 2),
    ],
)
def test_intervals_are_exact(text, lo, hi):
    assert parse_interval(text) == (lo, hi)


def test_prefixes_are_read_only_on_request():
    assert parse_interval("4.7k ± 5%", prefixes=True) == (4465, 4935)
    assert parse_interval("[1 µ, 2m]", prefixes=True) == (F(1, 10**6), F(2, 1000))
    with pytest.raises(InputError):
        parse_number("4.7k")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[3, 1]", "above its upper end"),
        ("[1,5, 2,5]", "not an interval"),
        ("[1,500; 2,500]", "decimals or thousands"),
        ("[1, 2", "not an interval"),
        ("[]", "not an interval"),
        ("", "not a number"),
        (".", "not a number"),
        ("10²", "not a number"),
        ("1_0", "not a number"),
        ("nan", "not a finite number"),
        ("[0, inf]", "not a finite number"),
        ("1/0", "divides by zero"),
        ("5 ± -1", "negative"),
        ("5 ±", "needs a tolerance"),
        ("1e999999999", "limit"),
        pytest.param("1e" + "9" * 5000, "limit", id="long exponent"),
        pytest.param("1" * 5000, "limit", id="long number"),
    ],
)
def test_bad_text_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_interval(text)


@given(st.fractions() | st.floats(allow_nan=False, allow_infinity=False).map(F))
def test_exact_text_reads_back(value):
    assert parse_number(exact_text(value)) == F(exact_text(value)) == value


def test_text_has_no_needless_digits():
    assert [exact_text(F(t)) for t in ("0", "1200", "-0.250", "1/3", "1e-9")] == ["0", "1200", "-0.25", "1/3", "1e-9"]
    assert [format_bound(1 / 3, 4, up) for up in (False, True)] == ["0.3333", "0.3334"]
    assert [format_bound(x, 6, True) for x in (2.5, -0.0, 1200.0, 2e11, -1e999)] == ["2.5", "0", "1200", "2e11", "-inf"]


@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(1, 20))
def test_bounds_are_rounded_outward_by_less_than_a_digit(value, digits):
    lo, hi = F(format_bound(value, digits, False)), F(format_bound(value, digits, True))
    assert lo <= F(value) <= hi
    assert hi - lo <= abs(F(value)) / 10 ** (digits - 1)
