"""sinh, cosh and tanh on pairs (lo, hi), proved as in `elementary`, whose conventions hold here."""

import math
from fractions import Fraction

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.elementary import exp, series_table, sum_series
from affine.kernels.intervals import Pair, absolute, add, divide, multiply, subtract

# sinh(t) / t, at z = t^2. For z <= 1 each term is below half the one before, so the rest is within twice its first.
_SINH = series_table([Fraction(1, math.factorial(2 * j + 1)) for j in range(11)])
_QUARTER, _HALF, _ONE, _TWO = (0.25, 0.25), (0.5, 0.5), (1.0, 1.0), (2.0, 2.0)


@subkernel
def _half_exp(t: float) -> Pair:
    """e^t / 2, which is still finite a little after e^t has overflowed."""
    if t < 709.0:
        return multiply(_HALF, exp((t, t)))
    root = exp((0.5 * t, 0.5 * t))
    return multiply(multiply(_HALF, root), root)


@subkernel
def _sinh(t: float) -> Pair:
    if abs(t) <= 1.0:
        return multiply((t, t), sum_series(_SINH, multiply((t, t), (t, t))))
    half = _half_exp(abs(t))
    lo, hi = subtract(half, divide(_QUARTER, half))
    return (lo, hi) if t > 0.0 else (-hi, -lo)


@subkernel
def _cosh(t: float) -> Pair:
    """For t >= 0."""
    half = _half_exp(t)
    lo, hi = add(half, divide(_QUARTER, half))
    return max(lo, 1.0), hi


@subkernel
def _tanh(t: float) -> Pair:
    if abs(t) <= 0.5:
        return divide(_sinh(t), _cosh(abs(t)))
    lo, hi = subtract(_ONE, divide(_TWO, add(exp((2.0 * abs(t), 2.0 * abs(t))), _ONE)))
    return (lo, hi) if t > 0.0 else (-hi, -lo)


@lean_kernel
def sinh(x: Pair) -> Pair:
    return _sinh(x[0])[0], _sinh(x[1])[1]


@lean_kernel
def cosh(x: Pair) -> Pair:
    least, greatest = absolute(x)
    return _cosh(least)[0], _cosh(greatest)[1]


@lean_kernel
def tanh(x: Pair) -> Pair:
    return _tanh(x[0])[0], _tanh(x[1])[1]
