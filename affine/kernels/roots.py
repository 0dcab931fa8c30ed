"""Cube roots, real powers and hypot on pairs (lo, hi). Operands are not empty; ends may be infinite."""

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.elementary import exp, log
from affine.kernels.intervals import Pair, absolute, add, multiply, sqrt
from affine.kernels.rounding import INF, mul_down, mul_up, next_down, next_up


@subkernel
def _cbrt(t: float) -> Pair:
    """libm only guesses the root. Each bound steps outward until its cube, rounded inward, proves it."""
    if t == 0.0 or abs(t) == INF:
        return t, t
    size, scale = (abs(t) * 2.0**300, 2.0**-100) if abs(t) < 2.0**-900 else (abs(t), 1.0)
    guess = size ** (1.0 / 3.0)
    guess -= (guess - size / (guess * guess)) / 3.0
    lo, hi = next_up(guess), next_down(guess)
    while mul_up(mul_up(lo, lo), lo) > size:
        lo = next_down(lo)
    while mul_down(mul_down(hi, hi), hi) < size:
        hi = next_up(hi)
    return (scale * lo, scale * hi) if t > 0.0 else (-scale * hi, -scale * lo)


@lean_kernel
def cbrt(x: Pair) -> Pair:
    """The real root, of either sign."""
    return _cbrt(x[0])[0], _cbrt(x[1])[1]


@lean_kernel
def real_power(x: Pair, y: Pair) -> Pair:
    """max(t, 0)^p for t in x and p in y. Zero to the power p is 0, 1 or infinite, as p is above, at or below zero."""
    if x[1] <= 0.0 and y[0] > 0.0:
        return 0.0, 0.0
    return exp(multiply(y, log(x)))


@subkernel
def _hypot(a: float, b: float) -> Pair:
    """For a, b >= 0. A power of two brings the larger to where its square neither overflows nor underflows."""
    large = max(a, b)
    if min(a, b) == 0.0 or large == INF:
        return large, large
    scale = 2.0**-600 if large > 2.0**500 else 2.0**600 if large < 2.0**-450 else 1.0
    x, y = multiply((a, a), (scale, scale)), multiply((b, b), (scale, scale))
    lo, hi = multiply(sqrt(add(multiply(x, x), multiply(y, y))), (1.0 / scale, 1.0 / scale))
    return max(lo, large), hi


@lean_kernel
def hypot(x: Pair, y: Pair) -> Pair:
    """sqrt(s^2 + t^2) for s in x and t in y."""
    x, y = absolute(x), absolute(y)
    return _hypot(x[0], y[0])[0], _hypot(x[1], y[1])[1]
