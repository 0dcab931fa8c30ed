"""Branching on the n numbers y instead of on the parameters, for errors too wide for narrowing.

With x = z + y and g = (z - y) / weight, e . x + sum_i s_i t_i is a concave quadratic in y plus a convex one in z. At
each point of the box, e . x is the greatest of the first plus the least of the second. So `greatest`, at the corners
of a cell of y and with any z at each, bounds e . x at all points whose own y is in the cell, once the most by which the
concave part can rise between the corners is added.
"""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats, Indices
from pps.strategies.rows.descent import descend, new_saddle
from pps.strategies.rows.kernels import greatest
from pps.strategies.rows.narrowing import Ball, linear
from pps.strategies.rows.patch import Patch
from pps.strategies.rows.rounding import UNIT, up

_BALANCE = 0.7  # any weight is sound; this share of the ratio of the radii measured best
_FAR = 0.5  # bulges. Less spares corners and keeps more cells; from 0.3 to 0.6 is best at 10,000 rows by 6
_MANY_ROWS = 200  # from which a corner costs far more to work out than to look up
_MOST_KNOWN = 60_000  # corners of one bound, about 20 MB

Known = dict[bytes, bytes]  # z and the value, by y


class Cells(NamedTuple):
    """Boxes of y. Bit j of a corner's place in `corners[cell]` says at which end of axis j it is."""

    weight: float
    corners: Indices
    ys: Floats
    zs: Floats
    values: Floats

    def only(self, chosen: Indices) -> "Cells":
        corners, used = self.corners[chosen], np.zeros(len(self.ys), dtype=bool)
        used[corners] = True
        points = self.ys[used], self.zs[used], self.values[used]
        return Cells(self.weight, (np.cumsum(used) - 1)[corners], *points)

    def pair(self, corner: int) -> Floats:
        y, z = self.ys[corner], self.zs[corner]
        return np.array([[*(z - y) / self.weight, 0.0], [*(z + y), 1.0]])

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self.corners, self.ys, self.zs, self.values))


def _values(patch: Patch, e: Floats, weight: float, ys: Floats, zs: Floats, goal: float) -> Floats:
    """Improves zs in place."""
    values = np.empty(len(ys))
    descend(linear(patch, e), new_saddle(weight, patch.inverse), ys, zs, values, goal)
    return values


def _recalled(
    known: Known, patch: Patch, e: Floats, weight: float, ys: Floats, zs: Floats, goal: float
) -> tuple[Floats, Floats]:
    """`_values` and the better zs, but for the corners that other cells of this patch have had."""
    keys = _as_bytes(ys)
    new = [k for k, key in enumerate(keys) if key not in known]
    better = zs[new]
    values = _values(patch, e, weight, ys[new], better, goal)
    known.update(zip([keys[k] for k in new], _as_bytes(np.column_stack([better, values])), strict=True))
    found = np.frombuffer(b"".join(map(known.__getitem__, keys))).reshape(len(ys), -1)
    if len(known) > _MOST_KNOWN:
        known.clear()
    return found[:, -1], found[:, :-1]


def _as_bytes(rows: Floats) -> list[bytes]:
    return [row.tobytes() for row in rows]


def first_cell(patch: Patch, ball: Ball, pair: Floats, goal: float) -> Cells:
    """One cell that holds the y of every pair in the ball. z starts as that of the given pair."""
    n, (g, x), (g_radius, x_radius) = ball.rhs.shape[1], ball.centre[:, :-1], ball.radius[:, :-1]
    weight = float(np.clip(_BALANCE * x_radius.sum() / g_radius.sum(), 1e-30, 1e30))
    radius = up(x_radius + weight * g_radius + 4 * UNIT * (np.abs(x) + weight * np.abs(g)))
    ends = 2.0 * (np.arange(2**n)[:, None] >> np.arange(n) & 1) - 1.0
    ys = 0.5 * (x - weight * g + ends * radius)
    zs = np.tile(0.5 * (pair[1, :n] + weight * pair[0, :n]), (len(ys), 1))
    values = _values(patch, ball.rhs[0], weight, ys, zs, goal)
    return Cells(weight, np.arange(len(ys))[None], ys, zs, values)


def revalued(cells: Cells, patch: Patch, e: Floats, goal: float) -> Cells:
    """For a part of the patch that the values were for."""
    zs = cells.zs.copy()
    values = np.minimum(cells.values, _values(patch, e, cells.weight, cells.ys, zs, goal))
    return cells._replace(zs=zs, values=values)


def bulges(cells: Cells, patch: Patch) -> Floats:
    """For each cell and axis, N_jj r_j^2 / weight: the most that the concave part rises above a chord."""
    widths = cells.ys[cells.corners[:, -1]] - cells.ys[cells.corners[:, 0]]
    return up(widths * widths * (patch.diagonal / (4 * cells.weight)), patch.z.size)


def upper_bounds(cells: Cells, bulge: Floats) -> Floats:
    """For each cell. Axis by axis, two ends give way to the top of the parabola with that bulge between them."""
    values = cells.values[cells.corners]
    size = np.abs(values).max(axis=1) + bulge.sum(axis=1)
    for c in bulge.T[:, :, None]:
        left, right = values[:, ::2], values[:, 1::2]
        values = np.maximum(left, right) + np.maximum(c - np.abs(left - right) / 4, 0.0) ** 2 / c
    return values[:, 0] + 8 * (bulge.shape[1] + 1) * UNIT * size


def _chord(cells: Cells, lower: Indices, upper: Indices, places: Floats, axis: int) -> Floats:
    """At or above the chord between two corners, at these places on the axis. The bulge has its rounding to spare."""
    left, right, ends = cells.values[lower], cells.values[upper], cells.ys[:, axis]
    share = (places - ends[lower]) / (ends[upper] - ends[lower])
    return left + share * (right - left) + 16 * UNIT * (np.abs(left) + np.abs(right))


def halved(cells: Cells, axis: int, patch: Patch, e: Floats, goal: float, known: Known | None = None) -> Cells:
    """Each cell cut in two across the axis. All have one size, so an edge is known by its lower end."""
    corners = cells.corners.reshape(len(cells.corners), -1, 2, 2**axis)
    lower, upper = corners[:, :, 0], corners[:, :, 1]
    partner = np.full(len(cells.ys), -1)
    partner[lower] = upper
    starts = np.flatnonzero(partner >= 0)
    middle = (len(cells.ys) - 1 + np.cumsum(partner >= 0))[lower]
    ys, zs = (0.5 * (points[starts] + points[partner[starts]]) for points in (cells.ys, cells.zs))
    if len(patch.index) < _MANY_ROWS:
        values = _values(patch, e, cells.weight, ys, zs, goal)
    else:  # a corner far below the goal makes do with the parabola over its edge
        bulge = bulges(cells, patch).max(axis=0)
        values = _chord(cells, starts, partner[starts], ys[:, axis], axis) + bulge[axis]
        high = np.flatnonzero(~(values < goal - _FAR * bulge.sum()))
        if len(high):
            values[high], zs[high] = _recalled(
                {} if known is None else known, patch, e, cells.weight, ys[high], zs[high], goal
            )
    children = np.stack([np.stack([lower, middle], axis=2), np.stack([middle, upper], axis=2)], axis=1)
    ys, zs, values = map(np.concatenate, ((cells.ys, ys), (cells.zs, zs), (cells.values, values)))
    return cells._replace(corners=children.reshape(2 * len(corners), -1), ys=ys, zs=zs, values=values)


def best_point(patch: Patch, e: Floats, pair: Floats) -> Floats:
    """Where `greatest` is reached."""
    rows = linear(patch, e)
    greatest(rows, pair, True)
    return patch.point(rows.shares)


def wavering(cells: Cells, corner: int, patch: Patch, e: Floats) -> Floats:
    """For each parameter, about what it adds to the gap at a corner: by jumping as z moves, or by its curve."""
    pair = cells.pair(corner)
    offsets = best_point(patch, e, pair)
    gram, blend = patch.gram_at(offsets), pair[0] + pair[1] / cells.weight
    step = np.append(-0.5 * cells.weight * np.linalg.solve(gram[:-1, :-1], e + gram[:-1] @ blend), 0.0)
    jump = np.outer([1 / cells.weight, 1.0], step)
    change = sum(np.abs(best_point(patch, e, pair + length * jump) - offsets) for length in (0.03, 0.2, 1.0)) / 3
    slopes = np.abs(step @ patch.slope) * np.abs(blend @ patch.z) + np.abs(blend @ patch.slope) * np.abs(step @ patch.z)
    curve = (np.abs(pair) @ patch.slope_radius * (np.abs(pair[::-1]) @ patch.magnitude)).sum(axis=1)
    if len(patch.curve):  # only an offset inside its range loses anything, and that to the third order
        curve *= (patch.lo < offsets) & (offsets < patch.hi)
    return (change + 1e-3 * patch.radius) * slopes + curve * patch.radius
