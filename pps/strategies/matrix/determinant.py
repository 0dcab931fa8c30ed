"""The determinant, as an objective.

Over a node, A = A_c + L E U', where the columns of L and U are the vectors of the pieces of rank one. The matrix E is
linear in the atoms' distances from their middles.
"""

import copy
from fractions import Fraction

import numpy as np

from gauss.exact.family import Family, Floats, Indices, Terms
from gauss.exact.matrix import Entries
from gauss.rounded.balls import Ball, SparseMap, above
from gauss.rounded.factoring import Vector, factor
from gauss.rounded.scaling import exponent as exponent_of
from gauss.rounded.scaling import shifted
from pps.estimates.matrix import approx_determinant_slopes
from pps.strategies.matrix.factors import Factors, approx_factors, expanded, inverse
from pps.strategies.matrix.objective import Examined, Objective, cut, to_ends
from pps.strategies.matrix.space import Assembly, Expansion, Space, scaled

_BATCH_NUMBERS = 20_000  # in one array of a batch: past this it leaves the cache, and below it NumPy's overhead shows
_SQUARINGS = 4  # in the bounds on exp, and in the Neumann series


class Determinant(Objective):
    def __init__(self, family: Family) -> None:
        self.space = space = Space(family)
        self._sign = 1.0
        n = family.shape[1]
        rows, columns = _balance([space.constant, *space.matrices], n)
        matrices = [scaled(matrix, rows, columns) for matrix in space.matrices]
        self._A = Assembly(scaled(space.constant, rows, columns), matrices, n)
        self._find_pieces(matrices, n)
        self.batch = max(1, _BATCH_NUMBERS // max(n * n, self._pieces.sizes.shape[0], space.atoms**2 // 64))
        with np.errstate(all="ignore"):
            points = np.random.default_rng(0).uniform(-1, 1, (2, space.count))
            logarithm = np.linalg.slogdet(self._A.approx_at(space.approx_atoms(points)))[1].max()
        self._unit = int(logarithm / np.log(2)) if np.isfinite(logarithm) else 0  # the exponent of the scaled matrix's
        self.shift = self._unit + sum(rows) + sum(columns)

    def _find_pieces(self, matrices: list[Entries], n: int) -> None:
        listed = [(t, *place, value) for t, matrix in enumerate(matrices) for place, value in matrix.items()]
        places = np.array([term[:3] for term in listed], dtype=np.int64).reshape(-1, 3).T
        terms = Terms(places[0], places[1], places[2], np.array([term[3] for term in listed], dtype=object))
        factored = factor(Family(np.zeros((n, n + 1)), terms, (), (), np.empty(0), np.empty(0)))
        atom, left, right, coefficients = factored.terms
        self._L, left, left_units = _vectors(left, factored.left, n, n)
        self._U, right, right_units = _vectors(right, factored.right, n, n + 1)
        self._shape = self._L.mid.shape[1], self._U.mid.shape[1]
        entries: Entries = {}
        for i, j, t, value in zip(left.tolist(), right.tolist(), atom.tolist(), coefficients, strict=True):
            place = i * self._shape[1] + j
            entries[place, t] = entries.get((place, t), 0) + value * left_units[i] * right_units[j]
        size = self._shape[0] * self._shape[1]
        self._pieces = SparseMap(entries, (size, len(matrices)))  # from the atoms to E
        self._traces = SparseMap({(t, place): value for (place, t), value in entries.items()}, (len(matrices), size))
        # The determinant is affine in a parameter whose pieces share a vector, since their sum has rank one.
        counts = [np.bincount(np.unique([atom, side], axis=1)[0], minlength=len(matrices)) for side in (left, right)]
        self.two_ends = (np.minimum(*counts)[: self.space.count] <= 1) & ~self.space.holds.any(axis=0)

    def negated(self) -> "Determinant":
        other = copy.copy(self)
        other._sign = -self._sign
        return other

    def approx_values(self, points: Floats) -> Floats:
        sign, logarithm = np.linalg.slogdet(self._A.approx_at(self.space.approx_atoms(points)))
        return self._sign * sign * np.exp(logarithm - self._unit * np.log(2))

    def approx_gradient(self, point: Floats) -> tuple[float, Floats]:
        by_entry = approx_determinant_slopes(self._A.approx_at(self.space.approx_atoms(point[None]))[0], self._unit)
        gradient = self.space.approx_gradient(point, self._sign * self._A.approx_by_atom(by_entry))
        return float(self.approx_values(point[None])[0]), gradient

    def at_witness(self, point: Floats) -> tuple[float, float]:
        expansion = self.space.expand(*self.space.around(point))
        _, E, factors, residual = self._prepare(expansion)
        value, by_atom, exponent = self._polynomial(E, factors, residual)
        value = value.widened(above((by_atom.size * expansion.atoms.rad).sum(axis=1), self.space.atoms))
        return shifted(value.lo, exponent, up=False).item(), shifted(value.hi, exponent, up=True).item()

    def _prepare(self, expansion: Expansion) -> tuple[Ball, Floats, Factors, Floats]:
        """A_c, a bound on |E|, the factors of A_c, and a bound on |T A_c S - diag(d)|."""
        A = self._A.at(expansion.atoms.mid)
        E = self._pieces.size_of_rows(expansion.atoms.rad).reshape(len(A.mid), *self._shape)
        factors = approx_factors(np.nan_to_num(A.mid, posinf=0.0, neginf=0.0))
        diagonal = factors.d[:, None, :] * np.eye(A.mid.shape[1])
        return A, E, factors, (factors.T @ A @ factors.S - diagonal).size

    def _by_atom(self, products: Ball) -> Ball:
        """The derivatives of trace(X A) by the atoms, from U' X L."""
        return self._traces.of_rows(products.T.reshape(len(products.mid), self._shape[0] * self._shape[1]))

    def _centre(self, factors: Factors, residual: Floats, moves: Floats | float) -> tuple[Ball, Ball, Indices]:
        """As `expanded`, with the residual's share in the value, and the signs and units of the objective."""
        value, cofactors, exponent = expanded(factors.d, above(residual + moves))
        share = above((cofactors.size * np.einsum("bii->bi", residual)).sum(axis=1), residual.shape[1])
        sign = self._sign * factors.sign
        return value.widened(share) * sign, cofactors * sign[:, None], exponent - self._unit

    def _polynomial(self, E: Floats, factors: Factors, residual: Floats) -> tuple[Ball, Ball, Indices]:
        """The objective is 2^exponent (value + by_atom' distances). This holds for singular matrices too."""
        left, right = factors.T @ self._L, self._U.T @ factors.S
        value, cofactors, exponent = self._centre(
            factors, residual, above(left.size @ E @ right.size, sum(self._shape))
        )
        return value, self._by_atom((right * cofactors[:, None, :]) @ left), exponent

    def examine(self, lo: Floats, hi: Floats, lower: Floats, level: float, best: Floats | None = None) -> Examined:
        expansion = self.space.expand(lo, hi)
        A, E, factors, residual = self._prepare(expansion)
        found = self._as_regular(lo, hi, level, expansion, (A, E, factors, residual))
        rest = np.flatnonzero(~(found.lower >= level) & (found.scores[:, :1] < 0).all(axis=1))
        if len(rest):
            part = self.space.expand(lo[rest], hi[rest])
            value, by_atom, exponent = self._polynomial(E[rest], Factors(*(x[rest] for x in factors)), residual[rest])
            least, slopes = _linear_minorant(part, by_atom)
            least = (value + least).lo
            room = (Ball(shifted(np.full(len(rest), level), -exponent, up=True)) - least).hi
            found.lower[rest] = np.fmax(found.lower[rest], shifted(least, exponent, up=False))
            found.lo[rest], found.hi[rest] = self._cut(lo[rest], hi[rest], part, slopes, room)
            sizes = self._traces.sizes.sum(axis=1) / np.prod(self._shape) ** 0.5
            found.scores[rest] = part.by_parameter(part.atoms.rad * (sizes + by_atom.size))
            found.guesses[rest] = _downhill(lo[rest], hi[rest], slopes)
        return found

    def _as_regular(
        self, lo: Floats, hi: Floats, level: float, expansion: Expansion, prepared: tuple[Ball, Floats, Factors, Floats]
    ) -> Examined:
        """With H = U' A_c^-1 L: det A = det A_c exp(trace(H E) + r), where |r| <= sum_{k >= 2} trace(G^k) / k.

        That needs G >= |H E| to have a spectral radius below one. Where that is not proved, the scores are negative.
        """
        A, E, factors, residual = prepared
        centre, _, exponent = self._centre(factors, residual, 0.0)
        sign = np.sign(centre.mid)
        H = self._U.T @ inverse(A, factors) @ self._L
        sizes = H.size
        remainder, series = _neumann(above(sizes @ E, self._shape[0]))
        proved = np.isfinite(remainder) & (np.abs(centre.mid) > centre.rad)

        # The objective is sign * |centre| * exp(sign * y), which rises with y.
        by_atom = self._by_atom(H) * sign[:, None]
        least, slopes = _linear_minorant(expansion, by_atom)
        least = (Ball(least) - remainder).lo
        lower = (centre * np.where(sign > 0, _exp_below(least), above(1 / _exp_below(least)))).lo
        # Raising y by z raises the objective by at least |lower| z if that is positive, and |level| z up to the level.
        levels = shifted(np.full(len(lo), level), -exponent, up=True)
        rate = np.where(sign > 0, lower, -levels)
        room = np.where(rate > 0, above((Ball(levels) - lower).hi / rate), np.inf)
        lo_cut, hi_cut = self._cut(lo, hi, expansion, slopes, room)

        # U' A^-1 L = (I + H E)^-1 H, and the derivative of det A is det A times a trace of it.
        doubt = self._by_atom(Ball(np.zeros_like(sizes), above(series @ sizes, self._shape[1]))).rad
        derivatives = by_atom.widened(doubt)
        unused = self._traces.sizes.sum(axis=1) == 0  # every entry of `sizes` is positive
        lo, hi = to_ends(lo, hi, *expansion.directions((derivatives.lo > 0) | unused, (derivatives.hi < 0) | unused))
        fixed = lo == hi
        lo, hi = np.where(fixed, lo, lo_cut), np.where(fixed, hi, hi_cut)
        scores = expansion.by_parameter(expansion.atoms.rad * derivatives.size)
        lower = np.where(proved, shifted(lower, exponent, up=False), -np.inf)
        return Examined(lower, lo, hi, np.where(proved[:, None], scores, -1.0), _downhill(lo, hi, slopes))

    def _cut(self, lo: Floats, hi: Floats, expansion: Expansion, slopes: Floats, room: Floats) -> tuple[Floats, Floats]:
        """If the cut takes an end from a parameter with two ends, the other is left."""
        least, most = cut(expansion.position, slopes, room[:, None])
        lo, hi = to_ends(lo, hi, self.two_ends & (most < hi), self.two_ends & (least > lo))
        return np.maximum(lo, least), np.minimum(hi, most)


def _downhill(lo: Floats, hi: Floats, slopes: Floats) -> Floats:
    return np.where(slopes > 0, lo, hi)


def _linear_minorant(expansion: Expansion, by_atom: Ball) -> tuple[Floats, Floats]:
    """by_atom' distances >= least + sum_k (|slopes_k| + slopes_k x_k), with x_k = d_k / radius_k."""
    count = expansion.position.mid.shape[1]
    slopes, errors = by_atom[:, :count], 0.0
    if expansion.error.size:
        slopes = slopes + (by_atom[:, None, count:] @ expansion.linear)[:, 0]
        errors = (by_atom.size[:, count:] * expansion.error).sum(axis=1)
    slopes = slopes * expansion.position.rad
    return -above(slopes.size.sum(axis=1) + errors, by_atom.mid.shape[1]), slopes.mid


def _exp_below(x: Floats) -> Floats:
    """exp(x) >= (1 + x / N)^N for x >= -N. Each squaring doubles the relative error, and adds one rounding."""
    power = np.maximum(1 + x / 2**_SQUARINGS, 0.0)
    for _ in range(_SQUARINGS):
        power = power * power
    return np.maximum(Ball(power, above(power * 2.0 ** (_SQUARINGS - 51))).lo, 0.0)


def _neumann(G: Floats) -> tuple[Floats, Floats]:
    """For G >= 0: above sum_{k >= 2} trace(G^k) / k, and above sum_{k >= 1} G^k. NaN if they may diverge.

    If G v <= theta v for a positive v, then no entry (i, j) of G^k passes theta^k v_i / v_j.
    """
    n = G.shape[1]
    powers, series = [G], G
    for _ in range(_SQUARINGS):
        series = above(series + powers[-1] @ series, n)
        powers.append(above(powers[-1] @ powers[-1], n))
    v = 1 + series.sum(axis=2, keepdims=True)
    theta = above(((G @ v) / v).max(axis=1, keepdims=True, initial=0.0), n)
    tail = np.where(theta < 1, theta / (1 - theta), np.nan) * v / v.swapaxes(1, 2)  # above the whole series
    series = above(series + powers[-1] @ above(tail), n)
    pairs = ((G, G, 2), (powers[1], G, 3), (powers[1], powers[1], 4), (powers[2], series, 5))
    traces = sum(np.einsum("bij,bji->b", left, right) / k for left, right, k in pairs)
    return above(traces, n * n), series


def _balance(parts: list[Entries], n: int) -> tuple[list[int], list[int]]:
    """Exponents for the rows and the columns, after which the largest entry of each is near one."""
    sizes = np.full((n, n), -np.inf)
    for part in parts:
        for place, value in part.items():
            sizes[place] = max(sizes[place], exponent_of(value))
    rows = np.nan_to_num(sizes.max(axis=1), neginf=0.0)
    columns = np.nan_to_num((sizes - rows[:, None]).max(axis=0), neginf=0.0)
    return rows.astype(int).tolist(), columns.astype(int).tolist()


def _vectors(numbers: Indices, others: list[Vector], n: int, units: int) -> tuple[Ball, Indices, list[Fraction]]:
    """The vectors of these numbers as columns, each once; the column of each; and what each column was divided by.

    The first `units` numbers stand for unit vectors.
    """
    used, columns = np.unique(numbers, return_inverse=True)
    vectors, sizes = np.zeros((n, len(used))), []
    for column, number in enumerate(used.tolist()):
        vector = {i: Fraction(p, q) for i, p, q in (others[number - units] if number >= units else ((number, 1, 1),))}
        sizes.append(max(map(abs, vector.values())))
        vectors[list(vector), column] = [value / sizes[-1] for value in vector.values()]
    return Ball.rounded(vectors), columns, sizes
