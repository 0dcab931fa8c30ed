"""Quantities against exact values. A form must hold at each point, which says more than that its range does."""

import math
import operator
import random
from fractions import Fraction

import mpmath
import pytest

from affine import Interval, Quantity

BINARY = [operator.add, operator.sub, operator.mul, operator.truediv]
UNARY = [operator.neg, abs, lambda x: x**2, lambda x: x**3, lambda x: x**-1, lambda x: x**-2, lambda x: 1 / x]


def noise_for(q, value, noise):
    """Checks q against its exact value, and sets its newest symbol to what makes the form equal that value."""
    assert value in q.range
    if q.range.is_bounded:
        new = [symbol for symbol in q.coefficients if symbol not in noise]
        rest = value - Fraction(q.centre) - sum(Fraction(a) * noise.get(s, 0) for s, a in q.coefficients.items())
        assert len(new) <= 1
        assert abs(rest) <= (abs(q.coefficients[new[0]]) if new else 0)
        noise.update({symbol: rest / Fraction(q.coefficients[symbol]) for symbol in new})


def random_interval(rng, exponents):
    scale = 2.0 ** rng.choice(exponents)
    centre, radius = rng.uniform(-1, 1), rng.choice([0, 1e-15, 1e-8, 1e-3, 0.1, 0.5, 0.9]) * rng.random()
    return Interval((centre - radius) * scale, (centre + radius) * scale)


@pytest.mark.parametrize(
    "exponents",
    [[0], [-3, 0, 4], [-1070, -1030, 0], [-540, -500], [1023, 1022, 0], [510, 512], [-700, 0, 700]],
    ids=str,
)
def test_expression_trees(exponents):
    rng = random.Random(str(exponents))
    for _ in range(120):
        noise, nodes = {}, []
        for _ in range(3):
            x = random_interval(rng, exponents)
            share = rng.choice([0, 1, 0, 1, Fraction(rng.randrange(65), 64)])
            nodes.append((Quantity(x), x, Fraction(x.lo) * (1 - share) + Fraction(x.hi) * share))
            noise_for(*nodes[-1][::2], noise)
        for _ in range(9):
            operation = rng.choice(BINARY * 4 + UNARY)
            operands = rng.choices(nodes, k=2 if operation in BINARY else 1)
            if rng.random() < 0.1 and len(operands) == 2:
                operands[1] = (Fraction(rng.randint(1, 9), 3),) * 3
            try:
                q, plain, value = (operation(*column) for column in zip(*operands, strict=True))
            except ZeroDivisionError:
                continue
            noise_for(q, value, noise)
            assert q.range in plain
            if rng.random() < 0.1:
                q = q.merged(rng.randrange(3))
                noise_for(q, value, noise)
            if value.denominator.bit_length() + value.numerator.bit_length() < 8000:
                nodes.append((q, plain, value))


def polygon_samples(x, y, steps):
    corners = x.approx_joint_range(y).tolist()
    for (a, b), (c, d) in zip(corners, corners[1:] + corners[:1], strict=True):
        yield from ((a + (c - a) * t / steps, b + (d - b) * t / steps) for t in range(steps))


@pytest.mark.parametrize("operation", [operator.mul, operator.truediv])
def test_products_and_quotients_are_exact_over_the_polygon(operation):
    rng = random.Random(operation.__name__)
    for _ in range(40):
        inputs = [Quantity(0.1, 1) for _ in range(rng.choice([1, 2, 5, 20]))]
        x = sum(rng.uniform(-1, 1) * e ** rng.choice([1, 3]) for e in inputs)
        y = sum(rng.uniform(0.1, 1) * e ** rng.choice([1, -1, 3]) for e in inputs)  # powers make the box cut
        z = operation(x, y)
        if operation is operator.mul:
            alpha, beta = y.range.mid, x.range.mid
        else:
            alpha = (1 / y.range).mid
            beta = -alpha * x.range.mid / y.range.mid
        points = list(polygon_samples(x, y, 300))
        values = [operation(s, t) for s, t in points]
        rests = [operation(s, t) - alpha * s - beta * t for s, t in points]
        error = z.coefficients[max(z.coefficients, key=lambda symbol: symbol.serial)]
        for found, sampled in (z.range.width, max(values) - min(values)), (2 * error, max(rests) - min(rests)):
            assert sampled * (1 - 1e-12) <= found <= sampled * 1.001


@pytest.mark.parametrize("operation", [operator.mul, operator.truediv])
def test_rounding_at_the_corners_of_the_polygon(operation):
    rng = random.Random(operation.__name__)
    for _ in range(150):
        inputs = [Quantity(-1, 1) for _ in range(rng.choice([1, 2, 3]))]
        x, y = (sum(rng.randint(-99, 99) / 128 * e for e in inputs) + rng.randint(300, 500) / 128 for _ in range(2))
        z = operation(x, y)
        for corner in range(2 ** len(inputs)):
            noise = {s: 1 if corner >> k & 1 else -1 for k, e in enumerate(inputs) for s in e.coefficients}
            s, t = (Fraction(q.centre + sum(a * noise[s] for s, a in q.coefficients.items())) for q in (x, y))
            noise_for(z, operation(s, t), noise)


def power(p):
    return lambda x: x**p, lambda t: t ** (mpmath.mpf(p.numerator) / p.denominator)


CURVES = {
    "sqrt": (Quantity.sqrt, mpmath.sqrt, 0),
    "exp": (Quantity.exp, mpmath.exp, -9),
    "log": (Quantity.log, mpmath.log, 1e-3),
    "sin": (Quantity.sin, mpmath.sin, -9),
    "cos": (Quantity.cos, mpmath.cos, -9),
    "atan": (Quantity.atan, mpmath.atan, -9),
    "sinh": (Quantity.sinh, mpmath.sinh, -9),
    "cosh": (Quantity.cosh, mpmath.cosh, -9),
    "tanh": (Quantity.tanh, mpmath.tanh, -9),
    "cbrt": (Quantity.cbrt, lambda t: mpmath.sign(t) * mpmath.cbrt(abs(t)), 0),
    "abs": (abs, abs, -9),
    "square": (*power(Fraction(2)), -9),
    "fifth": (*power(Fraction(5)), -9),
    "inverse cube": (*power(Fraction(-3)), 0.1),
    "cube root": (*power(Fraction(1, 3)), 0),
    "-2.5": (*power(Fraction(-5, 2)), 0.1),
}


@pytest.mark.parametrize("name", CURVES)
def test_curves_hold_and_have_the_least_error_for_their_slope(name):
    ours, exact, least = CURVES[name]
    rng = random.Random(name)
    with mpmath.workprec(200):
        for _ in range(25):
            a = max(least, rng.uniform(least - 1, 9)) + (rng.choice([0, 0, 1e6, 1e14]) if name in ("sin", "cos") else 0)
            b = a + rng.choice([1e-12, 1e-5, 1, 4, 9]) * rng.uniform(0.5, 1)
            x = Quantity(a, b)
            z = ours(x)
            slope = sum(mpmath.mpf(z.coefficients.get(symbol, 0)) / r for symbol, r in x.coefficients.items())
            points = mpmath.linspace(a, b, 101) + [mpmath.mpf(0)] * (a < 0 < b)
            values = [exact(t) for t in points]
            rests = [value - z.centre - slope * (t - x.centre) for t, value in zip(points, values, strict=True)]
            assert z.range.lo <= min(values) <= max(values) <= z.range.hi
            assert max(map(abs, rests)) <= z.error
            rounding = 1e-14 * (abs(slope) * max(-a, b) + max(map(abs, values)))
            assert z.error <= (max(rests) - min(rests)) / 2 * 1.01 + rounding


@pytest.mark.parametrize("name", CURVES)
def test_curves_at_extreme_magnitudes(name):
    ours, exact, least = CURVES[name]
    rng = random.Random(name)
    with mpmath.workprec(2400):
        for _ in range(40):
            ends = [math.ldexp(rng.random(), rng.choice([-1070, -1030, -520, 9, 510, 1024])) for _ in range(2)]
            a, b = sorted(ends if least >= 0 else [end * rng.choice([-1, 1]) for end in ends])
            x = Quantity(a, b)
            z = ours(x)
            slope = sum(mpmath.mpf(z.coefficients.get(symbol, 0)) / r for symbol, r in x.coefficients.items())
            for t in mpmath.linspace(a, b, 3):
                if t and (name not in ("exp", "sinh", "cosh", "tanh") or abs(t) < 1e3):
                    assert z.range.lo <= exact(t) <= z.range.hi
                    assert abs(exact(t) - z.centre - slope * (t - x.centre)) <= z.error


def holds_at(z, value, inputs):
    """Whether the range and the form of z hold `value`, where each input has the value paired with it."""
    rest = value - z.centre
    for x, t in inputs:
        rest -= sum(z.coefficients.get(s, 0) * (mpmath.mpf(t) - x.centre) / r for s, r in x.coefficients.items())
    return z.range.lo <= value <= z.range.hi and abs(rest) <= z.error + mpmath.mpf(2) ** -150


@pytest.mark.parametrize(
    ("name", "exact", "lo", "hi"),
    [
        ("tan", mpmath.tan, -1.57, 1.57),
        ("tan", mpmath.tan, -10.99, -7.86),
        ("asin", mpmath.asin, -1, 1),
        ("acos", mpmath.acos, -1, 1),
        ("cbrt", CURVES["cbrt"][1], -3, 3),
        ("log2", lambda t: mpmath.log(t, 2), 0.01, 9),
        ("log10", mpmath.log10, 0.01, 9),
        ("radians", mpmath.radians, -400, 400),
        ("degrees", mpmath.degrees, -9, 9),
    ],
)
def test_functions_keep_their_ties_within_a_domain(name, exact, lo, hi):
    rng = random.Random(name)
    with mpmath.workprec(200):
        for _ in range(30):
            a, b = sorted(rng.sample([lo, hi, *(rng.uniform(lo, hi) for _ in range(6))], 2))
            x = Quantity(a, b)
            z = getattr(x, name)()
            assert z.coefficients.keys() >= x.coefficients.keys()
            assert z.range in getattr(x.range, name)()
            assert all(holds_at(z, exact(t), [(x, t)]) for t in mpmath.linspace(a, b, 41))


@pytest.mark.parametrize(("name", "exact"), [("minimum", min), ("maximum", max), ("hypot", mpmath.hypot)])
def test_functions_of_two_quantities(name, exact):
    rng = random.Random(name)
    with mpmath.workprec(200):
        for _ in range(60):
            u, v = (Quantity(random_interval(rng, [0, 1])) for _ in range(2))
            share = rng.choice([0, 1, -1, 0.5])
            y = share * u + v
            z = getattr(u, name)(y)
            assert z.range in getattr(u.range, name)(y.range)
            for s in mpmath.linspace(u.range.lo, u.range.hi, 5):
                for t in mpmath.linspace(v.range.lo, v.range.hi, 5):
                    assert holds_at(z, exact(s, share * s + t), [(u, s), (v, t)])


def test_a_point_of_tangency_between_two_floats():
    x = Quantity(0, 5e-324)
    t, root = Fraction(1, 2**1076), Fraction(1, 2**538)
    noise = {symbol: (t - Fraction(x.centre)) / Fraction(r) for symbol, r in x.coefficients.items()}
    noise_for(x.sqrt(), root, noise)
