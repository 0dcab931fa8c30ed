"""Interval operations on pairs (lo, hi). Operands are not empty; ends may be infinite. Each result holds the range."""

from affine.kernels.compiler import lean_kernel
from affine.kernels.rounding import INF, add_down, add_up, div_down, div_up, mul_down, mul_up, sqrt_down, sqrt_up

Pair = tuple[float, float]


@lean_kernel
def add(x: Pair, y: Pair) -> Pair:
    return add_down(x[0], y[0]), add_up(x[1], y[1])


@lean_kernel
def subtract(x: Pair, y: Pair) -> Pair:
    return add_down(x[0], -y[1]), add_up(x[1], -y[0])


@lean_kernel
def multiply(x: Pair, y: Pair) -> Pair:
    a, b = x
    c, d = y
    if a >= 0.0:
        return mul_down(a if c >= 0.0 else b, c), mul_up(b if d >= 0.0 else a, d)
    if b <= 0.0:
        return mul_down(a if d >= 0.0 else b, d), mul_up(b if c >= 0.0 else a, c)
    return min(mul_down(a, d), mul_down(b, c)), max(mul_up(a, c), mul_up(b, d))


@lean_kernel
def divide(x: Pair, y: Pair) -> Pair:
    """The hull of x / y over the points of y other than zero; the whole line if there are none."""
    a, b = x if y[1] > 0.0 else (-x[1], -x[0])
    c, d = y if y[1] > 0.0 else (-y[1], -y[0])
    if c > 0.0:
        return div_down(a, d if a >= 0.0 else c), div_up(b, c if b >= 0.0 else d)
    if d > 0.0 and a == 0.0 and b == 0.0:
        return 0.0, 0.0
    if c < 0.0 or d == 0.0:
        return -INF, INF
    return div_down(a, d) if a >= 0.0 else -INF, div_up(b, d) if b <= 0.0 else INF


@lean_kernel
def absolute(x: Pair) -> Pair:
    return max(x[0], -x[1], 0.0), max(-x[0], x[1])


@lean_kernel
def _point_power(t: float, k: int) -> Pair:
    """Bounds on t^k for k >= 0, by repeated squaring."""
    negate = t < 0.0 and k % 2 == 1
    lo, hi, base_lo, base_hi = 1.0, 1.0, abs(t), abs(t)
    while k > 0:
        if k % 2 == 1:
            lo, hi = mul_down(lo, base_lo), mul_up(hi, base_hi)
        base_lo, base_hi = mul_down(base_lo, base_lo), mul_up(base_hi, base_hi)
        k //= 2
    return (-hi, -lo) if negate else (lo, hi)


@lean_kernel
def power(x: Pair, k: int) -> Pair:
    """x^k for an integer k. For k < 0, over the points of x other than zero."""
    base = divide((1.0, 1.0), x) if k < 0 else x
    if k % 2 == 0:
        base = absolute(divide((1.0, 1.0), absolute(x)) if k < 0 else x)
    a, b = base
    return _point_power(a, abs(k))[0], _point_power(b, abs(k))[1]


@lean_kernel
def sqrt(x: Pair) -> Pair:
    """The range of sqrt(max(t, 0)) over x."""
    return sqrt_down(max(x[0], 0.0)), sqrt_up(max(x[1], 0.0))
