"""The greatest value of e . x + sum_i s_i t_i over a patch, for a given pair.

As a row's parameters vary, (s, t) fills a zonogon. The product has no maximum inside, so a walk along the edges finds
it. A row of a polynomial fit is bounded as a polynomial. All sums here are plain floating point, under the a priori
bound `noise`.
"""

import math
from typing import NamedTuple

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel, summing_subkernel
from affine.kernels.rounding import UNIT
from gauss.exact.family import Floats

BLOCK = 248  # rows that are treated together, in the first cache
# Where each line starts in `state`. Fixed distances show the compiler that they do not overlap, so it vectorises.
_S, _T, _OFF_S, _OFF_T, _BEST, _PLACE, _EVEN, _ODD, _BEND, _TERM, _END = range(0, 11 * BLOCK, BLOCK)
_FLAT = 2.0**-1000  # a bend below this loses no more than underflow does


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
    state: Floats
    lines: Floats
    order: Floats
    start: Floats


def room(slots: int, rows: int, degree: int) -> tuple[Floats, ...]:
    lines = np.empty((2 * max(slots, degree + 1), BLOCK))
    return np.empty((slots, rows)), np.empty(_END), lines, np.empty((slots, 5)), np.empty((2, slots))


@summing_subkernel
def _project(vectors: Floats, first: int, pair: Floats, s: Floats, t: Floats, count: int) -> None:
    """The products of a block of columns with both vectors of the pair."""
    for i in range(count):
        s[i], t[i] = 0.0, 0.0
    singles = pair.shape[1] % 3
    for c in range(singles, pair.shape[1], 3):  # three coordinates to a pass, which saves stores
        z0, z1, z2 = vectors[c, first:], vectors[c + 1, first:], vectors[c + 2, first:]
        g0, g1, g2, x0, x1, x2 = pair[0, c], pair[0, c + 1], pair[0, c + 2], pair[1, c], pair[1, c + 1], pair[1, c + 2]
        for i in range(count):
            a0, a1, a2 = z0[i], z1[i], z2[i]
            s[i] += g0 * a0 + g1 * a1 + g2 * a2
            t[i] += x0 * a0 + x1 * a1 + x2 * a2
    for c in range(singles):
        z, g, x = vectors[c, first:], pair[0, c], pair[1, c]
        for i in range(count):
            s[i] += g * z[i]
            t[i] += x * z[i]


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
    _project(p.z, first, pair, p.state[_S:], p.state[_T:], count)
    run = count if p.slope.shape[2] == 1 else 1  # rows that share their directions
    for start in range(0, count, run):
        _sort_edges(p, pair, min(first + start, p.slope.shape[2] - 1))
        for r in range(len(p.order)):
            ds, dt, radius = p.order[r, 1], p.order[r, 2], p.radius[int(p.order[r, 3]), first + start :]
            a, b = p.lines[2 * r, start:], p.lines[2 * r + 1, start:]
            for i in range(run):
                a[i], b[i] = ds * radius[i], dt * radius[i]


@subkernel
def _either(condition: bool, new: float, old: float) -> float:
    """The sum keeps the compiler from making a masked store of this, which some processors run far slower."""
    return (new if condition else old) + 0.0


@subkernel
def _peak(rise: float, bend: float) -> float:
    """Where rise u - bend u^2 is greatest, for |u| <= 1."""
    end, inside = math.copysign(1.0, rise), rise / (2.0 * bend)
    return end if abs(rise) >= 2.0 * bend else inside


@subkernel
def _walk(v: Floats, lines: Floats, slots: int, count: int) -> None:
    """The best product of each row. Its place is ±(4 r + 2 + share) for a point on edge r, or on the opposite one."""
    for i in range(count):
        v[_OFF_S + i], v[_OFF_T + i], v[_BEST + i] = 0.0, 0.0, -math.inf if slots else v[_S + i] * v[_T + i]
    for r in range(slots):
        a, b = lines[2 * r], lines[2 * r + 1]
        for i in range(count):
            v[_OFF_S + i] -= a[i]
            v[_OFF_T + i] -= b[i]
    for edge in range(2 * slots):
        r, side, turn = edge // 2, 1.0 - 2.0 * (edge % 2), 2.0 * (edge % 2)
        a, b = lines[2 * r], lines[2 * r + 1]
        for i in range(count):
            ds, dt, off_s, off_t, best, place = a[i], b[i], v[_OFF_S + i], v[_OFF_T + i], v[_BEST + i], v[_PLACE + i]
            s, t = v[_S + i] + side * (off_s + ds), v[_T + i] + side * (off_t + dt)
            rise, bend = side * (s * dt + t * ds), -ds * dt
            share = _peak(rise, bend)
            value = s * t + share * (rise - share * bend)
            v[_PLACE + i] = _either(value > best, side * (4.0 * r + 2.0 + share), place)
            v[_BEST + i] = _either(value > best, value, best)
            v[_OFF_S + i], v[_OFF_T + i] = off_s + turn * ds, off_t + turn * dt


@subkernel
def _larger(a: float, b: float) -> float:
    """One instruction, where `max` takes several."""
    return a if a > b else b


@summing_subkernel
def _on_edge(s: float, t: float, ds: float, dt: float, reach: float, flatness: float) -> float:
    """The greatest (s + u ds)(t + u dt) for |u| <= reach, where flatness = -1 / (2 ds dt) is positive."""
    u = _larger((s * dt + t * ds) * flatness, -reach)
    u = u if u < reach else reach
    return (s + u * ds) * (t + u * dt)


@summing_subkernel
def _cross_falling(v: Floats, radius: Floats, ds: float, dt: float, count: int) -> None:
    """Step along an edge on which t falls as s rises, and along the opposite one. The product is concave there."""
    flatness = 0.5 / max(-ds * dt, _FLAT)
    for i in range(count):
        reach, best = radius[i], v[_BEST + i]
        off_s, off_t = v[_OFF_S + i] + reach * ds, v[_OFF_T + i] + reach * dt
        best = _larger(best, _on_edge(v[_S + i] + off_s, v[_T + i] + off_t, ds, dt, reach, flatness))
        best = _larger(best, _on_edge(v[_S + i] - off_s, v[_T + i] - off_t, ds, dt, reach, flatness))
        v[_OFF_S + i], v[_OFF_T + i], v[_BEST + i] = off_s + reach * ds, off_t + reach * dt, best


@summing_subkernel
def _cross_rising(v: Floats, radius: Floats, ds: float, dt: float, count: int) -> None:
    """The product is convex on any other edge, so only its end counts, and the opposite vertex."""
    for i in range(count):
        s, t, best = v[_S + i], v[_T + i], v[_BEST + i]
        off_s, off_t = v[_OFF_S + i] + radius[i] * (2.0 * ds), v[_OFF_T + i] + radius[i] * (2.0 * dt)
        value = s * t + off_s * off_t + abs(s * off_t + t * off_s)
        v[_OFF_S + i], v[_OFF_T + i], v[_BEST + i] = off_s, off_t, _larger(best, value)


@summing_subkernel
def _quick_walk(p: Linear, pair: Floats, first: int, count: int) -> None:
    """As `_walk`, without the places, for rows that share their directions. Those have been sorted."""
    v, slots = p.state, len(p.order)
    _project(p.z, first, pair, v[_S:], v[_T:], count)
    for r in range(slots):  # the walk starts where every edge points away
        p.start[0, int(p.order[r, 3])], p.start[1, int(p.order[r, 3])] = -p.order[r, 1], -p.order[r, 2]
    _project(p.radius, first, p.start, v[_OFF_S:], v[_OFF_T:], count)
    for i in range(count):
        v[_BEST + i] = v[_S + i] * v[_T + i]
    for r in range(slots):
        ds, dt, radius = p.order[r, 1], p.order[r, 2], p.radius[int(p.order[r, 3]), first:]
        if dt < 0.0:
            _cross_falling(v, radius, ds, dt, count)
        elif r + 1 < slots or not p.order[0, 2] < 0.0:  # else its end is opposite the start of a falling edge
            _cross_rising(v, radius, ds, dt, count)


@summing_subkernel
def _sum_of_best(v: Floats, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += v[_BEST + i]
    return total


@subkernel
def _take_shares(p: Linear, pair: Floats, first: int, count: int) -> None:
    run = count if p.slope.shape[2] == 1 else 1
    for start in range(0, count, run):
        _sort_edges(p, pair, min(first + start, p.slope.shape[2] - 1))
        for r in range(len(p.order)):
            shares, sign = p.shares[int(p.order[r, 3]), first + start :], p.order[r, 4]
            place = p.state[_PLACE + start :]
            for i in range(run):
                shares[i] = math.copysign(1.0, place[i]) * sign * max(-1.0, min(1.0, abs(place[i]) - 4.0 * r - 2.0))


@subkernel
def _multiply(p: Linear, count: int, side: float) -> None:
    """Bounds s(u) (t(u) + side reach) by even + odd u + bend (1 - u^2): u^k is within (k // 2)(1 - u^2) of its chord.

    The coefficients of u^d are in lines 2 d and 2 d + 1, the middle t in _T, and the reach in _OFF_T.
    """
    v, degree, constant = p.state, len(p.curve) + 1, p.lines[1]
    for i in range(count):
        constant[i], v[_EVEN + i], v[_ODD + i], v[_BEND + i] = v[_T + i] + side * v[_OFF_T + i], 0.0, 0.0, 0.0
    for k in range(2 * degree, -1, -1):
        for i in range(count):
            v[_TERM + i] = 0.0
        for d in range(max(0, k - degree), min(k, degree) + 1):
            s, t = p.lines[2 * d], p.lines[2 * (k - d) + 1]
            for i in range(count):
                v[_TERM + i] += s[i] * t[i]
        odd, chord = float(k % 2), (k // 2) * (1.0 + 1e-12)  # which covers the rounding of this sum
        for i in range(count):
            term = v[_TERM + i]
            v[_EVEN + i] += (1.0 - odd) * term
            v[_ODD + i] += odd * term
            v[_BEND + i] += -term if k == 2 else chord * abs(term)


@subkernel
def _curves(p: Linear, pair: Floats, first: int, count: int) -> None:
    """For rows that are polynomials in slot 0: bounds on their best products, and their shares."""
    v, last, radius, shares = p.state, pair.shape[1] - 1, p.radius[0, first:], p.shares[0, first:]
    _project(p.z, first, pair, p.lines[0], v[_T:], count)
    for i in range(count):
        v[_S + i], v[_OFF_T + i], v[_BEST + i] = 1.0, 0.0, -math.inf
    for d in range(1, len(p.curve) + 2):
        s, t = p.lines[2 * d], p.lines[2 * d + 1]
        _project(p.slope[0] if d == 1 else p.curve[d - 2], first, pair, s, t, count)
        for i in range(count):
            v[_S + i] *= radius[i]
            s[i], t[i] = s[i] * v[_S + i], t[i] * v[_S + i]
    for slot in range(1, len(p.radius)):
        for i in range(count):
            v[_OFF_T + i] += abs(p.slope[slot, last, first + i]) * p.radius[slot, first + i]
    for turn in range(2):
        side = 1.0 - 2.0 * turn
        _multiply(p, count, side)
        for i in range(count):
            share, best, place, old = _peak(v[_ODD + i], v[_BEND + i]), v[_BEST + i], v[_PLACE + i], shares[i]
            value = v[_EVEN + i] + v[_ODD + i] * share + v[_BEND + i] * (1.0 - share * share)
            shares[i], v[_PLACE + i] = _either(value > best, share, old), _either(value > best, side, place)
            v[_BEST + i] = _either(value > best, value, best)
    for slot in range(1, len(p.radius)):
        for i in range(count):
            p.shares[slot, first + i] = v[_PLACE + i] * math.copysign(1.0, p.slope[slot, last, first + i])


@lean_kernel
def greatest(p: Linear, pair: Floats, locate: bool) -> float:
    """At or above e . x + sum_i s_i t_i, everywhere in the patch. With `locate`, it fills in `shares`."""
    total, error, rows = 0.0, 0.0, p.z.shape[1]
    is_quick = not locate and not len(p.curve) and p.slope.shape[2] == 1
    if is_quick:
        _sort_edges(p, pair, rows - rows)  # as a literal, the zero would get its own machine code
    for first in range(0, rows, BLOCK):
        count = min(BLOCK, rows - first)
        if is_quick:
            _quick_walk(p, pair, first, count)
        elif len(p.curve):
            _curves(p, pair, first, count)
        else:
            _lay_out(p, pair, first, count)
            _walk(p.state, p.lines, len(p.order), count)
            if locate:
                _take_shares(p, pair, first, count)
        total += _sum_of_best(p.state, count)
    linear, size = 0.0, 0.0
    for j in range(len(p.e)):
        linear += p.e[j] * pair[1, j]
        size += abs(p.e[j] * pair[1, j])
        for c in range(pair.shape[1]):
            total += pair[0, j] * p.fixed[j, c] * pair[1, c]
            error += abs(pair[0, j] * p.noise[j, c] * pair[1, c])
    return linear + total + (error + 2.0 * (len(p.e) + 8) * UNIT * size) * (1.0 + 1e-6)
