"""The greatest value of e . x + sum_i s_i t_i over a patch, for a given pair.

As a row's parameters vary, (s, t) fills a zonogon. The product has no maximum inside, so a walk along the edges finds
it. A row of a polynomial fit is bounded as a polynomial. All sums here are plain floating point, under the a priori bound `noise`.
"""

import math
from typing import NamedTuple

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.rounding import UNIT
from gauss.family import Floats

BLOCK = 256  # rows that are treated together, in the first cache
_S, _T, _OFF_S, _OFF_T, _BEST, _PLACE, _EDGES = range(7)


class Linear(NamedTuple):
    """A patch, with room to work. `shares` gets the best point: each u as middle + share * radius."""

    z: Floats
    radius: Floats
    slope: Floats
    curve: Floats  # the higher Taylor coefficients in slot 0, if the other slots move only t; else there are none
    fixed: Floats
    noise: Floats
    e: Floats
    shares: Floats
    lines: Floats
    order: Floats


def room(slots: int, rows: int) -> tuple[Floats, Floats, Floats]:
    return np.empty((slots, rows)), np.empty((_EDGES + 2 * slots, BLOCK)), np.empty((slots, 5))


@subkernel
def _sort_edges(p: Linear, pair: Floats, i: int) -> None:
    """Into `order`, by rising dt/ds: that ratio, ds >= 0, dt, the slot, and the sign of du.

    The order is exact for edges that are off by the one rounding of the ratio.
    """
    order = p.order
    for slot in range(len(order)):
        ds, dt = 0.0, 0.0
        for c in range(pair.shape[1]):
            ds += p.slope[slot, c, i] * pair[0, c]
            dt += p.slope[slot, c, i] * pair[1, c]
        sign = -1.0 if ds < 0.0 or (ds == 0.0 and dt < 0.0) else 1.0
        ratio, r = dt / ds if ds != 0.0 else math.inf, slot
        while r > 0 and order[r - 1, 0] > ratio:
            for field in range(5):
                order[r, field] = order[r - 1, field]
            r -= 1
        order[r, 0], order[r, 1], order[r, 2], order[r, 3], order[r, 4] = ratio, sign * ds, sign * dt, slot, sign


@subkernel
def _lay_out(p: Linear, pair: Floats, first: int, count: int) -> None:
    """The centres and the half edges of a block's zonogons."""
    s, t = p.lines[_S], p.lines[_T]
    for i in range(count):
        s[i], t[i] = 0.0, 0.0
    for c in range(pair.shape[1]):
        z, g, x = p.z[c, first:], pair[0, c], pair[1, c]
        for i in range(count):
            s[i] += g * z[i]
            t[i] += x * z[i]
    run = count if p.slope.shape[2] == 1 else 1  # rows that share their directions
    for start in range(0, count, run):
        _sort_edges(p, pair, min(first + start, p.slope.shape[2] - 1))
        for r in range(len(p.order)):
            ds, dt, radius = p.order[r, 1], p.order[r, 2], p.radius[int(p.order[r, 3]), first + start :]
            a, b = p.lines[_EDGES + 2 * r, start:], p.lines[_EDGES + 2 * r + 1, start:]
            for i in range(run):
                a[i], b[i] = ds * radius[i], dt * radius[i]


@subkernel
def _walk(lines: Floats, slots: int, count: int) -> None:
    """The best product of each row. Its place is ±(4 r + 2 + share) for a point on edge r, or on the opposite one."""
    s, t, off_s, off_t, best, place = lines[_S], lines[_T], lines[_OFF_S], lines[_OFF_T], lines[_BEST], lines[_PLACE]
    for i in range(count):
        off_s[i], off_t[i], best[i] = 0.0, 0.0, -math.inf if slots else s[i] * t[i]
    for r in range(slots):
        a, b = lines[_EDGES + 2 * r], lines[_EDGES + 2 * r + 1]
        for i in range(count):
            off_s[i] -= a[i]
            off_t[i] -= b[i]
    for edge in range(2 * slots):
        r, side = edge // 2, 1.0 - 2.0 * (edge % 2)
        a, b = lines[_EDGES + 2 * r], lines[_EDGES + 2 * r + 1]
        for i in range(count):
            s0, t0 = s[i] + side * (off_s[i] + a[i]), t[i] + side * (off_t[i] + b[i])
            rise, bend = side * (s0 * b[i] + t0 * a[i]), a[i] * b[i]
            share = math.copysign(1.0, rise) if abs(rise) >= -2.0 * bend else rise / (-2.0 * bend)
            value = s0 * t0 + share * (rise + share * bend)
            place[i] = side * (4.0 * r + 2.0 + share) if value > best[i] else place[i]
            best[i] = value if value > best[i] else best[i]
        for i in range(count if side < 0.0 else 0):
            off_s[i] += 2.0 * a[i]
            off_t[i] += 2.0 * b[i]


@subkernel
def _take_shares(p: Linear, pair: Floats, first: int, count: int) -> None:
    run = count if p.slope.shape[2] == 1 else 1
    for start in range(0, count, run):
        _sort_edges(p, pair, min(first + start, p.slope.shape[2] - 1))
        for r in range(len(p.order)):
            shares, sign = p.shares[int(p.order[r, 3]), first + start :], p.order[r, 4]
            place = p.lines[_PLACE, start:]
            for i in range(run):
                shares[i] = math.copysign(1.0, place[i]) * sign * max(-1.0, min(1.0, abs(place[i]) - 4.0 * r - 2.0))


@subkernel
def _curved_row(p: Linear, pair: Floats, i: int) -> float:
    """At or above s(u) (t(u) ± reach), for |u| <= 1. It fills in the row's shares.

    That polynomial is at most even + odd u + bend (1 - u^2), because u^k is within (k // 2)(1 - u^2) of its chord.
    """
    degree, last, scale = len(p.curve) + 1, pair.shape[1] - 1, 1.0
    s, t = p.lines[_S], p.lines[_T]
    for d in range(degree + 1):
        s[d], t[d] = 0.0, 0.0
        for c in range(last + 1):
            entry = p.z[c, i] if d == 0 else p.slope[0, c, i] if d == 1 else p.curve[d - 2, c, i]
            s[d] += entry * pair[0, c]
            t[d] += entry * pair[1, c]
        s[d], t[d], scale = s[d] * scale, t[d] * scale, scale * p.radius[0, i]
    best, reach, middle = -math.inf, 0.0, t[0]
    for slot in range(1, len(p.radius)):
        reach += abs(p.slope[slot, last, i]) * p.radius[slot, i]
    for side in (-1.0, 1.0):
        t[0], even, odd, second, rest = middle + side * reach, 0.0, 0.0, 0.0, 0.0
        for k in range(2 * degree + 1):
            term = 0.0
            for d in range(max(0, k - degree), min(k, degree) + 1):
                term += s[d] * t[k - d]
            even, odd = (even, odd + term) if k % 2 else (even + term, odd)
            second, rest = term if k == 2 else second, rest + (k // 2) * abs(term) if k > 2 else rest
        bend = rest * (1.0 + 1e-12) - second
        share = math.copysign(1.0, odd) if abs(odd) >= 2.0 * bend else odd / (2.0 * bend)
        value = even + odd * share + bend * (1.0 - share * share)
        if value > best:
            best, p.shares[0, i] = value, share
            for slot in range(1, len(p.radius)):
                p.shares[slot, i] = side * math.copysign(1.0, p.slope[slot, last, i])
    return best


@lean_kernel
def greatest(p: Linear, pair: Floats, locate: bool) -> float:
    """At or above e . x + sum_i s_i t_i, everywhere in the patch. With `locate`, it fills in `shares`."""
    total, error, rows = 0.0, 0.0, p.z.shape[1]
    for i in range(rows if len(p.curve) else 0):
        total += _curved_row(p, pair, i)
    for first in range(0, 0 if len(p.curve) else rows, BLOCK):
        count = min(BLOCK, rows - first)
        _lay_out(p, pair, first, count)
        _walk(p.lines, len(p.order), count)
        for i in range(count):
            total += p.lines[_BEST, i]
        if locate:
            _take_shares(p, pair, first, count)
    linear, size = 0.0, 0.0
    for j in range(len(p.e)):
        linear += p.e[j] * pair[1, j]
        size += abs(p.e[j] * pair[1, j])
        for c in range(pair.shape[1]):
            total += pair[0, j] * p.fixed[j, c] * pair[1, c]
            error += abs(pair[0, j] * p.noise[j, c] * pair[1, c])
    return linear + total + (error + 2.0 * (len(p.e) + 8) * UNIT * size) * (1.0 + 1e-6)
