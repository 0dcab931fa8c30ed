"""The joint range D of two forms, and the extremes of a function over it.

D is the zonogon of the two affine forms, cut by the box of their intervals. The coordinates are u and v, in which that
box is [-1, 1]^2. The outline of D is computed in plain floating point, with a bound eta on its error: each point of D
is wound round by the outline, or lies within eta of it in each coordinate.
"""

import math

import numpy as np
from numpy.typing import NDArray

from affine.kernels.compiler import subkernel
from affine.kernels.forms import CENTRE, END, ERROR, FIRST, Form
from affine.kernels.intervals import Pair
from affine.kernels.rounding import INF, UNIT

Points = NDArray[np.float64]  # one point in each row
Scratch = NDArray[np.float64]  # two arrays of points

# (a0, a1, a2, b0, b1, rho) for g(u, v) = (a0 + a1 u + a2 v) (b0 + b1 v) / (1 + rho v)
Surface = tuple[float, float, float, float, float, float]


def scratch_for(shared: int) -> Scratch:
    """Room for the outline of two forms with up to so many symbols in common."""
    return np.empty((2, 2 * shared + 16, 2))


@subkernel
def _generators(x: Form, y: Form, rx: float, ry: float, out: Points) -> int:
    """Writes the zonogon's generators as (t, length), for length * (1 - |t|, t). Those along an axis are summed."""
    i = j = FIRST
    x_end, y_end = int(x[END]), int(y[END])
    x_only, y_only, count = x[ERROR], y[ERROR], 2
    while i < x_end or j < y_end:
        s, t = x[i] if i < x_end else INF, y[j] if j < y_end else INF
        if s < t:
            x_only += abs(x[i + 1])
        elif t < s:
            y_only += abs(y[j + 1])
        else:
            du, dv = x[i + 1] / rx, y[j + 1] / ry
            length = abs(du) + abs(dv)
            out[count, 0], out[count, 1] = (dv if du > 0.0 else -dv) / length if length else 0.0, length
            count += 1
        i, j = i + 2 * (s <= t), j + 2 * (t <= s)
    out[0, 0], out[0, 1], out[1, 0], out[1, 1] = 0.0, x_only / rx, 1.0, y_only / ry
    return count


@subkernel
def _sort(rows: Points, count: int) -> None:
    """Shell's sort, by the first column."""
    gap = count
    while gap > 1:
        gap = gap // 3 | 1 if gap > 12 else 1
        for i in range(gap, count):
            key, value, j = rows[i, 0], rows[i, 1], i
            while j >= gap and rows[j - gap, 0] > key:
                rows[j, 0], rows[j, 1] = rows[j - gap, 0], rows[j - gap, 1]
                j -= gap
            rows[j, 0], rows[j, 1] = key, value


@subkernel
def _clip_and_turn(points: Points, count: int, limit: float, out: Points) -> int:
    """The part of an outline with u <= limit (Sutherland and Hodgman), turned by a right angle. 0 if out of room."""
    k = 0
    for i in range(count):
        before = i - 1 if i else count - 1
        p, q, u, v = points[before, 0], points[before, 1], points[i, 0], points[i, 1]
        if k + 2 > len(out):
            return 0
        if (p > limit) != (u > limit):
            out[k, 0], out[k, 1] = q + (limit - p) / (u - p) * (v - q), -limit
            k += 1
        if u <= limit:
            out[k, 0], out[k, 1] = v, -u
            k += 1
    return k


@subkernel
def outline(x: Form, y: Form, x_frame: Pair, y_frame: Pair, scratch: Scratch) -> tuple[int, float]:
    """Writes the outline of D to scratch[0], and returns its number of vertices and eta.

    A frame is the centre and the radius of an interval. No vertices means that nothing better than the box is known.
    """
    points, other = scratch[0], scratch[1]
    count = _generators(x, y, x_frame[1], y_frame[1], other)
    u, v = (x[CENTRE] - x_frame[0]) / x_frame[1], (y[CENTRE] - y_frame[0]) / y_frame[1]
    size = 1.0 + abs(u) + abs(v)
    for i in range(count):
        t, length = other[i, 0], other[i, 1]
        u, v, size = u - length * (1.0 - abs(t)), v - length * t, size + length
    # The pairs (t, length) are exactly the generators of a zonogon next to the true one, so sorting them is exact.
    # With m symbols in all, a vertex meets under 6 m + 70 roundings, clipping included, each at most UNIT * size.
    eta = 4.0 * (x[END] + y[END] + 10.0) * UNIT * size
    if count == 2 or not eta < 2.0**-12:
        return 0, 0.0
    _sort(other, count)
    reach = 0.0
    for i in range(2 * count):
        points[i, 0], points[i, 1] = u, v
        reach = max(reach, max(abs(u), abs(v)))
        t, step = (other[i, 0], 2.0 * other[i, 1]) if i < count else (other[i - count, 0], -2.0 * other[i - count, 1])
        u, v = u + step * (1.0 - abs(t)), v + step * t
    count *= 2
    if reach > 1.0 + eta:  # past the box by eta, so that no point is cut off which stands in for one of D
        for side in range(4):
            count = _clip_and_turn(scratch[side & 1], count, 1.0 + eta, scratch[1 - (side & 1)])
    return count, eta


@subkernel
def _evaluate(g: Surface, u: float, v: float) -> tuple[float, float, float]:
    """g and its two partial derivatives."""
    a0, a1, a2, b0, b1, rho = g
    w, r = a0 + a1 * u + a2 * v, 1.0 / (1.0 + rho * v)
    s = (b0 + b1 * v) * r
    return w * s, a1 * s, a2 * s + w * (b1 - rho * s) * r


@subkernel
def extremes(g: Surface, points: Points, count: int, eta: float) -> Pair:
    """Bounds on g over D, from its outline. Each coefficient of g may be off by three roundings.

    g is linear in u, so its extremes lie on the outline. Along an edge it is convex or concave, so it lies between its
    chord and any tangent. The tangent is taken where it is level, and how well that place is found does not matter.
    """
    a0, a1, a2, b0, b1, rho = g
    a, b, mu = abs(a0) + abs(a1) + abs(a2), abs(b0) + abs(b1), 1.0 - abs(rho) * (1.0 + 4.0 * eta)
    if not (count and 2.0**-450 < a < 2.0**450 and 2.0**-450 < b < 2.0**450 and mu > 2.0**-20):
        return -INF, INF  # within these limits nothing overflows, and underflow is far below the slack
    p, q = points[count - 1, 0], points[count - 1, 1]
    lo, gp, gq = _evaluate(g, p, q)
    hi = lo
    for i in range(count):
        u, v = points[i, 0], points[i, 1]
        value, gu, gv = _evaluate(g, u, v)
        lo, hi = min(lo, value), max(hi, value)
        du, dv = u - p, v - q
        first, last = gp * du + gq * dv, gu * du + gv * dv
        if (first < 0.0) != (last < 0.0):
            # The slope along the edge is linear in 1 / y^2, where y = 1 + rho v.
            theta, y0, y1 = first / (first - last), 1.0 + rho * q, 1.0 + rho * v
            square = 1.0 / ((1.0 - theta) * y1 * y1 + theta * y0 * y0)
            t = min(theta * square * y0 * (y0 + y1) / (1.0 + y1 * math.sqrt(square)), 1.0)
            value, gp, gq = _evaluate(g, p + t * du, q + t * dv)
            tilt = abs(gp * du + gq * dv)
            lo, hi = min(lo, value - tilt), max(hi, value + tilt)
        p, q, gp, gq = u, v, gu, gv
    # With 1 + rho v >= mu, |g_u| + |g_v| is at most 1.01 * steepest. A value is off by under 30 UNIT a b / mu^2, and a
    # slope along an edge by under 200 UNIT steepest / mu.
    steepest = ((abs(a1) + abs(a2)) * b + a * abs(b1) + a * b * abs(rho)) / (mu * mu)
    slack = 40.0 * UNIT * a * b / (mu * mu) + steepest * (2.0 * eta + 256.0 * UNIT / mu)
    return lo - slack, hi + slack
