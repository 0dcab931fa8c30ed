import random
import re
from fractions import Fraction as F

import pytest
import sympy

from affine import InputError
from gauss import System
from gauss.expressions import domain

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
        ("p^(1/3)", 'the base "p" of a real power can be zero or negative'),
        ("1/sin(pi)", "could not prove"),
        ("1/(q^4 - 4*q^2 + 4)", "could not prove"),
        ("1/(((q + 1)^1000 + 1)^1000 - 1)", "could not prove"),
    ],
)
def test_undefined_entries_are_refused(text, message, monkeypatch):
    monkeypatch.setattr(domain, "_BUDGET", 10_000)
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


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
