"""Interval-affine forms, and their linear operations.

A form stands for a number z with z = centre + sum a_k e_k + error * e and lo <= z <= hi. Each noise symbol e_k lies in
[-1, 1] and may show in other forms; e lies in [-1, 1] and shows nowhere else. In memory a form is one row of floats:

    centre, error, lo, hi, end, k, a_k, k', a_k', ...

The symbols k are whole numbers in rising order: even for inputs, odd for errors. `end` is the index after the last
coefficient. All is finite, except that an unbounded form has an infinite error and no symbols. A result needs room for
the symbols of both operands, and must not be the same row as either.
"""

import numpy as np
from numpy.typing import NDArray

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.intervals import Pair, add, multiply
from affine.kernels.rounding import INF, SMALLEST, add_down, add_up, fma, mul_up, two_sum

Form = NDArray[np.float64]
CENTRE, ERROR, LO, HI, END, FIRST = range(6)

# (alpha, beta, offset, bounds): z - alpha x - beta y lies in `offset`, and z in `bounds`.
Linearisation = tuple[float, float, Pair, Pair]

_NEGLIGIBLE = 2.0**-40  # of the width of a form


@subkernel
def centre_and_radius(x: Pair) -> Pair:
    """c and r such that x lies within r of c. For an unbounded x, 0 and infinity."""
    c = x[0] if x[0] == x[1] else 0.5 * x[0] + 0.5 * x[1]
    if not abs(c) < INF:
        return 0.0, INF
    return c, max(add_up(x[1], -c), add_up(c, -x[0]), 0.0)


@lean_kernel
def assign(z: Form, x: Pair) -> None:
    """Makes z a number in x that is tied to nothing."""
    z[CENTRE], z[ERROR] = centre_and_radius(x)
    z[LO], z[HI] = x
    z[END] = FIRST


@subkernel
def _product(a: float, b: float) -> Pair:
    """a b to nearest, and a bound on its error. Below 2^-960 the error need not be a float, and is itself rounded."""
    p = a * b
    error = abs(fma(a, b, -p))
    return p, error + SMALLEST if abs(p) < 2.0**-960 and a != 0.0 and b != 0.0 else error


@subkernel
def _inner(alpha: float, a: float, beta: float, b: float) -> Pair:
    """alpha a + beta b, and the sum of the sizes of its three rounding errors."""
    (p, e), (q, f) = _product(alpha, a), _product(beta, b)
    s, g = two_sum(p, q)
    return s, e + f + abs(g)


@subkernel
def combine(z: Form, x: Form, y: Form, line: Linearisation) -> None:
    """z = alpha x + beta y + offset, cut to the bounds. Where a form would overflow, z is the bounds alone."""
    alpha, beta, offset, bounds = line
    i = j = k = FIRST
    x_end, y_end = int(x[END]), int(y[END])
    radius = radius_lost = lost = 0.0
    while i < x_end or j < y_end:
        s, t = x[i] if i < x_end else INF, y[j] if j < y_end else INF
        c, e = _inner(alpha, x[i + 1] if s <= t else 0.0, beta, y[j + 1] if t <= s else 0.0)
        z[k], z[k + 1] = min(s, t), c
        i, j, k = i + 2 * (s <= t), j + 2 * (t <= s), k + 2 * (c != 0.0)
        radius, f = two_sum(radius, abs(c))
        lost, radius_lost = lost + e, radius_lost + abs(f)
    shift, error = centre_and_radius(offset)
    c, e = _inner(alpha, x[CENTRE], beta, y[CENTRE])
    c, f = two_sum(c, shift)
    # A sum of terms that are not negative, through N roundings, is at least its exact value over 1 + N 2^-52.
    growth = 1.0 + (x_end + y_end) * 2.0**-52
    lost = lost + e + abs(f)
    if lost + radius_lost < INF:
        error = add_up(error, add_up(mul_up(abs(alpha), x[ERROR]), mul_up(abs(beta), y[ERROR])))
        error = add_up(error, mul_up(lost, growth))
        radius = add_up(radius, add_up(error, mul_up(radius_lost, growth)))
        if add_up(abs(c), radius) < INF:
            z[CENTRE], z[ERROR], z[END] = c, error, k
            z[LO], z[HI] = max(bounds[0], add_down(c, -radius)), min(bounds[1], add_up(c, radius))
            return
    assign(z, bounds)


@subkernel
def linearise_sum(x: Form, weight: Pair, y: Form) -> Linearisation:
    """x + w y, for a number w in `weight`."""
    beta, r = centre_and_radius(weight)
    rest = mul_up(r, max(-y[LO], y[HI]))
    return 1.0, beta, (-rest, rest), add((x[LO], x[HI]), multiply(weight, (y[LO], y[HI])))


@lean_kernel
def seal(z: Form, symbol: float) -> None:
    """Gives the error of z a new symbol, above all that it has, so that later results stay tied through it.

    Older errors of negligible size go into the same symbol, which keeps long computations short.
    """
    if not 0.0 < z[ERROR] < INF:
        return
    error, k = z[ERROR], FIRST
    negligible = _NEGLIGIBLE * z[HI] - _NEGLIGIBLE * z[LO] if error < 2.0**1000 else 0.0
    for i in range(FIRST, int(z[END]), 2):
        if abs(z[i + 1]) <= negligible and int(z[i]) & 1:
            error = add_up(error, abs(z[i + 1]))
        else:
            z[k], z[k + 1] = z[i], z[i + 1]
            k += 2
    z[k], z[k + 1] = symbol, error
    z[ERROR], z[END] = 0.0, k + 2


@subkernel
def _threshold(x: Form, keep: int) -> tuple[float, float, int]:
    """Sizes low < high, by bisection, and how many coefficients lie above `high`: at most `keep`.

    Either that is `keep`, or more lie above `low` and the two sizes are close.
    """
    low, high, above = 0.0, 0.0, 0
    for i in range(FIRST + 1, int(x[END]), 2):
        high = max(high, abs(x[i]))
    while above < keep:
        size = 0.5 * low + 0.5 * high if low else high / 64.0
        if not low * 1.001 < size < high:
            break
        count = 0
        for i in range(FIRST + 1, int(x[END]), 2):
            count += abs(x[i]) > size
        if count > keep:
            low = size
        else:
            high, above = size, count
    return low, high, above


@subkernel
def condense(z: Form, x: Form, keep: int) -> None:
    """z = x with no more than its `keep` largest symbols. The others go into the error."""
    end = int(x[END])
    if end <= FIRST + 2 * keep:
        for i in range(end):
            z[i] = x[i]
        return
    low, high, above = _threshold(x, keep)
    k, merged = FIRST, x[ERROR]
    for i in range(FIRST, end, 2):
        size = abs(x[i + 1])
        if size > high or (size > low and above < keep):
            z[k], z[k + 1] = x[i], x[i + 1]
            k += 2
            above += size <= high
        else:
            merged += size
    z[CENTRE], z[LO], z[HI], z[END] = x[CENTRE], x[LO], x[HI], k
    z[ERROR] = mul_up(merged, 1.0 + end * 2.0**-52)  # as in `combine`
    if z[ERROR] == INF:
        assign(z, (x[LO], x[HI]))
