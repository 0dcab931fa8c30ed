"""tan and the inverse circular functions on pairs (lo, hi), proved as in `elementary`, whose conventions hold here."""

from fractions import Fraction

from affine.floats import PI
from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.elementary import cos, series_table, sin, sum_series
from affine.kernels.intervals import Pair, add, divide, multiply, sqrt, subtract
from affine.kernels.rounding import INF

# atan(r) / r, at z = r^2. For z <= 1 the terms alternate and shrink, so the rest is within its first term.
_ATAN = series_table([Fraction((-1) ** j, 2 * j + 1) for j in range(22)])
_ONE = (1.0, 1.0)


@lean_kernel
def tan(x: Pair) -> Pair:
    """The whole line if x may hold a pole. Between two poles tan rises."""
    lo, hi = cos(x)
    if lo <= 0.0 <= hi:
        return -INF, INF
    a, b = (x[0], x[0]), (x[1], x[1])
    return divide(sin(a), cos(a))[0], divide(sin(b), cos(b))[1]


@subkernel
def _angle(c: Pair, s: Pair) -> Pair:
    """The angle of a point (c, s) of the first quadrant, given by narrow bounds.

    It is k pi/4 + atan(r), where r is the slope of the point once turned back by k pi/4, and |r| < 0.42.
    """
    if s[1] <= 0.4142 * c[0]:
        k, rise, run = 0.0, s, c
    elif c[1] <= 0.4142 * s[0]:
        k, rise, run = 2.0, (-c[1], -c[0]), s
    else:
        k, rise, run = 1.0, subtract(s, c), add(s, c)
    r = divide(rise, run)
    return add((0.25 * k * PI[0], 0.25 * k * PI[1]), multiply(r, sum_series(_ATAN, multiply(r, r))))


@subkernel
def _other_leg(t: float) -> Pair:
    """sqrt(1 - t^2) for |t| <= 1, without cancellation."""
    return sqrt(multiply(subtract(_ONE, (t, t)), add(_ONE, (t, t))))


@subkernel
def _atan(t: float) -> Pair:
    lo, hi = _angle(_ONE, (abs(t), abs(t)))
    return (lo, hi) if t >= 0.0 else (-hi, -lo)


@subkernel
def _asin(t: float) -> Pair:
    size = min(abs(t), 1.0)
    lo, hi = _angle(_other_leg(size), (size, size))
    return (lo, hi) if t >= 0.0 else (-hi, -lo)


@subkernel
def _acos(t: float) -> Pair:
    size = min(abs(t), 1.0)
    angle = _angle((size, size), _other_leg(size))
    return angle if t >= 0.0 else subtract(PI, angle)


@lean_kernel
def atan(x: Pair) -> Pair:
    return _atan(x[0])[0], _atan(x[1])[1]


@lean_kernel
def asin(x: Pair) -> Pair:
    """An end outside [-1, 1] counts as -1 or 1."""
    return _asin(x[0])[0], _asin(x[1])[1]


@lean_kernel
def acos(x: Pair) -> Pair:
    """An end outside [-1, 1] counts as -1 or 1."""
    return _acos(x[1])[0], _acos(x[0])[1]
