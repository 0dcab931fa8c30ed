import warnings
from fractions import Fraction as F

import pytest

from affine import InputError, Interval, Quantity
from affine.decimals import parse_interval
from gauss import System
from tests.gauss.members import member, ranges

pytestmark = pytest.mark.filterwarnings("error")

SPELLINGS = [
    ("50 (+- 4%)", "48", "52"),
    ("-50(±2)", "-52", "-48"),
    ("[2.5 +/- 1e-3]", "2.499", "2.501"),
    ("[+/- 1e-3]", "-0.001", "0.001"),
    ("(4.5+/-0.2)e-6", "4.3e-6", "4.7e-6"),
    ("(-4.5 ± 0.2)E+03", "-4700", "-4300"),
    ("(5 ± 1)", "4", "6"),
    ("45e3..55e3", "45000", "55000"),
    ("-1.5 .. -.5", "-1.5", "-0.5"),
    ("1...2", "1", "2"),
    ("[1.5..2]", "1.5", "2"),
    ("0.1…0.2", "0.1", "0.2"),
    ("50e3 +10% -5%", "47500", "55000"),
    ("50e3 −5 %/+10 %", "47500", "55000"),
    ("-50 +10% -4%", "-52", "-45"),
    ("5 +0.1/-0.2", "4.8", "5.1"),
    ("5 -0/+1e-1", "5", "5.1"),
    ("6.67430(15)e-11", "6.67415e-11", "6.67445e-11"),
]


def equation(text):
    return System(equations=[text], unknowns=["y"], parameters={"p": "[2, 3]"})


def extremes(system):
    """Of the only unknown, which is monotone in each parameter."""
    box, points = ranges(system), [{}]
    for name, ends in box.items():
        points = [point | {name: end} for point in points for end in ends]
    values = [b / a for a, b in (member(system, point)[0] for point in points)]
    return min(values), max(values)


@pytest.mark.parametrize(("text", "lo", "hi"), SPELLINGS)
def test_a_spelling_is_the_same_everywhere(text, lo, hi, tmp_path):
    ends = F(lo), F(hi)
    assert parse_interval(text) == ends
    assert Interval(text) == Quantity(text).range == Interval(lo, hi)
    assert ranges(System([[1]], ["p"], parameters={"p": text})) == {"p": ends}
    assert ranges(System([[1]], [text])) == {"b[1]": ends}
    warnings.filterwarnings("ignore", ".*not as arithmetic")  # an equation may also mean a quotient
    assert extremes(equation(f"y = {text}")) == extremes(equation(f"{text} == y")) == ends
    if "6.67" not in text:
        assert extremes(equation(f"2*y = 2*({text})")) == ends
    (table := tmp_path / "table.csv").write_text(f"x,b\n1,{text}\n", encoding="utf-8")
    assert ranges(System.load(table)) == {"b[1]": ends}


@pytest.mark.parametrize(
    ("text", "lo", "hi"),
    [
        ("1,5..2,5", "1.5", "2.5"),
        ("[2,5 ± 0,1]", "2.4", "2.6"),
        ("(4,5 ± 0,2)e3", "4300", "4700"),
        ("2,5 (± 10%)", "2.25", "2.75"),
        ("2,5 +0,1/-0,2", "2.3", "2.6"),
        ("(4.7 ± 0.1)k", "4600", "4800"),
        ("45k..55k", "45000", "55000"),
        ("50k +10% -5%", "47500", "55000"),
        ("(4.5 ± 0.2)×10⁻⁶", "4.3e-6", "4.7e-6"),
    ],
)
def test_commas_and_prefixes(text, lo, hi):
    assert ranges(System([[1]], ["p"], parameters={"p": text})) == {"p": (F(lo), F(hi))}


@pytest.mark.parametrize(
    ("text", "lo", "hi"),
    [
        ("y = 0.002 ± 0.003", "-0.001", "0.005"),
        ("y = 0.002 +- 0.003", "-0.001", "0.005"),
        ("y = 2*p + 1 ± 0.5", "4.5", "7.5"),
        ("y = -p^-1 ± 10%", "-0.55", "-0.3"),
        ("y = (p + 1) (± 10%)", "2.7", "4.4"),
        ("y = 10 ± p", "7", "13"),
        ("2*y ± 1 = 5", "2", "3"),
        ("y ± 50% = 3", "2", "6"),
        ("y = 2.1*10^3 ± 5%", "1995", "2205"),
        ("y = 2.1*10^3 (+- 5%)", "1995", "2205"),
        ("y = -2*10^3 +10% -5%", "-2100", "-1800"),
        ("y = 2.1*10^3 ± 1*10^2", "2000", "2200"),
        ("(4 ± 1)e-1 * y = 6", "12", "20"),
        ("50 (+- 20%) * y = 120", "2", "3"),
        ("y = 1 + (1+1/-2)", "1.5", "1.5"),
    ],
)
def test_a_tolerance_in_an_equation(text, lo, hi):
    assert extremes(equation(text)) == (F(lo), F(hi))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y = p + 1 ± 5%", "of the sum or of its last term"),
        ("y = 10 ± 1 / p", "brackets"),
        ("y = 4.5 ± 0.2*10^-6", "brackets"),
        ("y = p+-1", 'write "\\+ -"'),
        ("1 = 2 ± y", "is an unknown"),
        ("y = p +10% -5%", "write a factor"),
        ("y = 5..1", "above its upper end"),
        ("y = 5 +1% +2%", "have one sign"),
        ("y = 1,5 ± 1", ","),
        ("y ± 1", "brackets"),
        ("y = 1 ± 1 = 2", "brackets"),
    ],
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        equation(text)


@pytest.mark.parametrize("text", ["30 ± 1°", "30° ± 1", "30° +- 1°", "30 +/- 1 deg"])
def test_a_sign_of_degrees_is_for_both_numbers_of_a_tolerance(text):
    assert extremes(System([[1]], ["degrees(t)"], parameters={"t": text})) == (29, 31)


def test_a_sum_that_may_be_a_tolerance_is_told():
    with pytest.warns(UserWarning, match="is read as a sum"):
        assert extremes(equation("y = 5 +1 -2")) == (4, 4)
    with pytest.warns(UserWarning, match="is read as a sum"):
        assert extremes(equation("y = 5+0.1/-0.2")) == (4.5, 4.5)


@pytest.mark.parametrize("text", ["y = 5 +0.1/-0.2", "5 -0.2/+0.1 = y", "2*y = 2*(5 +0.1/-0.2)"])
def test_a_tolerance_that_may_be_a_quotient_is_told(text):
    with pytest.warns(UserWarning, match=r"read as the interval \[4.8, 5.1\], not as arithmetic"):
        assert extremes(equation(text)) == (F("4.8"), F("5.1"))


def test_a_prefix_on_the_last_end_alone_is_told():
    with pytest.warns(UserWarning, match='for both, write "1k"'):
        assert ranges(System([[1]], ["p"], parameters={"p": "1..5k"})) == {"p": (1, 5000)}


@pytest.mark.parametrize("text", ["[-30, 30°]", "-30..30°", "-30°..30", "[-30; 30 deg]"])
def test_a_sign_of_degrees_is_for_both_ends(text):
    assert extremes(System([[1]], ["degrees(t)"], parameters={"t": text})) == (-30, 30)
