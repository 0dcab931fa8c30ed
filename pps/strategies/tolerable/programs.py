"""The polytope as linear programs in floating point, and the exact inequalities that their duals stand for."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, hstack

from gauss.exact.family import Floats
from gauss.rounded.balls import Ball, above
from gauss.rounded.scaling import exponent
from pps.strategies.tolerable.polytope import Row, Vector, times

_OPTIONS = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_SHORT = 10**6  # the largest denominator that is tried in place of a float

Direction = tuple[tuple[int, Fraction], ...]  # a vector whose largest entry is one


class Solution(NamedTuple):
    x: list[Fraction]
    sides: Floats  # the duals of the upper and the lower limit of each row
    signs: Floats  # of each direction: between -1 and 1, and the sign of its product with x where that is not zero


class Programs:
    """The rows and the unknowns are scaled by powers of two, and `rows` has the result: x = units * its x.

    The programs' variables are x, and a t_d >= |d'x| for each direction d of the vectors v.
    """

    def __init__(self, rows: list[Row], n: int) -> None:
        self.n = n
        self.rows, self.row_units, self.units = _balanced(rows, n)
        self._numbers: dict[Direction, int] = {}
        self._multiples = [{k: self._enter(v) for k, v in row.v.items()} for row in self.rows]
        listed = []
        for i, row in enumerate(self.rows):
            for side, sign in enumerate((1, -1)):
                listed += [(2 * i + side, j, sign * float(value)) for j, value in row.a.items()]
                listed += [(2 * i + side, n + d, abs(float(size))) for d, size in self._multiples[i].values()]
        for direction, d in self._numbers.items():
            for side, sign in enumerate((1, -1), 2 * (len(rows) + d)):
                listed += [(side, n + d, -1.0), *((side, j, sign * float(value)) for j, value in direction)]
        i, j, values = np.array(listed).reshape(-1, 3).T
        shape = 2 * (len(rows) + len(self._numbers)), n + len(self._numbers)
        self._matrix = csr_array((values, (i.astype(int), j.astype(int))), shape=shape)
        self._limits = np.zeros(shape[0])
        self._limits[: 2 * len(rows)] = [float(row.r + sign * row.c) for row in self.rows for sign in (1, -1)]

    def _enter(self, v: Vector) -> tuple[int, Fraction]:
        """The number of its direction, and the multiple of that which it is."""
        size = max((v[j] for j in sorted(v)), key=abs)
        direction = tuple((j, v[j] / size) for j in sorted(v))
        return self._numbers.setdefault(direction, len(self._numbers)), size

    def least(self, weights: dict[int, float], seconds: float) -> Solution | None:
        """Of the sum of weights[j] * x_j."""
        costs = np.zeros(self._matrix.shape[1])
        costs[list(weights)] = list(weights.values())
        return self._solve(costs, self._matrix, seconds)

    def most_room(self, weights: Floats, seconds: float) -> Solution | None:
        """The x with the largest s for which each row has the room s * weight."""
        column = np.zeros((len(self._limits), 1))
        column[: 2 * len(weights), 0] = np.repeat(weights, 2)
        matrix = hstack([self._matrix, csr_array(column)])
        return self._solve(-np.eye(1, matrix.shape[1], matrix.shape[1] - 1)[0], matrix, seconds)

    def _solve(self, costs: Floats, matrix: Any, seconds: float) -> Solution | None:
        options = _OPTIONS | {"time_limit": min(seconds, 1e9)}
        found = linprog(costs, matrix, self._limits, bounds=(None, None), options=options)
        if not found.success:
            return None
        duals = np.maximum(-found.ineqlin.marginals, 0.0).reshape(-1, 2)
        up, down = duals[len(self.rows) :].T
        signs = np.clip((up - down) / np.maximum(up + down, 1e-300), -1, 1)
        return Solution(list(map(Fraction, found.x[: self.n].tolist())), duals[: len(self.rows)], signs)

    def implied(self, solution: Solution, short: bool) -> tuple[list[Fraction], Fraction]:
        """A g and an h with g'x <= h on the whole polytope, whatever the duals are. They are made `short` fractions.

        It is a sum of multiples y >= 0 of ±(a'x - c) + sum_k s_k v_k'x <= r, with each s_k between -1 and 1.
        """
        exact = shortened if short else Fraction
        signs = list(map(exact, solution.signs.tolist()))
        h, terms = Fraction(0), []
        for i in np.flatnonzero(solution.sides.any(axis=1)).tolist():
            row, (up, down) = self.rows[i], map(exact, solution.sides[i].tolist())
            h += (up + down) * row.r + (up - down) * row.c
            unit, (a, *vectors) = row.whole
            terms.append(((up - down) / unit, a))
            y = (up + down) / unit
            for (d, size), v in zip(self._multiples[i].values(), vectors, strict=True):
                terms.append((y * signs[d] if size > 0 else -y * signs[d], v))
        unit = math.lcm(*{weight.denominator for weight, _ in terms})
        g = [0] * self.n
        for weight, vector in terms:
            multiple = times(unit, weight)
            for j, value in vector.items():
                g[j] += multiple * value
        return [Fraction(value, unit) for value in g], h

    def normals(self) -> list[tuple[Vector, Fraction]]:
        """Vectors g, each with an h for which |g'x| <= h on the polytope. It is unbounded where they all vanish."""
        limits: dict[int, Fraction] = {}
        for row, multiples in zip(self.rows, self._multiples, strict=True):
            for d, size in multiples.values():
                limits[d] = min(row.r / abs(size), limits.get(d, row.r / abs(size)))
        directions = [(dict(direction), limits[d]) for direction, d in self._numbers.items()]
        return [(row.a, row.r + abs(row.c)) for row in self.rows] + directions

    @np.errstate(all="ignore")
    def radius(self) -> float:
        """At or above each |x_j| on the polytope; infinite if that is not proved.

        With |G x| <= h and any R: x = R G x + (I - R G) x.
        """
        normals = self.normals()
        G = np.zeros((len(normals), self.n))
        for i, (vector, _) in enumerate(normals):
            G[i, list(vector)] = list(map(float, vector.values()))
        h = np.array([float(limit) if limit < 10**100 else np.inf for _, limit in normals])
        R = np.linalg.pinv(G * np.isfinite(h)[:, None]) * np.isfinite(h)
        contraction = above((R @ Ball.rounded(G) - np.eye(self.n)).size.sum(axis=1).max(), self.n)
        reach = above((np.abs(R) @ above(np.where(np.isfinite(h), h, 0.0))).max(), len(h))
        return float(above(2 * reach)) if contraction <= 0.5 else np.inf


def shortened(value: float | Fraction) -> Fraction:
    return Fraction(value).limit_denominator(_SHORT)


def _balanced(rows: list[Row], n: int) -> tuple[list[Row], list[Fraction], list[Fraction]]:
    """The rows, each over a unit that brings its b near one, in unknowns whose largest coefficients are near one."""
    entries = [[item for v in (row.a, *row.v.values()) for item in v.items()] for row in rows]
    sizes = [exponent(abs(row.c) + row.r) if row.c or row.r else None for row in rows]
    columns: dict[int, int] = {}
    for size, items in zip(sizes, entries, strict=True):
        if size is None:
            continue
        for j, value in items:
            columns[j] = max(exponent(value) - size, columns.get(j, exponent(value) - size))
    units = [Fraction(2) ** -columns.get(j, 0) for j in range(n)]
    row_units = [
        Fraction(2) ** (max((exponent(value * units[j]) for j, value in items), default=0) if size is None else size)
        for size, items in zip(sizes, entries, strict=True)
    ]

    def scaled(row: Row, unit: Fraction) -> Row:
        a, *v = ({j: value * units[j] / unit for j, value in each.items()} for each in (row.a, *row.v.values()))
        shares = {k: value / unit for k, value in row.shares.items()}
        return Row(a, dict(zip(row.v, v, strict=True)), row.c / unit, row.r / unit, shares)

    return list(map(scaled, rows, row_units)), row_units, units
