"""Chebyshev linearisations of functions of one form.

The slope is that of the chord. Where f is convex or concave, f(t) - slope * t lies between its own chord and any of its
tangents. libm only picks the point of tangency, and no bound depends on how well it does so.
"""

import math

from affine.floats import PI
from affine.kernels.compiler import subkernel
from affine.kernels.elementary import cos, exp, log, sin
from affine.kernels.forms import Linearisation
from affine.kernels.intervals import Pair, absolute, add, divide, multiply, power, sqrt, subtract
from affine.kernels.rounding import INF

ABS, POWER, REAL_POWER, SQRT, EXP, LOG, SIN, COS = range(8)

# One of the numbers above, and bounds on the exponent of a power. That of POWER is an integer.
Curve = tuple[int, Pair]


@subkernel
def _value(f: Curve, t: Pair) -> Pair:
    kind, p = f
    if kind == ABS:
        return absolute(t)
    if kind == POWER:
        return power(t, int(p[0]))
    if kind == SQRT:
        return sqrt(t)
    if kind >= SIN:
        return sin(t) if kind == SIN else cos(t)
    if kind != EXP:
        t = log(t)
    return t if kind == LOG else exp(t if kind == EXP else multiply(p, t))


@subkernel
def _derivative(f: Curve, t: Pair, value: Pair) -> Pair:
    """f' at the point t, where f is `value`."""
    kind, p = f
    if kind == EXP:
        return value
    if kind >= SIN:
        lo, hi = _value((SIN + COS - kind, p), t)
        return (lo, hi) if kind == SIN else (-hi, -lo)
    return divide((1.0, 1.0) if kind == LOG else multiply(p, value), t)  # the rest are powers of t or of |t|


@subkernel
def _approx_tangency(f: Curve, slope: float, middle: float) -> float:
    """Where f' = slope, on the arc of f between two inflections that holds `middle`."""
    kind, (p, _) = f
    if kind == ABS:
        return middle
    if kind == EXP:
        return math.log(slope)
    if kind == LOG:
        return 1.0 / slope
    if kind < EXP:
        return math.copysign(abs(slope / p) ** (1.0 / (p - 1.0)), middle)
    shift = 0.0 if kind == SIN else 0.5
    k, angle = math.floor(middle / math.pi + shift), math.acos(max(-1.0, min(slope, 1.0)))
    return (k - shift) * math.pi + (math.pi - angle if k & 1 else angle)


@subkernel
def _offset(f: Curve, slope: float, a: float, b: float) -> Pair:
    """Bounds on f(t) - slope * t over [a, b], where f is convex or concave."""
    t = _approx_tangency(f, slope, 0.5 * a + 0.5 * b)
    t = min(t, b) if t > a else a
    if t == 0.0 and f[0] < EXP:  # the derivative of a power is found by dividing by t
        t = 2.0**-60 * (a + b)
    lo, hi = INF, -INF
    for i in range(3):
        point = (a, a) if i == 0 else (b, b) if i == 1 else (t, t)
        value = _value(f, point)
        offset = subtract(value, multiply((slope, slope), point))
        if i == 2:
            tilt = subtract(_derivative(f, point, value), (slope, slope))
            offset = add(offset, multiply(tilt, subtract((a, b), point)))
        lo, hi = min(lo, offset[0]), max(hi, offset[1])
    return lo, hi


@subkernel
def _next_inflection(f: Curve, a: float) -> Pair:
    """Bounds on an inflection of f that end above a, with no other inflection between a and them."""
    if f[0] < SIN:
        bends = a < 0.0 and (f[0] == ABS or (f[0] == POWER and int(f[1][0]) & 1 == 1))
        return (0.0, 0.0) if bends else (INF, INF)
    k = math.floor(a / math.pi) - (1.0 if f[0] == SIN else 1.5)
    while multiply((k, k), PI)[1] <= a:
        k += 1.0
    return multiply((k, k), PI)


@subkernel
def linearise_curve(f: Curve, x: Pair) -> Linearisation:
    """f(t) for those t in x where it is defined. The exponent of ABS must be 1, and that of SQRT 1/2."""
    a, b = (max(x[0], 0.0), max(x[1], 0.0)) if f[0] in (REAL_POWER, SQRT, LOG) else x
    bounds = _value(f, (a, b))
    slope = (_value(f, (b, b))[0] - _value(f, (a, a))[0]) / (b - a) if b - a < INF else INF
    wild = f[0] >= SIN and (b - a > 7.0 or abs(a) > 2.0**45)
    if wild or not abs(slope) + bounds[1] - bounds[0] < INF:
        return 0.0, 0.0, bounds, bounds
    lo, hi = INF, -INF
    while a < b:
        start, end = _next_inflection(f, a)
        if start > a:
            end = min(start, b)
            offset = _offset(f, slope, a, end)
        else:
            end = min(end, b)
            offset = subtract(_value(f, (a, end)), multiply((slope, slope), (a, end)))
        lo, hi, a = min(lo, offset[0]), max(hi, offset[1]), end
    return (slope, 0.0, (lo, hi), bounds) if hi - lo < bounds[1] - bounds[0] else (0.0, 0.0, bounds, bounds)
