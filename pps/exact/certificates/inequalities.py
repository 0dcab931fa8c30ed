"""What the checker can prove about one box of parameters, in integers. docs/reference/certificates.md derives it.

On a box, the equations are (B + sum t_k B_k) (x, -1) = 0 for some |t_k| <= 1, scaled so that B and the B_k are integer
matrices. The first t_k are the free parameters, each written as middle + radius * t_k. The others are the errors of the
planes that stand in for nonlinear ties.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import gcd, lcm
from operator import mul
from typing import Any, NamedTuple

from pps.exact.certificates.formulas import Box, Plane, Range, radius, require, unit_of

Matrix = list[list[int]]
Entries = list[tuple[int, int, int]]  # of a sparse matrix: row, column, value. The column of b is -1
Strain = tuple[tuple[int, int], ...]  # a linear form of the unknowns: place, coefficient
Pause = Callable[[], None]  # called in long work

MOST_SLOPES = 64  # of a form; the rest go into its error, because a bound costs the square of their number


class Strained(NamedTuple):
    """Matrices of n columns, each as one that acts on x and then on these further `strains` of x."""

    strains: list[Strain]
    matrices: list[Entries]


def strained(matrices: list[Entries], n: int, wanted: bool) -> Strained:
    """Where a matrix has fewer different rows than columns, multiples apart, each of those rows becomes a strain."""
    factored = []
    for entries in matrices:
        rows: dict[int, list[tuple[int, int]]] = {}
        for i, j, v in sorted(entry for entry in entries if entry[1] >= 0):
            rows.setdefault(i, []).append((j, v))
        sizes = {i: gcd(*(v for _, v in row)) * (1 if row[0][1] > 0 else -1) for i, row in rows.items()}
        short = [(i, tuple((j, v // sizes[i]) for j, v in row), sizes[i]) for i, row in rows.items()]
        pays = wanted and len({strain for _, strain, _ in short}) < len({j for _, j, _ in entries} - {-1})
        factored.append(short * pays + [(i, ((j, 1),), v) for i, j, v in entries if j < 0 or not pays])
    strains = sorted({strain for each in factored for _, strain, _ in each if len(strain) > 1})
    places = {strain: place for place, strain in enumerate(strains, n)}
    return Strained(strains, [[(i, places.get(s, s[0][0]), v) for i, s, v in each] for each in factored])


def transposed(entries: Entries) -> Entries:
    return [(j, i, v) for i, j, v in entries]


class Pencil:
    """B and the B_k of constant + sum a_k terms[k], where the a_k are the parameters and then the ties."""

    def __init__(self, constant: Matrix, terms: list[Entries], box: Box, ties: list[Plane]) -> None:
        self.free = [k for k, (lo, hi) in enumerate(box) if lo < hi]
        self.ties = ties
        units = [unit_of(max(map(abs, tie.values))) for tie in ties]
        self.scale = lcm(2 * lcm(*(end.denominator for ends in box for end in ends)), *(u.denominator for u in units))
        ends = [[end.numerator * self.scale // end.denominator // 2 for end in ends] for ends in box]
        middles = [lo + hi for lo, hi in ends]
        shares = {k: [(ends[k][1] - ends[k][0], k)] for k in self.free}  # for each t_k, its multiple in each a_l
        for l, (tie, unit) in enumerate(zip(ties, units, strict=True), len(box)):
            exact = {-1: tie.centre} | {k: tilt * radius(box[k]) for k, tilt in tie.tilts.items()}
            error = tie.error + sum(a % unit for a in exact.values())  # which takes in what rounding down loses
            whole = int(unit * self.scale)
            middles.append(exact.pop(-1) // unit * whole)
            for k, a in exact.items():
                shares[k].append((a // unit * whole, l))
            if error:
                shares[l] = [(-(-error // unit) * whole, l)]
        self.shares = shares
        self.B = [[self.scale * v for v in row] for row in constant]
        for a, entries in zip(middles, terms, strict=True):
            for i, j, v in entries:
                self.B[i][j] += a * v

    def terms(self, matrices: list[Entries]) -> list[Entries]:
        """The B_k, from a matrix for each atom."""
        return [[(i, j, a * v) for a, l in share for i, j, v in matrices[l]] for share in self.shares.values()]

    def combination(self, terms: list[Entries], rows: Sequence[Fraction], c: dict[int, int], X: Box) -> Fraction:
        """A lower bound on c'x where the equations hold for (x, -1) in X, from adding this combination of them.

        Each t_k then has a factor v that is linear in x, and t_k v >= -|v|, which is above its chord.
        """
        sums = [c.get(j, 0) + sum(w * row[j] for w, row in zip(rows, self.B, strict=True) if w) for j in range(len(X))]
        total = Fraction(0)
        for entries in self.terms(terms):
            v = times(rows, [entry for entry in entries if rows[entry[0]]])
            lo, hi = (side(0, sum(side(a * X[j][0], a * X[j][1]) for j, a in v.items())) for side in (min, max))
            if lo < hi:
                total += Fraction(2 * lo * hi, hi - lo)
                for j, a in v.items():
                    sums[j] -= a * Fraction(hi + lo, hi - lo)
        return total + sum(min(a * lo, a * hi) for a, (lo, hi) in zip(sums, X, strict=True))


def invert(A: Matrix, pause: Pause) -> tuple[Matrix, int, int]:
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


def times(row: Sequence[Any], entries: Entries) -> dict[int, Any]:
    """A row times a sparse matrix, by column."""
    product: dict[int, Any] = {}
    for i, j, v in entries:
        product[j] = product.get(j, 0) + row[i] * v
    return product


def row_of(R: Matrix, strain: Iterable[tuple[int, int]]) -> list[int]:
    """This combination of the first rows of R."""
    row = [0] * len(R[0])
    for i, a in strain:
        row = [total + a * r for total, r in zip(row, R[i], strict=True)]
    return row


class Form(NamedTuple):
    """A number that is within `error` of centre + sum slopes[k] t_k, and within `radius` of centre."""

    centre: int
    slopes: list[int]
    error: int
    radius: int


class Solution:
    """With x0 = z / d the solution at t = 0, every solution has h = d^2 (x - x0) = sum t_k s_k - sum t_k R A_k h / d.

    Here s_k = -R B_k (z, -d). So |h| <= w + M |h| / d, with w = sum |s_k| and M = sum |R A_k|. The strains count as
    further unknowns, with their rows of R. The forms keep `size` slopes.
    """

    def __init__(
        self, R: Matrix, d: int, b: list[int], strains: list[Strain], terms: list[Entries], size: int, pause: Pause
    ) -> None:
        self.R = R + [row_of(R, strain) for strain in strains]
        self.d, self.terms, self.w = d, terms, list[int]()
        self.z = [*(sum(map(mul, row, b)) for row in self.R), -d]
        self.slopes: Matrix = []
        self.M = [[0] * len(self.R) for _ in self.R]
        for row, M in zip(self.R, self.M, strict=True):
            pause()
            products = [times(row, entries) for entries in terms]
            slopes = [-sum(c * self.z[j] for j, c in product.items()) for product in products]
            self.w.append(sum(map(abs, slopes)))
            self.slopes.append(slopes[:size])
            for product in products:
                for j in product.keys() - {-1}:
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
        return [*forms, Form(-d * d, [], 0, 0)]


class Part:
    """The solutions of a square pencil, given the matrices of its atoms, and their transposes, as `strained`."""

    def __init__(self, pencil: Pencil, of_x: Strained, of_y: Strained, pause: Pause) -> None:
        self.pencil, self.of_y, self.pause, self.size = pencil, of_y, pause, min(len(pencil.free), MOST_SLOPES)
        self.R, self.d, self.sign = invert([row[:-1] for row in pencil.B], pause)
        b = [row[-1] for row in pencil.B]
        self.x = Solution(self.R, self.d, b, of_x.strains, pencil.terms(of_x.matrices), self.size, pause)

    def adjoint(self, c: dict[int, int], spread: dict[int, int]) -> Solution:
        """The same for y, where A'y is within `spread` of c."""
        R, b = [*map(list, zip(*self.R, strict=True))], [c.get(j, 0) for j in range(len(self.R))]
        terms = self.pencil.terms(self.of_y.matrices) + [[(j, -1, v)] for j, v in spread.items() if v]
        return Solution(R, self.d, b, self.of_y.strains, terms, self.size, self.pause)

    def least(self, c: dict[int, int], x: list[Form]) -> Fraction:
        """A lower bound on f = c'x, from f = c'x0 - sum t_k c'R B_k (x, -1) / d.

        With x replaced by its forms, d^3 f >= total + sum g_k t_k + sum Q_kl t_k t_l.
        """
        total, row = self.d * sum(a * x[i].centre for i, a in c.items()), row_of(self.R, c.items())
        g, Q = list[int](), list[list[int]]()
        for k, entries in enumerate(self.x.terms):
            form = combine((-a, x[j]) for j, a in times(row, entries).items())
            if k < self.size:
                total -= form.error
                g.append(form.centre)
                Q.append(form.slopes + [0] * (self.size - len(form.slopes)))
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


def derivative(entries: Entries, x: list[Form], y: list[Form]) -> Range:
    """Bounds on -y' B (x, -1): the products of the forms, cut by the products of their ranges."""
    by_x = times([-form.centre for form in y], entries)
    by_y = times([-form.centre for form in x], transposed(entries))
    centre = sum(a * x[j].centre for j, a in by_x.items())
    radius = combine([(a, x[j]) for j, a in by_x.items()] + [(a, y[i]) for i, a in by_y.items()]).radius
    lo = hi = 0
    for i, j, v in entries:
        (a, _, _, r), (b, _, _, s) = y[i], x[j]
        radius += abs(v) * r * s
        corners = [-v * u * w for u in (a - r, a + r) for w in (b - s, b + s)]
        lo, hi = lo + min(corners), hi + max(corners)
    return max(centre - radius, lo), min(centre + radius, hi)


def combine(pairs: Iterable[tuple[int, Form]]) -> Form:
    """The sum of factor * form."""
    centre, slopes, error = 0, list[int](), 0
    for factor, form in pairs:
        centre, error = centre + factor * form.centre, error + abs(factor) * form.error
        slopes = [t + factor * s for t, s in zip_longest(slopes, form.slopes, fillvalue=0)]
    return Form(centre, slopes, error, error + sum(map(abs, slopes)))
