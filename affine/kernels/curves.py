"""Chebyshev linearisations of functions of one form.

The slope is that of the chord. Where f is convex or concave, f(t) - slope * t lies between its own chord and any of its
tangents. libm only picks the point of tangency, and no bound depends on how well it does so.
"""

import math

from affine.floats import PI
from affine.kernels.circular import acos, asin, atan, tan
from affine.kernels.compiler import subkernel
from affine.kernels.elementary import cos, exp, log, sin
from affine.kernels.forms import Linearisation
from affine.kernels.hyperbolic import cosh, sinh, tanh
from affine.kernels.intervals import Pair, absolute, add, divide, multiply, power, sqrt, subtract
from affine.kernels.roots import cbrt, real_power
from affine.kernels.rounding import INF

ABS, POWER, REAL_POWER, SQRT, CBRT, EXP, LOG, SINH, COSH, TANH, ASIN, ACOS, ATAN, SIN, COS, TAN = range(16)
_POWERS = (ABS, POWER, REAL_POWER, SQRT, CBRT)
_PERIODIC = (SIN, COS, TAN)
_BENT_AT_ZERO = (ABS, CBRT, SINH, TANH, ASIN, ACOS, ATAN)  # and the odd powers
_ONE = (1.0, 1.0)

# One of the numbers above, and bounds on the exponent of a power. That of POWER is an integer.
Curve = tuple[int, Pair]


@subkernel
def curve_value(f: Curve, t: Pair) -> Pair:
    kind, p = f
    if kind == ABS:
        return absolute(t)
    if kind == POWER:
        return power(t, int(p[0]))
    if kind == SQRT:
        return sqrt(t)
    if kind == REAL_POWER:
        return real_power(t, p)
    if kind == CBRT:
        return cbrt(t)
    if kind in (EXP, LOG):
        return exp(t) if kind == EXP else log(t)
    if kind in (SINH, COSH, TANH):
        return sinh(t) if kind == SINH else cosh(t) if kind == COSH else tanh(t)
    if kind in (ASIN, ACOS, ATAN):
        return asin(t) if kind == ASIN else acos(t) if kind == ACOS else atan(t)
    return sin(t) if kind == SIN else cos(t) if kind == COS else tan(t)


@subkernel
def curve_derivative(f: Curve, t: Pair, value: Pair) -> Pair:
    """f' over t, where f is `value`. Unbounded where the tangent is vertical, and for ABS if t holds zero inside."""
    kind, p = f
    if kind == EXP:
        return value
    if kind == LOG:
        return divide(_ONE, t)
    if kind in (SINH, COSH):
        return cosh(t) if kind == SINH else sinh(t)
    if kind in (SIN, COS):
        return cos(t) if kind == SIN else subtract((0.0, 0.0), sin(t))
    if kind in (TAN, TANH):
        return add(_ONE, power(value, 2)) if kind == TAN else subtract(_ONE, power(value, 2))
    if kind == ATAN:
        return divide(_ONE, add(_ONE, power(t, 2)))
    if kind in (ASIN, ACOS):
        return divide(_ONE if kind == ASIN else (-1.0, -1.0), sqrt(multiply(subtract(_ONE, t), add(_ONE, t))))
    if kind == CBRT:
        return divide(_ONE, multiply((3.0, 3.0), power(value, 2)))
    if kind == REAL_POWER:
        return multiply(p, real_power(t, subtract(p, _ONE)))
    return divide(multiply(p, value), t)  # powers of t or of |t|


@subkernel
def _approx_tangency(f: Curve, slope: float, middle: float) -> float:
    """Where f' = slope, on the arc of f between two inflections that holds `middle`. It may be NaN."""
    kind, (p, _) = f
    if kind == ABS:
        return middle
    if kind == EXP:
        return math.log(slope)
    if kind == LOG:
        return 1.0 / slope
    if kind == COSH:
        return math.asinh(slope)
    if kind in (SINH, TANH):
        return math.copysign(math.acosh(max(slope if kind == SINH else slope**-0.5, 1.0)), middle)
    if kind in (ASIN, ACOS, ATAN):
        square = 1.0 / slope - 1.0 if kind == ATAN else 1.0 - 1.0 / (slope * slope)
        return math.copysign(math.sqrt(max(square, 0.0)), middle)
    if kind in _POWERS:
        p = 1.0 / 3.0 if kind == CBRT else p
        return math.copysign(abs(slope / p) ** (1.0 / (p - 1.0)), middle)
    if kind == TAN:
        root = math.floor(middle / math.pi + 0.5) * math.pi
        return root + math.copysign(math.atan(math.sqrt(max(slope - 1.0, 0.0))), middle - root)
    shift = 0.0 if kind == SIN else 0.5
    k, angle = math.floor(middle / math.pi + shift), math.acos(max(-1.0, min(slope, 1.0)))
    return (k - shift) * math.pi + (math.pi - angle if k & 1 else angle)


@subkernel
def _offset(f: Curve, slope: float, a: float, b: float) -> Pair:
    """Bounds on f(t) - slope * t over [a, b], where f is convex or concave."""
    t = _approx_tangency(f, slope, 0.5 * a + 0.5 * b)
    t = min(t, b) if t > a else a
    if t == 0.0 and f[0] in _POWERS:  # the derivative of a power is found by dividing by t
        t = 2.0**-60 * (a + b)
    lo, hi = INF, -INF
    for i in range(3):
        point = (a, a) if i == 0 else (b, b) if i == 1 else (t, t)
        value = curve_value(f, point)
        offset = subtract(value, multiply((slope, slope), point))
        if i == 2:
            tilt = subtract(curve_derivative(f, point, value), (slope, slope))
            offset = add(offset, multiply(tilt, subtract((a, b), point)))
        lo, hi = min(lo, offset[0]), max(hi, offset[1])
    return lo, hi


@subkernel
def _next_inflection(f: Curve, a: float) -> Pair:
    """Bounds on an inflection of f that end above a, with no other inflection between a and them."""
    if f[0] not in _PERIODIC:
        bends = a < 0.0 and (f[0] in _BENT_AT_ZERO or (f[0] == POWER and int(f[1][0]) & 1 == 1))
        return (0.0, 0.0) if bends else (INF, INF)
    k = math.floor(a / math.pi) - (1.5 if f[0] == COS else 1.0)
    while multiply((k, k), PI)[1] <= a:
        k += 1.0
    return multiply((k, k), PI)


@subkernel
def linearise_curve(f: Curve, x: Pair) -> Linearisation:
    """f(t) for those t in x where it is defined. The exponent of ABS must be 1, and that of SQRT 1/2."""
    a, b = (max(x[0], 0.0), max(x[1], 0.0)) if f[0] in (REAL_POWER, SQRT, LOG) else x
    if f[0] in (ASIN, ACOS):
        a, b = min(max(a, -1.0), 1.0), min(max(b, -1.0), 1.0)
    bounds = curve_value(f, (a, b))  # unbounded across a pole, which thus gets no slope
    slope = (curve_value(f, (b, b))[0] - curve_value(f, (a, a))[0]) / (b - a) if b - a < INF else INF
    wild = f[0] in _PERIODIC and (b - a > 7.0 or abs(a) > 2.0**45)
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
            offset = subtract(curve_value(f, (a, end)), multiply((slope, slope), (a, end)))
        lo, hi, a = min(lo, offset[0]), max(hi, offset[1]), end
    return (slope, 0.0, (lo, hi), bounds) if hi - lo < bounds[1] - bounds[0] else (0.0, 0.0, bounds, bounds)
