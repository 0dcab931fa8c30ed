"""exp, log, sin and cos on pairs (lo, hi), by series in interval arithmetic. No proof here rests on libm.

Operands are not empty; ends may be infinite. Each result holds the range, to a few units in the last place.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy.typing import NDArray

from affine.floats import PI, bracket
from affine.kernels.compiler import intrinsic, lean_kernel, subkernel
from affine.kernels.intervals import Pair, add, divide, multiply
from affine.kernels.rounding import INF, LARGEST, mul_down, mul_up

# log 2 = head + tail. The head has 40 bits, so its product with an exponent is exact.
LN2_HEAD = 0.6931471805592082
LN2_TAIL = (7.371002565167799e-13, 7.3710025651678e-13)

# The first 1,248 bits of 2 / pi, in hexadecimal.
TWO_OVER_PI = (
    "a2f9836e4e441529fc2757d1f534ddc0db6295993c439041fe5163abdebbc561b7246e3a424dd2e006492eea09d1921cfe1deb1c"
    "b129a73ee88235f52ebb4484e99c7026b45f7e413991d639835339f49c845f8bbdf9283b1ff897ffde05980fef2f118b5a0a6d1f"
    "6d367ecf27cb09b74f463f669e5fea2d7527bac7ebe5f17b3d0739f78a5292ea6bfb5fb11f8d5d0856033046fc7b6babf0cfbc20"
)
# Entry j + 3 is the digit of weight 2^(-24 j).
_DIGITS = np.array([0] * 4 + [int(TWO_OVER_PI[i : i + 6], 16) for i in range(0, len(TWO_OVER_PI), 6)], dtype=np.int64)
_MASK = 2**24 - 1


def series_table(coefficients: list[Fraction]) -> NDArray[np.float64]:
    """Bounds on the coefficients of a series. The last one, c, stands for all the rest, and becomes [-2|c|, 2|c|]."""
    rest = bracket(2 * abs(coefficients[-1]))[1]
    return np.array([*map(bracket, coefficients[:-1]), (-rest, rest)])


# The rest is within twice its first term: by Lagrange's remainder with e^z <= 2, |sin| <= 1 and |cos| <= 1, and for
# atanh by the geometric series with z <= 1/2.
# The series are those of e^z; of atanh(s) / s, at z = s^2; and of sin(r) / r and cos(r), at z = r^2.
_EXP = series_table([Fraction(1, math.factorial(j)) for j in range(16)])
_ATANH = series_table([Fraction(1, 2 * j + 1) for j in range(13)])
_SIN = series_table([Fraction((-1) ** j, math.factorial(2 * j + 1)) for j in range(10)])
_COS = series_table([Fraction((-1) ** j, math.factorial(2 * j)) for j in range(11)])


@intrinsic
def _bits(_: Any, x: Any) -> Any:
    return types.int64(types.float64), lambda _c, build, _s, args: build.bitcast(args[0], ir.IntType(64))


@intrinsic
def _float(_: Any, bits: Any) -> Any:
    return types.float64(types.int64), lambda _c, build, _s, args: build.bitcast(args[0], ir.DoubleType())


@subkernel
def sum_series(table: NDArray[np.float64], z: Pair) -> Pair:
    total = (0.0, 0.0)
    for j in range(len(table) - 1, -1, -1):
        total = add(multiply(total, z), (table[j, 0], table[j, 1]))
    return total


@lean_kernel
def exp(x: Pair) -> Pair:
    """e^t = 2^k e^r, where r = t - k log 2 is below 0.35 in size."""
    lo = hi = 0.0
    for side in range(2):
        t = min(max(x[side], -750.0), 710.0)  # past these the bounds are [0, the least float] and [the largest, inf]
        k = math.floor(t / LN2_HEAD + 0.5)
        r = t - k * LN2_HEAD  # exact: for k other than 0, a multiple of 2^-54 below 1/2
        value = sum_series(_EXP, add((r, r), multiply((-1.0 * k, -1.0 * k), LN2_TAIL)))
        first, second = _float((1023 + k // 2) << 52), _float((1023 + k - k // 2) << 52)
        if side == 0:
            lo = mul_down(value[0] * first, second)
        else:
            hi = mul_up(value[1] * first, second)
    return lo, hi


@lean_kernel
def log(x: Pair) -> Pair:
    """log(2^k m) = k log 2 + 2 atanh((m - 1) / (m + 1)), for m near 1. An end at or below zero counts as just above."""
    lo, hi = -INF, INF if x[1] > 0.0 else -LARGEST
    for side in range(2):
        t = x[side]
        if not 0.0 < t < INF:
            continue
        lift = 64 if t < 2.0**-1000 else 0
        bits = _bits(t * 2.0**64 if lift else t)
        k, m = (bits >> 52) - 1023.0 - lift, _float(bits & (2**52 - 1) | 1023 << 52)
        if m > 1.4142:
            k, m = k + 1.0, m / 2.0
        s = divide((m - 1.0, m - 1.0), add((m, m), (1.0, 1.0)))  # m - 1 is exact, by Sterbenz's lemma
        small = multiply((2.0 * s[0], 2.0 * s[1]), sum_series(_ATANH, multiply(s, s)))
        value = add((k * LN2_HEAD, k * LN2_HEAD), add(small, multiply((k, k), LN2_TAIL)))
        lo, hi = (value[0], hi) if side == 0 else (lo, value[1])
    return lo, hi


@subkernel
def _reduce(t: float) -> tuple[int, Pair]:
    """k modulo 2^24, and bounds on r, such that t = k pi/2 + r and |r| < 0.79 (Payne and Hanek).

    With |t| = a 2^(24 q), it multiplies the four digits of a by those of 2/pi, in base 2^24, from eight places after
    the point up to the units. The digits of the product are kept within 2^23 of zero, so that their sum cannot cancel.
    """
    if abs(t) < 0.78:
        return 0, (t, t)
    bits = _bits(abs(t))
    exponent, mantissa = (bits >> 52) - 1075, bits & (2**52 - 1) | 2**52
    q, shift = exponent // 24, exponent % 24
    low, high = (mantissa & _MASK) << shift, mantissa >> (24 - shift)
    a = (low & _MASK, high & _MASK, high >> 24 & _MASK, high >> 48)
    fraction = (0.0, 2.0**27)  # the later places: each adds four products below 2^48, at 2^-24 of the last weight
    carry = digit = 0
    for place in range(8, -1, -1):
        column = carry
        for i in range(4):
            column += a[i] * _DIGITS[place + q + i + 3]
        carry = (column + 2**23) >> 24
        digit = column - (carry << 24)
        if place:
            lo, hi = add(fraction, (1.0 * digit, 1.0 * digit))
            fraction = (lo * 2.0**-24, hi * 2.0**-24)
    r = multiply(fraction, (PI[0] / 2.0, PI[1] / 2.0))
    return (digit, r) if t > 0.0 else (-digit, (-r[1], -r[0]))


@subkernel
def _wave(x: Pair, phase: float) -> Pair:
    """sin(t + phase pi/2): the values at the ends, and 1 or -1 where a multiple of pi/2 between them gives that."""
    if not x[1] - x[0] < 7.0:
        return -1.0, 1.0
    lo, hi = INF, -INF
    first = last = 0
    for side in range(2):
        k, r = _reduce(x[side])
        k += int(phase)
        value = sum_series(_COS if k & 1 else _SIN, multiply(r, r))
        if not k & 1:
            value = multiply(value, r)
        if k & 2:
            value = (-value[1], -value[0])
        lo, hi = min(lo, value[0]), max(hi, value[1])
        if side == 0:
            first = k + 1 if r[0] > 0.0 else k
        else:
            last = k - 1 if r[1] < 0.0 else k
    for k in range(first, first + ((last - first + 1) & _MASK)):
        lo, hi = -1.0 if k & 3 == 3 else lo, 1.0 if k & 3 == 1 else hi
    return max(lo, -1.0), min(hi, 1.0)


@lean_kernel
def sin(x: Pair) -> Pair:
    return _wave(x, 0.0)


@lean_kernel
def cos(x: Pair) -> Pair:
    return _wave(x, 1.0)
