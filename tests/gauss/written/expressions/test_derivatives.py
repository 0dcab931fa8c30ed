import random

import mpmath

from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.derivatives import derivative
from gauss.written.expressions.parser import FREE, Scope, parse
from gauss.written.expressions.ranges import NoBoundError, Ranges
from tests.gauss.formulas import random_formula, random_point, real

SCOPE = Scope({"p": {FREE: Expression.of(0)}, "q": {FREE: Expression.of(1)}}, None, lambda _: None)


@mpmath.workdps(80)
def test_bounds_on_a_derivative_hold_the_slope_between_two_points():
    draw, checked = random.Random(1), 0
    for _ in range(150):
        text, f, ranges = random_formula(draw)
        by_p = derivative(parse(text, SCOPE)[FREE], 0)
        for _ in range(4):
            (a, q), (b, _) = random_point(draw, ranges), random_point(draw, ranges)
            b = a + (b - a) / draw.choice([1, 1024])
            try:
                lo, hi = Ranges({0: (min(a, b), max(a, b)), 1: (q, q)}, longest=1000).expression(by_p)
            except NoBoundError:
                continue
            if a != b:
                slope = (f(real(b), real(q)) - f(real(a), real(q))) / real(b - a)
                assert real(lo) - 1e-50 <= slope <= real(hi) + 1e-50, (text, a, b, q)
                checked += 1
    assert checked > 300
