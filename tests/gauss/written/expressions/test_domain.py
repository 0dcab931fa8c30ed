import random
import re
from fractions import Fraction as F

import pytest
import sympy

from affine import InputError
from gauss import System
from gauss.written.expressions import domain

GIVEN = {"p": "[0, 1]", "q": "[1, 2]"}


def read(text, given=GIVEN):
    return System([[text]], [1], parameters=given)


@pytest.mark.parametrize(
    "text",
    [
        "1/(p^2 - p + 1)",
        "1/(p - p^2 - 0.2500001)",
        "1/((p^2 - p + 0.26)*(q^2 - 3*q + 2.26))",
        "sqrt(1 - p^2)",
        "sqrt(p - p^2)",
        "sqrt(9*p^2 - 6*p + 1)",
        "sqrt(q - p)",
        "sqrt(1 - sqrt(p))",
        "sqrt(p^2 + q^2 - 2*p*q*cos(p))",
        "sqrt(sin(p)) + sqrt(1 - cos(p)^2) + sqrt(log(q))",
        "sqrt(exp(p) - 1 - p)",
        "p^0.4 + p^q + p^pi + (p - p^2)^(1/3) + 0^q",
        "asin(2*p - 1) + acos(4*p - 4*p^2) + asin(sin(9*q)) + acos(tanh(99*q))",
        "tan(1.57*p) + tan(q + 0.58) + tan((89.999*p)°)",
        "sqrt(cos((90*p)°)) + sqrt(sin(pi*p)) + sqrt(log10(10*q) - 1) + sqrt(1 - log2(q))",
        "sqrt(max(p - 0.5, 0)) + sqrt(abs(p - 0.3) + p - 0.3) + 1/(abs(p - 0.5) + p - 0.49)",
        "sqrt(q - min(p, q, 1.5)) + sqrt(p - atan(p)) + sqrt(cosh(p) - 1) + sqrt(cbrt(q) - 1)",
        "1/sin(q) + log(p + 1e-400) + q^p + p^1.5",
        "1/(q - 0.99999999999999999999999999999999)",
    ],
)
def test_valid_entries_pass_in_spite_of_overestimation(text):
    assert read(text).shape == (1, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/(p - 0.5)", 'A[1,1]: the denominator "(p - 0.5)" can be zero: it is so at p = 0.5'),
        ("1/(q^2 - 2)", "can be zero: it has changed sign at q = "),
        ("1/(3*p - 1)^2", "can be zero"),
        ("1/(q*(p - 1))", "can be zero"),
        ("p/p", "can be zero"),
        ("0/p", "can be zero"),
        ("1/(1/p)", "can be zero"),
        ("p^-2", "can be zero"),
        ("1/[-1, 1]", "can be zero"),
        ("1/cos(q)", "can be zero"),
        ("sqrt(p - 1e-40)", 'the argument "p - 1e-40" of sqrt can be negative'),
        ("sqrt(p - 2)^2", "can be negative"),
        ("sqrt(9*p^2 - 6*p + 0.9999999)", "can be negative"),
        ("sqrt(0.9999999 - sin(q))", "can be negative"),
        ("sqrt(-1)", "is negative"),
        ("log(p)", "can be zero or negative"),
        ("(p - 1)^0.5", "can be negative"),
        ("p^-0.5", "can be zero or negative"),
        ("p^(-1/3)", 'the base "p" of a real power can be zero or negative'),
        ("(p - 0.1)^0.4", 'the base "(p - 0.1)" of a real power can be negative'),
        ("p^(q - 1)", "can be zero or negative"),
        ("q^20000.1", "past the limit of exp"),
        ("1/sqrt(p)", "can be zero: it is so at p = 0"),
        ("log10(p)", "can be zero or negative"),
        ("tan(q)", 'the argument "q" of tan can be an odd multiple of pi/2, where tan has a pole'),
        ("tan(90°)", "is an odd multiple of pi/2"),
        ("tan((90*p)°)", "where tan has a pole: it is so at p = 1"),
        ("asin(q)", 'the argument "q" of asin can be outside [-1, 1]'),
        ("acos(p - 1.000001)", "can be outside [-1, 1]"),
        ("cosh(-9000*q)", "past the limit of exp"),
        ("1/abs(3*p - 1)", "can be zero"),
        ("1/max(p - 0.5, 0.5 - p, -q)", "can be zero"),
        ("1/hypot(p, q - 1)", "can be zero"),
        ("1/sin(pi)", "is zero"),
        ("1/(q^4 - 4*q^2 + 4)", "could not prove"),
        ("1/(((q + 1)^1000 + 1)^1000 - 1)", "could not prove"),
    ],
)
def test_undefined_entries_are_refused(text, message, monkeypatch):
    monkeypatch.setattr(domain, "_BUDGET", 10_000)
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize("text", ["cos(30)", "sin(-t)", "tan(45)"])
def test_an_angle_that_looks_like_degrees_gets_a_note(text):
    with pytest.warns(UserWarning, match="is read in radians; for degrees"):
        read(text, {"t": "[0, 90]"})


@pytest.mark.filterwarnings("error")
def test_other_angles_get_none():
    assert read("cos(3) + sin(t°) + cos(radians(t)) + sin(t/90) + cos(30 deg)", {"t": "[0, 90]"}).shape == (1, 1)


def test_polynomial_denominators_agree_with_counted_roots():
    draw, p, verdicts = random.Random(4), sympy.Symbol("p"), []
    for _ in range(120):
        polynomial = sympy.Poly([draw.randint(1, 6), *(draw.randint(-6, 6) for _ in range(draw.randint(2, 5)))], p)
        lo = F(draw.randint(-20, 10), 10)
        hi = lo + F(draw.randint(1, 20), 10)
        try:
            passed = bool(read(f"1/({polynomial.as_expr()})", {"p": (lo, hi)}))
        except InputError:
            passed = False
        assert passed == (polynomial.count_roots(lo, hi) == 0), (polynomial, lo, hi)
        verdicts.append(passed)
    assert 20 < sum(verdicts) < 100
