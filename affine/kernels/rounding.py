"""Directed rounding without switching the rounding mode.

Each operation rounds to nearest, finds the sign of its error by an error-free transformation, and steps outward only
if it must. So each result is the tightest one. No argument may be NaN, and the exact result must be defined.
"""

import math
import sys
from typing import Any

from llvmlite import ir
from numba import types

from affine.kernels.compiler import intrinsic, lean_kernel

INF = math.inf
LARGEST = sys.float_info.max
UNIT = 2.0**-53  # the relative error of one rounding to nearest
SMALLEST = 5e-324  # the least subnormal, twice the absolute error of one underflow

# From here up, the error of a product, and the remainder of a quotient or a root, is a float.
_NO_UNDERFLOW = 2.0**-960
_LIFT = 2.0**600


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c with one rounding."""
    return types.float64(types.float64, types.float64, types.float64), lambda _c, build, _s, args: build.fma(*args)


@intrinsic
def _shift_bits(_: Any, x: Any, step: Any) -> Any:
    def generate(_context: Any, build: Any, _signature: Any, args: Any) -> Any:
        return build.bitcast(build.add(build.bitcast(args[0], ir.IntType(64)), args[1]), ir.DoubleType())

    return types.float64(types.float64, types.int64), generate


@lean_kernel
def next_up(x: float) -> float:
    """The least float above x. Infinity and NaN stay."""
    if x == 0.0:
        return SMALLEST
    if not x < INF:
        return x
    return _shift_bits(x, 1 if x > 0.0 else -1)


@lean_kernel
def next_down(x: float) -> float:
    """The greatest float below x."""
    return -next_up(-x)


@lean_kernel
def two_sum(a: float, b: float) -> tuple[float, float]:
    """s and e with s + e = a + b exactly. After an overflow e is not finite."""
    s = a + b
    t = s - a
    return s, (a - (s - t)) + (b - t)


@lean_kernel
def add_up(a: float, b: float) -> float:
    """The least float at or above a + b."""
    s = a + b
    if abs(s) == INF:
        return s if abs(a) == INF or abs(b) == INF else max(s, -LARGEST)
    # Fast2Sum: with the larger operand first, s - large is exact and cannot overflow.
    large, small = (a, b) if abs(a) >= abs(b) else (b, a)
    return next_up(s) if s - large < small else s


@lean_kernel
def add_down(a: float, b: float) -> float:
    """The greatest float at or below a + b."""
    return -add_up(-a, -b)


@lean_kernel
def _excess(a: float, b: float, c: float) -> float:
    """A number with the sign of a * b - c, where c is finite and close to that product."""
    if abs(c) >= _NO_UNDERFLOW:
        return fma(a, b, -c)
    # Lift both sides by 2^1200. The smaller factor is below 2^-470, so it takes the whole lift without overflow,
    # and the difference is then a multiple of 2^-948.
    large, small = (a, b) if abs(a) >= abs(b) else (b, a)
    return fma(large, small * _LIFT * _LIFT, -c * _LIFT * _LIFT)


@lean_kernel
def mul_up(a: float, b: float) -> float:
    """The least float at or above a * b, where zero times infinity is zero."""
    if a == 0.0 or b == 0.0:
        return 0.0
    p = a * b
    if abs(p) == INF:
        return p if abs(a) == INF or abs(b) == INF else max(p, -LARGEST)
    return next_up(p) if _excess(a, b, p) > 0.0 else p


@lean_kernel
def mul_down(a: float, b: float) -> float:
    """The greatest float at or below a * b, where zero times infinity is zero."""
    return -mul_up(-a, b)


@lean_kernel
def div_up(a: float, b: float) -> float:
    """The least float at or above a / b, for b other than zero."""
    q = a / b
    if a == 0.0 or abs(a) == INF or abs(b) == INF:
        return q
    if abs(q) == INF:
        return max(q, -LARGEST)
    excess = _excess(q, b, a)
    return next_up(q) if (excess < 0.0 if b > 0.0 else excess > 0.0) else q


@lean_kernel
def div_down(a: float, b: float) -> float:
    """The greatest float at or below a / b, for b other than zero."""
    return -div_up(-a, b)


@lean_kernel
def sqrt_up(a: float) -> float:
    """The least float at or above the root of a >= 0."""
    r = math.sqrt(a)
    return next_up(r) if a < INF and _excess(r, r, a) < 0.0 else r


@lean_kernel
def sqrt_down(a: float) -> float:
    """The greatest float at or below the root of a >= 0."""
    r = math.sqrt(a)
    return next_down(r) if a < INF and _excess(r, r, a) > 0.0 else r
