import random
import re
from fractions import Fraction as F

import pytest

from affine import InputError
from gauss import System
from tests.gauss.members import check_contract, member, value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-p^2", -9),
        ("2^3^2", 512),
        ("2**-1*p", F(3, 2)),
        ("p^-2", F(1, 9)),
        ("1/2/p", F(1, 6)),
        ("1/-p*2", F(-2, 3)),
        ("1 - p - 1", -3),
        ("1 - -p + -1", 3),
        ("1/3^2", F(1, 9)),
        ("1e+1-p", 7),
        ("−p × 2 ÷ 4", F(-3, 2)),
        ("p² + p⁻¹", F(28, 3)),
        ("2²^3", 64),
        ("2⁻¹^2", F(1, 4)),
        ("2^p² - -p²", 521),
        ("sin(30°) + cos(60 deg) + cos((60*p)deg) + tan(-45 degrees)", -1),
        ("degrees(pi/p) + radians(180)/pi + sin(radians(-50*p))", F(121, 2)),
        ("abs(1 - p) + min(p, 2, 5) + Max(-p, -4) + hypot(p, 4, 12)", 14),
        ("log10(0.001) + log2(p + 5) + cbrt(-9*p) + (p + 29)^0.4", 1),
        ("arcsin(0) + acos(1) + atan(p - 3) + sinh(0) + cosh(0) + tanh(0)", 1),
        ("\u00a0p\u00a0+\t1 ", 4),
        ("(p + 1)^1.5 + (p + 13)^-0.25", F(17, 2)),
        ("(sqrt(2)/2)^2 * sqrt(5)^-2", F(1, 10)),
        ("SQRT(p + 1) + exp(0) + ln(1) + cos(0) + sin(0)", 4),
    ],
)
def test_precedence_and_spellings(text, expected):
    assert value(text, p=3) == expected


def test_a_comma_that_may_belong_to_a_number_gets_a_note():
    with pytest.warns(UserWarning, match="each comma parts two arguments"):
        assert value("max(p, 1,5)", p=3) == 5


def test_names_that_other_parsers_reserve_are_ordinary():
    assert value("E*I + S*lambda + exp", **{"E": 2, "I": 3, "S": 5, "lambda": 7, "exp": 1}) == 42
    assert value("re\u0301sistance + µ + R₁ + k'", **{"résistance": 1, "μ": 2, "R₁": 3, "k'": 4}) == 10


def _tree(draw, depth, point):
    """Text and its value, worked out side by side."""
    if depth == 0 or draw.random() < 0.15:
        name = draw.choice([*point, "0.3", "2", "1.5e1", "0"])
        return name, point[name] if name in point else F(name)
    (a, x), (b, y) = _tree(draw, depth - 1, point), _tree(draw, depth - 1, point)
    k = draw.randint(-2, 3)
    return draw.choice(
        [
            lambda: (f"({a} + {b})", x + y),
            lambda: (f"({a} - {b})", x - y),
            lambda: (f"({a} * -{b} * {a})", -x * y * x),
            lambda: (f"({a} / {b})", x / y),
            lambda: (f"({a}^{k})", x**k),
            lambda: (f"sqrt({a}**2)", abs(x)),
        ]
    )()


def test_random_expressions_have_their_exact_value():
    draw, point, checked = random.Random(2), {"p": F(7, 3), "q": F(-11, 13), "r": F(17, 19)}, 0
    for _ in range(250):
        try:
            text, expected = _tree(draw, 4, point)
        except ZeroDivisionError:
            continue
        assert value(text, **point) == expected, text
        checked += 1
    assert checked > 120


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("p +", "ends where a number"),
        ("(p", 'ends where ")" should follow'),
        ("p)", 'unexpected ")" at character 2'),
        ("2p", 'write "*" for a product'),
        ("p(1)", 'write "*" for a product'),
        ("4.7k", "SI prefixes are read in the values of parameters only"),
        ("1,5*p", "write numbers with a decimal point"),
        ("p ± 1 / 2", 'as in "(5 ± 1%) / R"'),
        ("p+-1", 'write "+ -"'),
        ("2*5 +- 1", "needs a number on each side and brackets"),
        ("[1, 2", "an interval is written"),
        ("erf(p)", 'unknown function "erf"'),
        ("log(p, 10)", 'log takes one argument; for the base b, write "log(u)/log(b)"'),
        ("sqrt(1,5)", "sqrt takes one argument; write numbers with a decimal point"),
        ("sin²(p)", '"sin" is a function, and no parameter; write "sin(u)", or "sin(u)^2"'),
        ("max(p)", "max takes two or more arguments"),
        ("max(p, )", 'unexpected ")"'),
        ("2²⁻¹", 'unexpected "⁻¹"'),
        ("p = 1", 'unexpected "="'),
        ("nan * p", "not a finite number"),
        ("1/(p - p)", "is zero"),
        ("__import__('os').getcwd()", "unexpected"),
        ("p.real", 'unexpected "."'),
        ("9^9^9^9", "past the limit of 1000"),
        ("(p^999)^999", "past the limit of 1000"),
        ("(9^999)^999", "more than 30,000 bits"),
        ("1e1999*" * 9 + "p", "more than 30,000 bits"),
        ("1e999999999", "past the limit of 2000"),
        pytest.param("(" * 10_000 + "1" + ")" * 10_000, "nested more than 40 deep", id="brackets"),
        pytest.param("2^" * 10_000 + "1", "nested more than 40 deep", id="powers"),
        pytest.param("p+" * 60_000 + "1", "longer than 100,000 characters", id="length"),
    ],
)
def test_bad_text(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        value(text, p=3)


def test_no_expression_outgrows_its_text():
    names = {f"p{k}": k + 1 for k in range(60)}
    assert value("*".join(f"({name} + 1)/({name} + 2)" for name in names), **names) == F(2, 62)
    text, expected = "p0", F(1)
    for _ in range(38):
        text, expected = f"(p0 + p1)/(1 + {text})", 3 / (1 + expected)
    assert value(text, **names) == expected


PIECES = [
    *"0123456789.,;+-*/^()[]±%eE pq=−²k'\x00\\\"",
    "**",
    "+-",
    "+/-",
    "sqrt(",
    "log(",
    "max(",
    "tan(",
    "°",
    "pi",
    "1e308",
    "inf",
    "[1,2]",
]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_fuzzed_text_is_read_or_refused():
    draw, read = random.Random(3), 0
    for _ in range(2500):
        text = "".join(draw.choices(PIECES, k=draw.randint(1, 7)))
        given = {"p": "[1, 2]", "q": "[-1, 1]"}
        for arguments in (
            {"A": [[text]], "b": [1], "parameters": given},
            {"A": [["p"]], "b": [1], "parameters": {"p": text}},
            {"equations": [f"p*{text} = 1"], "unknowns": ["p"]},
        ):
            try:
                system = System(**arguments)
            except InputError as error:
                assert str(error).isprintable(), text
                continue
            check_contract(system)
            read += 1
            if re.fullmatch(r"[0-9]+\.?[0-9]*", text) and "A" in arguments:
                assert member(system)[0][0] == F(text)
    assert read > 400


def test_the_advice_for_lg_is_not_the_natural_logarithm():
    with pytest.raises(InputError, match='write "log10" or "log2"'):
        System([[1]], ["lg(3)"])
