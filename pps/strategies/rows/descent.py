"""Lowers `greatest` over z, for a fixed y. Any z gives a bound, so nothing here needs to be exact.

The function is convex, with a kink wherever a row jumps. This is the proximal bundle method.
"""

from typing import NamedTuple

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel
from gauss.exact.family import Floats
from pps.strategies.rows.kernels import Linear, greatest

_CUTS = 16  # at one corner
_EXCHANGES = 60
_BELOW, _SHARE, _SLOPE = range(3)
_ROW, _STEP, _TRIAL = range(3)


class Saddle(NamedTuple):
    """With x = z + y and g = (z - y) / weight, the sum is concave in y and convex in z. The rest is room to work."""

    weight: float
    inverse: Floats  # about that of N
    pair: Floats
    vectors: Floats
    gradients: Floats  # of each cut
    steps: Floats  # Newton's, for each cut alone
    products: Floats  # of gradients and steps
    cuts: Floats  # how far each lies below the value at z, its share of the step, and the slope by that share


def new_saddle(weight: float, inverse: Floats) -> Saddle:
    n = len(inverse)
    shapes = (3, n + 1), (_CUTS, n), (_CUTS, n), (_CUTS, _CUTS), (3, _CUTS)
    pair = np.zeros((2, n + 1))
    pair[1, n] = 1.0
    return Saddle(weight, np.ascontiguousarray(inverse), pair, *map(np.empty, shapes))


@subkernel
def _value_at(p: Linear, saddle: Saddle, y: Floats, z: Floats, locate: bool) -> float:
    # Each coordinate is off by two roundings of its own size at most. That moves the sum by 3 UNIT |g|' size size' |x|
    # and e . x by UNIT |e| . |x|, which `noise` and the last term of `greatest` have to spare.
    for j in range(len(y)):
        saddle.pair[0, j], saddle.pair[1, j] = (z[j] - y[j]) / saddle.weight, z[j] + y[j]
    return greatest(p, saddle.pair, locate)


@subkernel
def _add_cut(p: Linear, saddle: Saddle, k: int) -> None:
    """Cut k is the tangent at the pair, for the point in `shares`."""
    n, pair, row, gradient = len(p.e), saddle.pair, saddle.vectors[_ROW], saddle.gradients[k]
    for j in range(n):
        gradient[j] = p.e[j]
        for c in range(n + 1):
            gradient[j] += p.fixed[j, c] * (pair[0, c] + pair[1, c] / saddle.weight)
    for i in range(p.z.shape[1]):
        s, t, own = 0.0, 0.0, min(i, p.slope.shape[2] - 1)
        for c in range(n + 1):
            entry = 0.0
            for d in range(len(p.curve) - 1, -1, -1):
                entry = (entry + p.curve[d, c, i]) * (p.radius[0, i] * p.shares[0, i])
            entry *= p.radius[0, i] * p.shares[0, i]
            for slot in range(len(p.order)):
                entry += p.slope[slot, c, own] * (p.radius[slot, i] * p.shares[slot, i])
            row[c] = p.z[c, i] + entry
            s, t = s + row[c] * pair[0, c], t + row[c] * pair[1, c]
        for j in range(n):
            gradient[j] += row[j] * (s + t / saddle.weight)
    for j in range(n):
        saddle.steps[k, j] = 0.0
        for c in range(n):
            saddle.steps[k, j] -= 0.5 * saddle.weight * saddle.inverse[j, c] * gradient[c]
    for other in range(k + 1):
        product = 0.0
        for j in range(n):
            product -= saddle.gradients[other, j] * saddle.steps[k, j]
        saddle.products[k, other] = saddle.products[other, k] = product
    saddle.cuts[_SHARE, k] = 0.0 if k else 1.0


@subkernel
def _blend(saddle: Saddle, count: int, length: float) -> float:
    """Shares that sum to one, for the least of length/2 shares' products shares + below' shares. Returns the gain."""
    products, below, shares, slopes = saddle.products, saddle.cuts[_BELOW], saddle.cuts[_SHARE], saddle.cuts[_SLOPE]
    gain = 0.0
    for _ in range(_EXCHANGES):
        gain, up, down = 0.0, 0, -1
        for k in range(count):
            slopes[k] = below[k]
            for other in range(count):
                slopes[k] += length * products[k, other] * shares[other]
            gain += shares[k] * slopes[k]
            up = k if slopes[k] < slopes[up] else up
            down = k if shares[k] > 0.0 and (down < 0 or slopes[k] > slopes[down]) else down
        bend = length * (products[up, up] + products[down, down] - 2.0 * products[up, down])
        if not slopes[down] - slopes[up] > 0.02 * gain:
            break
        moved = min(shares[down], (slopes[down] - slopes[up]) / bend) if bend > 0.0 else shares[down]
        shares[up], shares[down] = shares[up] + moved, shares[down] - moved
    return gain


@subkernel
def _lower(p: Linear, saddle: Saddle, y: Floats, z: Floats, goal: float) -> float:
    value, length = _value_at(p, saddle, y, z, True), 0.8
    step, trial, below = saddle.vectors[_STEP], saddle.vectors[_TRIAL], saddle.cuts[_BELOW]
    _add_cut(p, saddle, 0)
    below[0] = 0.0
    for count in range(1, _CUTS):
        if not _blend(saddle, count, length) > 0.1 * (value - goal):
            break
        for j in range(len(z)):
            step[j] = 0.0
            for k in range(count):
                step[j] += length * saddle.cuts[_SHARE, k] * saddle.steps[k, j]
            trial[j] = z[j] + step[j]
        new = _value_at(p, saddle, y, trial, True)
        if new > goal:
            _add_cut(p, saddle, count)
        below[count] = 0.0 if new < value else value - new
        for k in range(count) if new < value else range(count, count + 1):
            rise = 0.0
            for j in range(len(z)):
                rise += saddle.gradients[k, j] * step[j]
            below[k] = max(below[k] + (new - value - rise if new < value else rise), 0.0)
        if new < value:
            value = new
            for j in range(len(z)):
                z[j] = trial[j]
        if value <= goal:
            break
    return value


@lean_kernel
def descend(p: Linear, saddle: Saddle, ys: Floats, zs: Floats, values: Floats, goal: float) -> None:
    """For each y, `greatest` at its z. While that is above the goal, z moves to lower it."""
    for v in range(len(ys)):
        values[v] = _value_at(p, saddle, ys[v], zs[v], False)
        if values[v] > goal:
            values[v] = _lower(p, saddle, ys[v], zs[v], goal)
