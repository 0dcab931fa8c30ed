"""Random formulas in p and q with every function, each as text and as a function of two mpmath numbers."""

from fractions import Fraction

import mpmath
from mpmath import mpf

from affine import InputError
from gauss import System

UNARY = {
    **{f"{f}({{}})": getattr(mpmath, f) for f in ("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "asin", "acos")},
    "exp({})": mpmath.exp,
    "log10({})": mpmath.log10,
    "log2({})": lambda x: mpmath.log(x, 2),
    "cbrt({})": lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)),
    "abs({})": abs,
    "abs({})^0.4": lambda x: abs(x) ** (mpf(2) / 5),
    "max({}, 0)^1.3": lambda x: max(x, mpf(0)) ** (mpf(13) / 10),
    "({})^(-1/3)": lambda x: 1 / mpmath.cbrt(x),
    "degrees({})/50": lambda x: mpmath.degrees(x) / 50,
}
BINARY = {
    "({} + {})": lambda x, y: x + y,
    "({} - {})": lambda x, y: x - y,
    "({} * {})": lambda x, y: x * y,
    "min({}, {})": min,
    "max({}, {}, 0.25)": lambda x, y: max(x, y, mpf(1) / 4),
    "hypot({}, {})": mpmath.hypot,
    "abs({})^(2 + sin({}))": lambda x, y: abs(x) ** (2 + mpmath.sin(y)),
}
LEAVES = {"p": lambda p, _: p, "q": lambda _, q: q, "(p - 0.5)": lambda p, _: p - 0.5, "(q/2)": lambda _, q: q / 2}


def real(value):
    value = Fraction(value)
    return mpf(value.numerator) / value.denominator


def _formula(draw, depth):
    if depth == 0:
        return draw.choice(list(LEAVES.items()))
    pattern, f = draw.choice(list(draw.choice([UNARY, BINARY]).items()))
    parts = [
        _formula(draw, draw.randint(depth // 2, depth) - 1 if depth > 1 else 0) for _ in range(pattern.count("{}"))
    ]
    return pattern.format(*(text for text, _ in parts)), lambda p, q: f(*(part(p, q) for _, part in parts))


def random_formula(draw, depth=3):
    """Text, its function, and ranges of p and q on which it is defined. Ends often fall on kinks."""
    while True:
        text, f = _formula(draw, depth)
        ranges = {name: tuple(Fraction(k, 4) for k in sorted(draw.sample(range(-4, 6), 2))) for name in "pq"}
        try:
            System([[text]], [1], parameters=ranges)
        except InputError:
            continue
        return text, f, ranges


def random_point(draw, ranges):
    """Of floats, often with an end or a kink among them."""
    cells = draw.choice([1, 4, 2**20])
    return [lo + (hi - lo) * Fraction(draw.randint(0, cells), cells) for lo, hi in ranges.values()]
