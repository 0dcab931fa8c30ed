"""Random systems with poles, kinks, huge ranges and long digits, and their solutions in mpmath's intervals."""

import itertools
import random
from fractions import Fraction

from mpmath.ctx_iv import MPIntervalContext

from gauss import System

iv = MPIntervalContext()
iv.prec = 1500

LONG = "0." + "1234567890" * 60
NUMBERS = ["1", "1", "2", "3", "0.1", "0.5", "1e-300", "1e300", "1e308", "1e-400", "1.00001", LONG]
RANGES = [("0", "1"), ("0", "2"), ("1", "2"), ("-1", "1"), ("-3", "0.5"), ("0.1234567", "0.2345678"), ("1.5", "1.57")]
RANGES += [
    ("2", "2"),
    ("1e-300", "1"),
    ("-1e300", "1e300"),
    ("0", "1.7e308"),
    ("1e-320", "1e-310"),
    ("-1e-300", "1e200"),
]
RANGES += [("-1e-300", "1e200"), ("-1.7e308", "1.7e308"), (LONG, LONG + "1"), (LONG, "1"), ("1e300", "2e300")]
POWERS = [-2, -1, 2, 2, 3, 7, 200, 1000]


def _size_checked(function):
    return lambda x: function(x) if abs(x).b < 2**1100 else iv.mpf(["-inf", "inf"])


def _exp(x):
    """Wider, and quick, where x is huge."""
    lo = iv.exp(min(x.a, 10**5)).a if x.a > -(10**5) else 0
    hi = iv.exp(max(x.b, -(10**5))).b if x.b < 10**5 else "inf"
    return iv.mpf([lo, hi])


def _root(x, power):
    """Of x >= 0, for 0 < power < 1."""
    return iv.exp(power * iv.log(x)) if x.a > 0 else iv.mpf([0, (1 + x).b])


# The text of each operation, and its value. Most keep their arguments in the domain; the rest are often refused.
UNARY = {
    "1/({0})": lambda x: 1 / x,
    "1/(({0})^2 - ({0}) + 1)": lambda x: 1 / (x**2 - x + 1),
    "1/(({0})^2 + 1e-300)": lambda x: 1 / (x**2 + iv.mpf("1e-300")),
    "sqrt({0})": lambda x: iv.sqrt(abs(x)),
    "sqrt(({0})^2)": abs,
    "abs({0})": abs,
    "abs(({0}) - 0.2)^0.4": lambda x: _root(abs(x - iv.mpf("0.2")), iv.mpf("0.4")),
    "cbrt(abs({0}))": lambda x: _root(abs(x), iv.mpf(1) / 3),
    "tan({0})": _size_checked(iv.tan),
    "tan(1.57 * sin({0}))": _size_checked(lambda x: iv.tan(iv.mpf("1.57") * iv.sin(x))),
    "tanh({0})": lambda x: 1 - 2 / (_exp(2 * x) + 1),
    "log(1 + ({0})^2)": lambda x: iv.log(1 + x**2),
    "exp({0})": _exp,
    "exp(-({0})^2)": lambda x: _exp(-(x**2)),
    "sin({0})": _size_checked(iv.sin),
    "cos({0})": _size_checked(iv.cos),
    **{f"({{0}})^({k})": lambda x, k=k: x**k for k in POWERS},
}
BINARY = {
    "({0}) + ({1})": lambda x, y: x + y,
    "({0}) - ({1})": lambda x, y: x - y,
    "({0}) * ({1})": lambda x, y: x * y,
    "({0}) / ({1})": lambda x, y: x / y,
    "min({0}, {1})": lambda x, y: iv.mpf([min(x.a, y.a), min(x.b, y.b)]),
    "max({0}, {1})": lambda x, y: iv.mpf([max(x.a, y.a), max(x.b, y.b)]),
    "hypot({0}, {1})": lambda x, y: iv.sqrt(x**2 + y**2),
}


def exact(value):
    """Encloses a float or a Fraction."""
    return iv.mpf(value) if isinstance(value, float) else iv.mpf(value.numerator) / value.denominator


def expression(draw, depth):
    """Its text, and a function from the parameters' values to its own."""
    if depth == 0:
        text = draw.choice(["p", "q", "p", draw.choice(NUMBERS)])
        return text, lambda point: point[text] if text in point else iv.mpf(text)
    arity = draw.choice([1, 2])
    pattern, operation = draw.choice(list((UNARY if arity == 1 else BINARY).items()))
    texts, parts = zip(*(expression(draw, draw.randrange(depth)) for _ in range(arity)), strict=True)
    return pattern.format(*texts), lambda point: operation(*(part(point) for part in parts))


class Case:
    """A square system of one or two unknowns, with one more row for the solvers that take it."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.n = n = draw.choice([1, 1, 2])
        self.ranges = {name: draw.choice(RANGES) for name in "pq"}
        numbers = [[3 * (i == j) + draw.randint(0, 1) for j in range(n + 1)] for i in range(n + 1)]
        self.entries = [[(str(c), lambda _, c=c: iv.mpf(c)) for c in row] for row in numbers]
        for i in [draw.randrange(n), *draw.choices(range(n + 1), k=draw.randrange(3))]:
            self.entries[i][draw.randrange(n + 1)] = expression(draw, draw.randrange(4))
        sides = [(Fraction(lo), Fraction(hi)) for lo, hi in self.ranges.values()]
        values = [[lo, hi, (lo + hi) / 2, lo + (hi - lo) * Fraction(draw.random())] for lo, hi in sides]
        self.points = [dict(zip("pq", pair, strict=True)) for pair in itertools.product(*values)]

    def __repr__(self):
        return f"{[[text for text, _ in row] for row in self.entries]} with {self.ranges}".replace(LONG, "LONG")

    def system(self, rows):
        table = [[text for text, _ in self.entries[i]] for i in rows]
        parameters = {name: f"[{lo}, {hi}]" for name, (lo, hi) in self.ranges.items()}
        return System([row[:-1] for row in table], [row[-1] for row in table], parameters=parameters)

    def table(self, rows, point):
        """[A | b] at a point of the box, or its normal equations if it is not square."""
        assert all(Fraction(self.ranges[name][0]) <= point[name] <= Fraction(self.ranges[name][1]) for name in point)
        values = {name: exact(value) for name, value in (self.points[0] | dict(point)).items()}
        table = [[value(values) for _, value in self.entries[i]] for i in rows]
        if len(rows) == self.n:
            return table
        return [[sum(row[j] * row[k] for row in table) for k in range(self.n + 1)] for j in range(self.n)]

    def determinant(self, rows, point):
        return _determinant(self.table(rows, point), range(self.n))

    def solution(self, rows, point):
        """By Cramer's rule. An unknown is the whole line where the matrix may be singular."""
        table, n = self.table(rows, point), self.n
        below = _determinant(table, range(n))
        if 0 in below:
            return [iv.mpf(["-inf", "inf"])] * n
        return [_determinant(table, [n if k == j else k for k in range(n)]) / below for j in range(n)]


def _determinant(table, columns):
    if len(table) == 1:
        return table[0][columns[0]]
    j, k = columns
    return table[0][j] * table[1][k] - table[0][k] * table[1][j]
