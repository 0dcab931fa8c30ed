import random
from fractions import Fraction as F

import mpmath
import pytest

from gauss import System
from gauss.exact.members import IrrationalError, instance, instance_bounds
from gauss.exact.system import family_of
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.ranges import Ranges

CASES = {
    "sqrt(p + 9)": lambda p: mpmath.sqrt(p + 9),
    "exp(-3*p)": lambda p: mpmath.exp(-3 * p),
    "log(p + 9)": lambda p: mpmath.log(p + 9),
    "sin(p)": mpmath.sin,
    "cos(p)": mpmath.cos,
    "pi*p^3": lambda p: mpmath.pi * p**3,
    "p^4*(p - 9)^-3": lambda p: p**4 / (p - 9) ** 3,
    "(p + 9)^(p/3)": lambda p: (p + 9) ** (p / 3),
    "tan(p/6)": lambda p: mpmath.tan(p / 6),
    "tan((11*p)°)": lambda p: mpmath.tan(11 * p * mpmath.pi / 180),
    "sin(pi*p)": mpmath.sinpi,
    "cos((100*p)°)": lambda p: mpmath.cospi(p * 5 / 9),
    "asin(p/8)": lambda p: mpmath.asin(p / 8),
    "acos(p/8)": lambda p: mpmath.acos(p / 8),
    "atan(p)": mpmath.atan,
    "sinh(9*p)": lambda p: mpmath.sinh(9 * p),
    "cosh(p)": mpmath.cosh,
    "tanh(20*p)": lambda p: mpmath.tanh(20 * p),
    "log10(p + 9)": lambda p: mpmath.log10(p + 9),
    "log2(p + 9)": lambda p: mpmath.log(p + 9, 2),
    "cbrt(p)": lambda p: mpmath.sign(p) * mpmath.cbrt(abs(p)),
    "(p + 8)^0.4": lambda p: (p + 8) ** (mpmath.mpf(2) / 5),
    "abs(p)": abs,
    "min(p, -p, -1)": lambda p: min(p, -p, -1),
    "max(p, 1 - p)": lambda p: max(p, 1 - p),
    "sin(1e30*p)": lambda p: mpmath.sin(10**30 * p),
}


def real(value):
    return mpmath.mpf(value.numerator) / value.denominator


def family(text):
    return family_of(System([[text]], [f"1 - 2*{text}"], parameters={"p": (-8, 8)}))


@pytest.mark.parametrize("text", CASES)
def test_bounds_hold_the_value_at_points_and_over_boxes(text):
    draw, member = random.Random(5), family(text)
    whole = Expression([(member.monomials[0], member.terms.coefficient[0])])
    with mpmath.workdps(150):
        slack = mpmath.mpf(10) ** -120
        for _ in range(25):
            a = F(draw.randint(-800, 400), 100)
            points = [a + F(k, 10) for k in range(draw.randint(1, 40))]
            least, greatest = Ranges({0: (a, points[-1])}, longest=draw.choice([10, 1000])).expression(whole)
            assert all(real(least) - slack <= CASES[text](real(p)) <= real(greatest) + slack for p in points)
            (lo,), (hi,) = instance_bounds(member, [a])
            true = CASES[text](real(a))
            for j, entry in enumerate((true, 1 - 2 * true)):
                assert real(lo[j]) - slack <= entry <= real(hi[j]) + slack
                assert real(hi[j] - lo[j]) <= 1e-30 * (1 + abs(entry))


def test_an_instance_is_exact_or_refused():
    assert instance(family("sqrt(p + 9)"), [F(-11, 4)]).tolist() == [[F(5, 2), -4]]
    with pytest.raises(IrrationalError):
        instance(family("sqrt(p + 9)"), [F(1)])
