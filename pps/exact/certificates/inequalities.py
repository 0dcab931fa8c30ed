"""What the checker can prove about one box of parameters, in integers. docs/reference/certificates.md derives it.

On a box, with each free parameter written as middle + radius * t_k, the equations are (B + sum t_k B_k) (x, -1) = 0 for
|t_k| <= 1. They are scaled so that B and the B_k are integer matrices.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import mul
from typing import NamedTuple

Matrix = list[list[int]]
Entries = list[tuple[int, int, int]]  # of a sparse matrix: row, column, value
Box = tuple[tuple[Fraction, Fraction], ...]

MOST_SLOPES = 64  # of a form; the rest go into its error, because a bound costs the square of their number


class Rejected(Exception):
    """A step does not follow."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def invert(A: Matrix, pause: Callable[[], None]) -> tuple[Matrix, int, int]:
    """R and d > 0 such that R / d is the inverse of A, and the sign of the determinant."""
    n, sign = len(A), 1
    rows = [row + [int(i == j) for j in range(n)] for i, row in enumerate(A)]
    for k in range(n):
        pause()
        p = next((i for i in range(k, n) if rows[i][k]), -1)
        require(p >= 0, "the matrix at the middle of the box is singular")
        flip = 1 if rows[p][k] > 0 else -1
        rows[p], rows[k] = rows[k], [flip * v for v in rows[p]]
        sign *= flip if p == k else -flip
        for i in range(n):
            if i != k and rows[i][k]:  # a row is only multiplied by positive numbers, which keeps the sign
                row = [rows[k][k] * v - rows[i][k] * w for v, w in zip(rows[i], rows[k], strict=True)]
                common = gcd(*row)
                rows[i] = [v // common for v in row]
    d = lcm(*(rows[i][i] for i in range(n))) << 16  # the factor makes rounding up to a multiple of 1 / d^2 cost little
    return [[v * (d // row[i]) for v in row[n:]] for i, row in enumerate(rows)], d, sign


def times(row: list[int], entries: Entries) -> dict[int, int]:
    """A row times a sparse matrix, by column."""
    product: dict[int, int] = {}
    for i, j, v in entries:
        product[j] = product.get(j, 0) + row[i] * v
    return product


class Form(NamedTuple):
    """A number that is within `error` of centre + sum slopes[k] t_k, and within `radius` of centre."""

    centre: int
    slopes: list[int]
    error: int
    radius: int


class Solution:
    """With x0 = z / d the solution at t = 0, every solution has h = d^2 (x - x0) = sum t_k s_k - sum t_k R A_k h / d.

    Here s_k = -R B_k (z, -d). So |h| <= w + M |h| / d, with w = sum |s_k| and M = sum |R A_k|.
    """

    def __init__(self, R: Matrix, d: int, z: list[int], terms: list[Entries], pause: Callable[[], None]) -> None:
        self.R, self.d, self.z, self.terms, self.w = R, d, [*z, -d], terms, list[int]()
        self.slopes: Matrix = []
        self.M = [[0] * len(R) for _ in R]
        for row, M in zip(R, self.M, strict=True):
            pause()
            products = [times(row, entries) for entries in terms]
            slopes = [-sum(c * self.z[j] for j, c in product.items()) for product in products]
            self.w.append(sum(map(abs, slopes)))
            self.slopes.append(slopes[:MOST_SLOPES])
            for product in products:
                for j in product.keys() - {len(R)}:
                    M[j] += abs(product[j])

    def enclose(self, v: Sequence[int]) -> list[Form]:
        """d^2 (x, -1) on the box. Success also proves every matrix of the box regular.

        If v > 0 and M v < d v, then |h| <= a d v for any a with a (d v - M v) >= w.
        """
        d = self.d
        require(len(v) == len(self.M) and min(v) > 0, f"there must be {len(self.M)} positive weights")
        Mv = [sum(map(mul, row, v)) for row in self.M]
        require(all(m < d * u for m, u in zip(Mv, v, strict=True)), "the weights do not prove the box regular")
        a = max(Fraction(w, d * u - m) for w, u, m in zip(self.w, v, Mv, strict=True))
        radii = [w - (-a.numerator * m // a.denominator) for w, m in zip(self.w, Mv, strict=True)]
        forms = [Form(d * z, s, r - sum(map(abs, s)), r) for z, s, r in zip(self.z, self.slopes, radii, strict=False)]
        return [*forms, Form(-d * d, [0] * len(self.slopes[0]), 0, 0)]


class Part:
    """The equations (constant + sum p_k terms[k]) (x, -1) = 0 on a box."""

    def __init__(self, constant: Matrix, terms: list[Entries], box: Box, pause: Callable[[], None]) -> None:
        scale = lcm(*(end.denominator for ends in box for end in ends))
        B = [[2 * scale * v for v in row] for row in constant]
        self.free: list[int] = []
        self.terms: list[Entries] = []
        for k, ends in enumerate(box):
            lo, hi = (end.numerator * scale // end.denominator for end in ends)
            for i, j, v in terms[k]:
                B[i][j] += (lo + hi) * v
            if lo < hi:
                self.free.append(k)
                self.terms.append([(i, j, (hi - lo) * v) for i, j, v in terms[k]])
        self.R, self.d, self.sign = invert([row[:-1] for row in B], pause)
        b = [row[-1] for row in B]
        self.x = Solution(self.R, self.d, [sum(map(mul, row, b)) for row in self.R], self.terms, pause)

    def adjoint(self, i: int, pause: Callable[[], None]) -> Solution:
        """The same for y with A'y = e_i."""
        transposed = [[(j, r, v) for r, j, v in entries if j < len(self.R)] for entries in self.terms]
        return Solution([list(column) for column in zip(*self.R, strict=True)], self.d, self.R[i], transposed, pause)

    def least(self, i: int, sense: int, x: list[Form]) -> Fraction:
        """A lower bound on f = sense * x_i, from f = sense * (x0_i - sum t_k R_i B_k (x, -1) / d).

        With x replaced by its forms, d^3 f >= total + sum g_k t_k + sum Q_kl t_k t_l.
        """
        total, g, Q = sense * self.d * x[i].centre, list[int](), []
        for entries in self.terms:
            form = combine([(-sense * c, x[j]) for j, c in times(self.R[i], entries).items()], len(x[0].slopes))
            if len(g) < MOST_SLOPES:
                total -= form.error
                g.append(form.centre)
                Q.append(form.slopes)
            else:
                total -= abs(form.centre) + form.radius
        for k in range(len(g)):
            for l in range(k):
                q = Q[k][l] + Q[l][k]
                # t_k + t_l + t_k t_l >= -1, and likewise with any two of its signs changed.
                a = min(abs(q), abs(g[k]), abs(g[l])) if (q > 0) == ((g[k] > 0) == (g[l] > 0)) else 0
                g[k], g[l] = (u - a if u > 0 else u + a for u in (g[k], g[l]))
                total -= abs(q)
        for k, slope in enumerate(g):
            q = Q[k][k]
            total += -slope * slope // (4 * q) if abs(slope) < 2 * q else q - abs(slope)
        return Fraction(total, self.d**3)

    def derivative(self, k: int, x: list[Form], y: list[Form]) -> tuple[int, int]:
        """Bounds on d^4 times the derivative of x_i by t_k, which is -y' B_k (x, -1)."""
        products = [(-v, y[r], x[j]) for r, j, v in self.terms[k]]
        centre = sum(v * a.centre * b.centre for v, a, b in products)
        linear = [pair for v, a, b in products for pair in ((v * a.centre, b), (v * b.centre, a))]
        radius = combine(linear, len(x[0].slopes)).radius + sum(abs(v) * a.radius * b.radius for v, a, b in products)
        corners = [
            [v * (a.centre + s) * (b.centre + t) for s in (-a.radius, a.radius) for t in (-b.radius, b.radius)]
            for v, a, b in products
        ]
        return max(centre - radius, sum(map(min, corners))), min(centre + radius, sum(map(max, corners)))


def combine(pairs: list[tuple[int, Form]], size: int) -> Form:
    """The sum of factor * form, for forms with so many slopes."""
    centre, slopes, error = 0, [0] * size, 0
    for factor, form in pairs:
        centre, error = centre + factor * form.centre, error + abs(factor) * form.error
        slopes = [t + factor * s for t, s in zip(slopes, form.slopes, strict=True)]
    return Form(centre, slopes, error, error + sum(map(abs, slopes)))
