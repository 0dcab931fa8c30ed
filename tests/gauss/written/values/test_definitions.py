import itertools
from fractions import Fraction as F

import pytest
import sympy

import gauss
import pps
import pps.exact
from affine import InputError
from gauss import System
from tests.gauss.members import check_contract, meaning, member, ranges

pytestmark = pytest.mark.filterwarnings("error")


def system(entry="p", **parameters):
    return System([[1]], [entry], parameters=parameters)


def test_the_tie_is_kept():
    bar = System([["E*A1"]], ["pi*d^2"], parameters={"A1": "pi*d^2/4", "E": "2.1*10^11 ± 5%", "d": "0.02 ± 10%"})
    assert ranges(bar) == {"d": (F("0.018"), F("0.022")), "E": (F("1.995e11"), F("2.205e11"))}
    check_contract(bar)
    x = pps.hull(bar)[0]
    assert 4 / F("2.205e11") in x.min and 4 / F("1.995e11") in x.max


def test_any_order_means_the_written_out_formula():
    given = {"a": "b*c + b", "b": "2*c + d", "c": "[1, 2]", "d": (3, 4)}
    whole = system("((2*c + d)*c + (2*c + d))/(2*c + d)", c="[1, 2]", d=(3, 4))
    for order in itertools.permutations(given):
        assert meaning(system("a/b", **{name: given[name] for name in order})) == meaning(whole)


@pytest.mark.parametrize(
    ("value", "lo", "hi"),
    [
        ("2^10", 1024, 1024),
        ("1 + 2", 3, 3),
        ("q ± 10%", "4.5", "5.5"),
        ("q ± 1", 4, 6),
        ("1 - 2*[1, 2]", -3, -1),
        ("2*4.7k ± 100", 9300, 9500),
        ("(4.5 ± 0.2)*10^-6", "4.3e-6", "4.7e-6"),
        ("[q/2, 2*q]", "2.5", 10),
        ("q..2*q", 5, 10),
        ((1, "q"), 1, 5),
        (sympy.Symbol("q") ** 2, 25, 25),
    ],
)
def test_a_formula_of_numbers_is_a_plain_parameter(value, lo, hi):
    assert ranges(system(p=value, q=5)) == {"q": (5, 5), "p": (F(lo), F(hi))}


def test_an_interval_in_a_formula_has_one_value_wherever_the_name_stands():
    both = System([["p"]], ["p + r"], parameters={"p": "q ± 10%", "q": "[1, 2]", "r": "1/[2, 4]"})
    assert ranges(both) == {"q": (1, 2), "p#1": (F("0.9"), F("1.1")), "r#1": (2, 4)}
    assert member(both, {"q": 2, "p#1": F("1.1"), "r#1": 4}) == [[F("2.2"), F("2.45")]]


def test_ends_that_vary():
    between = system(p="[q, 3*q]", q="[1, 2]")
    assert [member(between, {"q": 2, "p#1": t})[0][1] for t in (0, 1)] == [2, 6]


def test_sympy():
    d, area = sympy.symbols("d area")
    symbolic = System([[1]], [area], parameters={area: sympy.pi * d**2 / 4, d: (1, 2)})
    assert pps.hull(symbolic)[0].outer.hi == pytest.approx(3.14159265359)


def test_a_long_chain():
    chain = {f"x{k}": f"x{k + 1} + h" for k in range(3000)} | {"x3000": 0, "h": "[1, 2]"}
    assert member(system("x0", **chain), {"h": 2}) == [[1, 6000]]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"p": "a", "a": "2*b", "b": "c + a", "c": 1}, "parameter a: it is defined in a circle: a -> b -> a"),
        ({"p": "p + 1"}, "circle: p -> p"),
        ({"p": "2*diam", "diem": 1}, 'parameter p: unknown name "diam".*did you mean "diem"'),
        ({"p": "1/q", "q": "[-1, 1]"}, 'parameter p: the denominator "q" can be zero'),
        ({"p": "0/[-1, 1]"}, "parameter p: the denominator"),
        ({"p": "[q, 1]", "q": "[0, 2]"}, "upper end less its lower end can be negative"),
        ({"p": "[2*q, q]", "q": 1}, "negative"),
        ({"p": "9.8-10.1"}, "a range or a difference"),
        ({"p": "10^400"}, "beyond 1.8e308"),
        ({"p": "5 V", "V": 1}, "with no unit"),
        ({"p": "2 m/s"}, "with no unit"),
        ({"p": 1, "x0": "[1, 2]"} | {f"x{k + 1}": f"sin(x{k}) + cos(x{k})" for k in range(30)}, "100,000 parts"),
        ({"p": 1, "x0": "[1, 2]"} | {f"x{k + 1}": f"sin(x{k})" for k in range(999)}, "more than 40 deep"),
    ],
)
def test_bad_definitions(parameters, message):
    with pytest.raises(InputError, match=message):
        system(**parameters)


def test_a_prefix_that_is_also_a_parameter_is_told():
    with pytest.warns(UserWarning, match=r'write "2\*k"'):
        assert ranges(system(p="2k", k=3))["p"] == (2000, 2000)


def test_an_unknown_cannot_be_a_formula():
    with pytest.raises(InputError, match="must be a range of rational numbers"):
        pps.polylinear_hull(["x = 1"], {"x": "[0, pi]"})


def test_a_matrix_can_multiply_a_formula():
    given = {"k": "2*d^2 + 1", "d": "[1, 2]"}
    assembled = System.from_matrices([[1]], [1], A_terms={"k": [[3]]}, parameters=given)
    assert meaning(assembled) == meaning(System([["1 + 3*k"]], [1], parameters=given))


@pytest.mark.parametrize("angle", ["30° ± 15°", "(30 ± 15)°", "30 deg ± 50%", "[15°, 45°]", "[pi/12, pi/4]"])
def test_an_angle(angle):
    x = pps.hull(system("sin(p)^2", p=angle))[0].outer
    assert (x.lo, x.hi) == pytest.approx(((2 - 3**0.5) / 4, 0.5))


def test_numbers_past_the_digits_that_python_prints():
    long = system("1/(p + c)", p="[0, 1]", c="1.00001^1000")
    (x,) = gauss.enclose(long).outer
    assert 1 / F("1.00001") ** 1000 in x and 1 / (1 + F("1.00001") ** 1000) in x
    assert len(repr(pps.exact.solution(long))) > 5000
    huge = 10**5000
    for call in (
        lambda: System([[1]], [1], parameters={huge: 1}),
        lambda: pps.hull(long, time_limit=huge),
        lambda: pps.hull(long, workers=-huge),
        lambda: gauss.enclose(long, precondition=huge),
        lambda: gauss.is_regular(long, time_limit=-huge),
    ):
        with pytest.raises(InputError, match="too long to print"):
            call()
