import random
from fractions import Fraction

import mpmath
import pytest

from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.parser import FREE, Scope, parse
from pps.exact.certificates.formulas import Rejected, evaluate, formula_of, middle, outward, plane

FUNCTIONS = {"sqrt": mpmath.sqrt, "log10": mpmath.log10, "pi": mpmath.pi, "db": lambda z: 20 * mpmath.log10(abs(z))}
SHAPES = ["({} + {})", "({} - 3*{})", "({} * {})", "({} / {})", "({})**2", "({})**-3", "({})**3", "pi*{}", "abs({})"]
SHAPES += ["sqrt({})", "sqrt(({})**2 + ({})**2)", "db({})", "min({}, {})", "max({}, {})"]


def formula(text):
    scope = Scope({f"x{k + 1}": {FREE: Expression.of(k)} for k in (0, 1)}, None, lambda _: None)
    return formula_of(parse(f"x1*x2 + {text}", scope)[FREE], in_domain=False)


def random_text(rng, depth):
    if not depth:
        return rng.choice(["x1", "x2"])
    return rng.choice(SHAPES).format(random_text(rng, depth - 1), random_text(rng, rng.randrange(depth)))


def real(number):
    return mpmath.mpf(number.numerator) / number.denominator


def value_at(text, point):
    return eval(f"x1*x2 + {text}", FUNCTIONS | {"x1": real(point[0]), "x2": real(point[1])})


@mpmath.workdps(90)
def test_ranges_slopes_and_planes_hold():
    rng, checked, noise = random.Random(0), 0, mpmath.mpf("1e-60")
    for _ in range(250):
        text, width = random_text(rng, rng.randint(1, 3)), Fraction(1, rng.choice([1, 10, 1000, 10**30]))
        box = [(lo := Fraction(rng.randint(-30, 90), 21), lo + width * rng.randint(1, 3)) for _ in range(2)]
        try:
            f = plane(formula(text), tuple(enumerate(box)))
        except (Rejected, ValueError):  # the reader refuses 1/(x1 - x1)
            continue
        checked += 1
        for _ in range(4):
            point = [lo + (hi - lo) * Fraction(rng.choice([0, 9, rng.randint(0, 9)]), 9) for lo, hi in box]
            value = value_at(text, point)
            assert real(f.values[0]) - noise <= value <= real(f.values[1]) + noise, text
            linear = f.centre + sum(tilt * (point[k] - middle(box[k])) for k, tilt in f.tilts.items())
            assert abs(value - real(linear)) <= real(f.error) + noise, text
            if (slope := f.slopes.get(0)) and (run := middle(box[0]) - point[0]):
                secant = (value_at(text, [middle(box[0]), point[1]]) - value) / real(run)
                assert real(slope[0]) - 1e10 * noise <= secant <= real(slope[1]) + 1e10 * noise, text
    assert checked > 150


@mpmath.workdps(90)
@pytest.mark.parametrize("text", ["pi*x1", "sqrt(x1)", "db(x1)"])
@pytest.mark.parametrize("x1", [Fraction(1, 3), Fraction(2), Fraction(10**40 - 1, 10**40), Fraction(7, 10**300)])
def test_at_a_point_they_are_far_closer_than_binary64(text, x1):
    lo, hi = evaluate(formula(text), [(x1, x1), (0, 0)])[0]
    value = value_at(text, [x1, 0])
    assert real(lo) <= value <= real(hi) and real(hi - lo) < 1e-20 * max(abs(value), 1)


def test_the_error_of_a_plane_is_of_second_order():
    errors = [
        plane(formula("sqrt(x1)/x2"), ((0, (2, 2 + h)), (1, (3, 3 + h)))).error
        for h in (Fraction(1, 100), Fraction(1, 1000))
    ]
    assert errors[0] > 90 * errors[1]


@pytest.mark.parametrize("text", ["abs(x1)", "max(x1, -x1)", "-min(x1, -x1)"])
def test_a_kink_counts_where_the_box_touches_it(text):
    for side in [(0, 1), (-1, 0)]:
        lo, hi = evaluate(formula(text), [side, (0, 0)])[1][0]
        assert lo <= -1 and hi >= 1


@pytest.mark.parametrize("text", ["1/x1", "db(x1)", "sqrt(x1 - 1e-50)"])
def test_what_may_be_undefined_is_rejected(text):
    with pytest.raises(Rejected, match="not proved"):
        evaluate(formula(text), [(0, 1), (1, 1)])


def test_rounding_is_outward_and_keeps_the_sign():
    for number in (Fraction(3**200, 7**300), Fraction(-(7**300), 3**200)):
        lo, hi = outward(number, number)
        assert lo < number < hi and hi - lo < abs(number) / 2**78
