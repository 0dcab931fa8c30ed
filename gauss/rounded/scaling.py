"""Powers of two that bring a system near magnitude one, and the rounding of exact numbers so scaled."""

import math
from fractions import Fraction

import numpy as np

from affine.floats import bracket
from gauss.exact.family import Exact, Floats, Indices
from gauss.rounded.layout import ZERO_EXPONENT


def exponents(values: Exact) -> Indices:
    """About log2 of each magnitude; ZERO_EXPONENT for zero."""
    if values.dtype != object:
        return np.where(values == 0, np.int64(ZERO_EXPONENT), np.frexp(values)[1])
    return np.array([exponent(value) for value in values.flat], dtype=np.int64).reshape(values.shape)


def exponent(value: Fraction) -> int:
    p, q = value.as_integer_ratio()
    return p.bit_length() - q.bit_length() + 1 if p else ZERO_EXPONENT


def split(values: Exact) -> Floats:
    """A row (head, tail, size) for each number, which is about (head + tail) * 2^size, with 1/4 <= |head| <= 1.

    Head is the nearest float, and tail the nearest to what is left, but zero only if nothing is. Zero has the head 0.
    """
    if values.dtype != object:
        result = np.zeros((values.size, 3))
        result[:, 0], result[:, 2] = np.frexp(values.ravel())
        return result
    return split_ratios([value.as_integer_ratio() for value in values.flat])


def split_ratios(ratios: list[tuple[int, int]]) -> Floats:
    """As `split`, for numerators and positive denominators."""
    parts: list[float] = []
    for p, q in ratios:
        if q == 1 and -(2**53) < p < 2**53:
            head, size = math.frexp(p) if p else (0.0, 0)
            parts += head, 0.0, size
            continue
        size = p.bit_length() - q.bit_length() + 1
        p, q = (p, q << size) if size >= 0 else (p << -size, q)
        head = p / q
        r, s = head.as_integer_ratio()
        rest = p * s - r * q
        tail = rest / (q * s)
        parts += head, tail if tail or not rest else math.copysign(5e-324, tail), size
    return np.fromiter(parts, np.float64, len(parts)).reshape(-1, 3)


def shifted(values: Floats, shifts: Indices, up: bool) -> Floats:
    """values * 2^shifts, rounded up or down where it underflows or overflows."""
    steps = shifts.astype(np.int32)
    with np.errstate(over="ignore", under="ignore"):
        result = np.ldexp(values, steps)
        back = np.ldexp(result, -steps)  # exact, or infinite with the right sign
    inward = back < values if up else back > values
    return np.where(inward, np.nextafter(result, np.inf if up else -np.inf), result) if inward.any() else result


def shifted_number(value: float, shift: int, up: bool) -> float:
    """The same for one number, at a small part of the cost."""
    if -900 < shift < 900 and 2.0**-100 < abs(value) < 2.0**100:
        return math.ldexp(value, shift)  # a normal number, so exact
    if value == 0 or math.isinf(value):
        return value
    return float(shifted(np.array([value]), np.array([shift]), up)[0])


def shifted_brackets(values: Exact, shifts: Indices) -> tuple[Floats, Floats]:
    """The nearest floats below and above each value * 2^shift."""
    if values.dtype != object:
        return (shifted(values, shifts, False), shifted(values, shifts, True)) if shifts.any() else (values, values)
    pairs = zip(values.tolist(), shifts.tolist(), strict=True)
    ends = np.array([bracket(v * Fraction(2) ** s if s else v) for v, s in pairs], dtype=np.float64).reshape(-1, 2)
    return ends[:, 0].copy(), ends[:, 1].copy()
