"""Looks for parameter values at which A lacks full rank. Floating point proposes, and rationals decide.

Each look raises BudgetSpentError when the current budget runs out, and NoBoundError at an entry too large to hold.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from affine.clock import loading
from gauss.common.budget import check, checked, current
from gauss.exact.family import Family, Floats
from gauss.exact.members import instance_bounds, rational_matrix
from pps.least_squares.rational import Vector, null_space
from pps.strategies.rows.patch import combine
from pps.strategies.rows.rows import Rows

_SIGN_ROUNDS = 3
_STARTS = 12  # of the search among tied parameters
_MOST_TIED = 400  # parameters


def middle_of(family: Family) -> Vector:
    ranges = zip(family.lo.tolist(), family.hi.tolist(), strict=True)
    return [(Fraction(lo) + Fraction(hi)) / 2 for lo, hi in checked(ranges)]


def dependence(family: Family, values: Sequence[Fraction]) -> Vector | None:
    """A vector that A takes to zero at these values. None if there is none, or an entry is irrational."""
    if (matrix := rational_matrix(family, values)) is None:
        return None
    return next(iter(null_space(matrix, family.shape[1]).values()), None)


class _Exact:
    """A v = 0 as equations in the parameters that enter only linearly. The others stay at their middles."""

    def __init__(self, family: Family) -> None:
        self.family, self.middle, n = family, middle_of(family), family.shape[1]
        self.radius = [middle - Fraction(lo) for middle, lo in zip(self.middle, family.lo.tolist(), strict=True)]
        self.matrix = instance_bounds(family, self.middle)[0][:, :n]
        self.terms: list[list[tuple[int, int, Fraction]]] = [[] for _ in self.matrix]
        for k, i, j, coefficient in checked(zip(*(part.tolist() for part in family.terms), strict=True)):
            if j < n and k < len(self.middle) and self.radius[k]:
                self.terms[i].append((k, j, Fraction(coefficient) * self.radius[k]))
        self.basis = null_space((row for row, terms in zip(self.matrix, self.terms, strict=True) if not terms), n)

    def roundings(self, v: Floats, units: Sequence[Fraction]) -> Iterator[Vector]:
        """Vectors near v times the units, simplest first, which the rows without parameters take to zero."""
        top = int(np.abs(v).argmax())
        near = {
            j: Fraction(v[j] / v[top]) * units[j] / units[top] * (abs(v[j]) > 1e-11 * abs(v[top])) for j in self.basis
        }
        for largest in (10**2, 10**5, 10**60):
            weights = [(near[j].limit_denominator(largest), vector) for j, vector in self.basis.items()]
            if any(weight for weight, _ in weights):
                yield [sum((w * vector[j] for w, vector in weights), Fraction(0)) for j in range(len(v))]

    def equations(self, v: Vector) -> Iterator[tuple[Fraction, dict[int, Fraction]]]:
        """For each row, a . v at the middle, and its slope by each parameter's position between -1 and 1."""
        for row, terms in zip(self.matrix, self.terms, strict=True):
            check()
            slopes: dict[int, Fraction] = {}
            for k, j, coefficient in terms:
                slopes[k] = slopes.get(k, 0) + coefficient * v[j]
            yield sum((a * b for a, b in zip(row, v, strict=True)), Fraction(0)), slopes

    def confirmed(self, positions: dict[int, Fraction]) -> Vector | None:
        if any(abs(position) > 1 for position in positions.values()):
            return None
        values = [middle + self.radius[k] * positions.get(k, 0) for k, middle in enumerate(self.middle)]
        return values if dependence(self.family, values) else None

    def row_by_row(self, v: Vector) -> Vector | None:
        """Where no parameter shows in two rows: each in turn goes as far as it needs to, or can."""
        positions = {}
        for value, slopes in self.equations(v):
            for k, slope in slopes.items():
                if slope:
                    positions[k] = max(Fraction(-1), min(Fraction(1), -value / slope))
                    value += slope * positions[k]
            if value:
                return None
        return self.confirmed(positions)

    def corrected(self, v: Vector, guess: Floats) -> Vector | None:
        """The guessed positions, with as few as needed changed, and those the farthest from their ends."""
        order = np.argsort(np.abs(guess)).tolist()
        start = [Fraction(position).limit_denominator(10**5) for position in guess.tolist()]
        rows = [
            [*(slopes.get(k, Fraction(0)) for k in order), value + sum(s * start[k] for k, s in slopes.items())]
            for value, slopes in self.equations(v)
        ]
        change = null_space(rows, len(order) + 1).get(len(order))
        return change and self.confirmed({k: start[k] + step for k, step in zip(order, change, strict=False)})


def _widest_margin(rows: Rows, signs: Floats) -> tuple[float, Floats]:
    """The v that leaves the most room in |a . v| <= sum of reach * sign * (da/du . v), for all rows at once."""
    with loading():
        from scipy.optimize import linprog

    n, slope = len(rows.shifts), rows.taylor[0, :, :-1]
    a, reach = rows.centre[:n].T, combine(slope, rows.reach * signs).T
    size = np.linalg.norm(reach, axis=1, keepdims=True)
    scale = np.where(size > 0, size, np.linalg.norm(a, axis=1, keepdims=True) + 1e-300)
    upper = np.vstack([np.hstack([side * a - reach, size]) / scale for side in (1, -1)])
    total = [[*(reach / scale).mean(axis=0), 0.0]]
    options = {"time_limit": min(max(current().left, 0.01), 1e6)}
    found = linprog([0.0] * n + [-1.0], upper, np.zeros(len(upper)), total, [1.0], (None, None), options=options)
    return (found.x[n], found.x[:n]) if found.status == 0 else (-np.inf, np.zeros(n))


def among_rows(rows: Rows, starts: Floats, tick: Callable[[], object]) -> Vector | None:
    """For rows that are linear in their parameters. The starts are guesses at v, in the working coordinates.

    `tick` is called between the steps, to report progress.
    """
    exact, tried, slope = None, set(), rows.taylor[0, :, :-1]
    for v in starts:
        for _ in range(_SIGN_ROUNDS):
            signs = np.where(v @ slope < 0, -1.0, 1.0)
            if signs.tobytes() in tried:
                break
            tick()
            check()
            tried |= {signs.tobytes(), (-signs).tobytes()}
            margin, v = _widest_margin(rows, signs)
            if margin > -1e-9:
                exact = exact or _Exact(rows.family)
                for vector in exact.roundings(
                    v @ rows.approx_whitener, [Fraction(2) ** s for s in rows.shifts.tolist()]
                ):
                    if values := exact.row_by_row(vector):
                        return values
    return None


def among_ties(family: Family, tick: Callable[[], object]) -> Vector | None:
    """By local searches for A v = 0 with |v| = 1. `tick` as in `among_rows`."""
    (m, n), count = family.shape, len(family.lo)
    if not 0 < count <= _MOST_TIED:
        return None
    with loading():
        from scipy.optimize import least_squares

    exact, slopes = _Exact(family), np.zeros((m, n, count))
    sizes = list(np.abs(exact.matrix).max(axis=0))
    for _, j, slope in (term for terms in exact.terms for term in terms):
        sizes[j] = max(sizes[j], abs(slope))
    units = [1 / Fraction(size or 1) for size in sizes]
    for i, terms in enumerate(exact.terms):
        for k, j, slope in terms:
            slopes[i, j, k] = slope * units[j]
    middle, random = (exact.matrix * units).astype(float), np.random.default_rng(0)

    def residual(point: Floats) -> Floats:
        return np.append((middle + slopes @ point[n:]) @ point[:n], point[:n] @ point[:n] - 1)

    def jacobian(point: Floats) -> Floats:
        return np.block([[middle + slopes @ point[n:], point[:n] @ slopes], [2 * point[:n], np.zeros(count)]])

    ends = np.append(np.full(n, 2.0), np.ones(count))
    for start in range(_STARTS):
        tick()
        check()
        guess = random.uniform(-1, 1, count) * bool(start)
        point = np.append(np.linalg.svd(middle + slopes @ guess, full_matrices=False)[2][-1], guess)
        found = least_squares(residual, point, jacobian, (-ends, ends), xtol=1e-15, gtol=1e-15, max_nfev=100)
        for vector in exact.roundings(found.x[:n], units) if found.cost < 1e-16 else ():
            if values := exact.corrected(vector, found.x[n:]):
                return values
    return None
