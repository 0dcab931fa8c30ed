from fractions import Fraction as F

import pytest

from affine import InputError
from gauss import System
from tests.gauss.members import ranges, value

pytestmark = pytest.mark.filterwarnings("error")


def parameter(text):
    return ranges(System([["p"]], [1], parameters={"p": text}))["p"]


@pytest.mark.parametrize("text", ["5 + - 1", "5 -+ 1"])
def test_a_tolerance_is_not_read_as_arithmetic(text):
    with pytest.raises(InputError, match=r"A\[1,1\]: .* looks like a tolerance"):
        value(text)


@pytest.mark.parametrize(("text", "result"), [("5 + 1 - 2", 4), ("5 + -1", 4), ("3-1", 2), ("1 - 3", -2), ("1e-0", 1)])
def test_plain_arithmetic_passes(text, result):
    assert value(text) == result


def test_a_difference_that_may_be_a_range_is_told():
    with pytest.warns(UserWarning, match=r'write "\[9.8, 10.1\]"'):
        assert value("9.8–10.1") == F("-0.3")


@pytest.mark.parametrize("text", ["2 m", "300 K ± 2", "[1,2 T; 1,5 T]", "2 ± 0.01\u00a0m"])
def test_a_unit_is_not_read_as_a_prefix(text):
    with pytest.raises(InputError, match="leave out a unit"):
        parameter(text)


@pytest.mark.parametrize("text", ["4.7kΩ ± 5%", "5 V", "(4.7 ± 0.1) V"])
def test_what_is_no_value_of_a_parameter_is_quoted_whole(text):
    with pytest.raises(InputError, match="is not a number or an interval") as error:
        parameter(text)
    assert f'"{text}"' in str(error.value)


@pytest.mark.parametrize(("text", "ends"), [("[18, 22k]", (18, 22000)), ("5 +- 2k", (-1995, 2005))])
def test_a_prefix_that_may_be_for_both_numbers_is_told(text, ends):
    with pytest.warns(UserWarning, match="the prefix is read for .* alone"):
        assert parameter(text) == ends


@pytest.mark.parametrize(
    ("text", "ends"),
    [("[500, 1k]", (500, 1000)), ("[0, 2k]", (0, 2000)), ("2 k ± 5", (1995, 2005)), ("2M ± 0.1M", (1.9e6, 2.1e6))],
)
def test_clear_prefixes_pass(text, ends):
    assert parameter(text) == ends


@pytest.mark.parametrize(
    ("text", "reading", "lo"),
    [("3m", "milli", "0.003"), ("[1m, 2m]", "milli", "0.001"), ("2*3m", "milli", "0.006"), ("300K", "kilo", "3e5")],
)
def test_a_prefix_that_may_be_a_unit_is_told(text, reading, lo):
    with pytest.warns(UserWarning, match=f"is read as {reading}, not"):
        assert parameter(text)[0] == F(lo)


@pytest.mark.parametrize(("text", "ends"), [("5 +1 -2", (3, 6)), ("-5 -2 +1", (-7, -4)), ("2.5(5)", (2, 3))])
def test_a_tolerance_that_may_be_arithmetic_is_told(text, ends):
    with pytest.warns(UserWarning, match="is read as the interval"):
        assert ranges(System([[text]], [1])) == {"A[1,1]": ends}
