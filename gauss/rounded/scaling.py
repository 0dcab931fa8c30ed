"""Powers of two that bring a system near magnitude one, and the rounding of exact numbers so scaled."""

import math
from fractions import Fraction

import numpy as np

from affine.floats import bracket
from gauss.exact.family import Exact, Family, Floats, Indices
from gauss.rounded.layout import HUGE, SMALL

ZERO_EXPONENT = -(2**40)
_LEAST_ERROR = SMALL * 2.0**-53


def exponents(values: Exact) -> Indices:
    """About log2 of each magnitude; ZERO_EXPONENT for zero."""
    if values.dtype != object:
        return np.where(values == 0, np.int64(ZERO_EXPONENT), np.frexp(values)[1])
    return np.array([exponent(value) for value in values.flat], dtype=np.int64).reshape(values.shape)


def exponent(value: Fraction) -> int:
    p, q = value.as_integer_ratio()
    return p.bit_length() - q.bit_length() + 1 if p else ZERO_EXPONENT


def equilibrate(family: Family, atom_exponents: Indices) -> tuple[Indices, Indices]:
    """Shifts for the rows and for the columns of [A | b], after which the largest entry of each is near one."""
    terms = family.terms
    size = exponents(family.constant)
    np.maximum.at(size, (terms.row, terms.column), exponents(terms.coefficient) + atom_exponents[terms.atom])
    return balance(size)


def balance(size: Indices) -> tuple[Indices, Indices]:
    """The same, from the exponents of the entries."""
    rows = -size[:, :-1].max(axis=1)
    rows[rows > -ZERO_EXPONENT // 2] = 0
    columns = -(size + rows[:, None]).max(axis=0)
    columns[columns > -ZERO_EXPONENT // 2] = 0
    return rows, columns


def _split(value: Fraction, shift: int) -> tuple[float, float, float]:
    """Floats with |value * 2^shift - first - second| <= third."""
    p, q = value.as_integer_ratio()
    if not p:
        return 0.0, 0.0, 0.0
    size = p.bit_length() - q.bit_length() + 1 + shift  # the magnitude is below 2^size
    if not -180 < size < 240:
        return 0.0, 0.0, max(math.ldexp(1.0, size), _LEAST_ERROR) if size < 0 else math.inf
    p, q = (p << shift, q) if shift >= 0 else (p, q << -shift)
    first = p / q
    r, s = first.as_integer_ratio()
    rest = p * s - r * q
    second = rest / (q * s)
    if abs(second) < SMALL:
        return first, 0.0, SMALL if rest else 0.0
    return first, second, abs(second) * 2.0**-53


def rounded(values: Exact, shifts: Indices) -> Floats:
    """For each value * 2^shift: a float, a correction, and a bound on what is left, along a new first axis.

    A number too small to keep goes into that bound. One too large makes it infinite, so that no proof succeeds.
    """
    if values.dtype == object:
        parts = [_split(value, shift) for value, shift in zip(values.flat, shifts.ravel().tolist(), strict=True)]
        return np.array(parts, dtype=np.float64).reshape(-1, 3).T.copy().reshape(3, *values.shape)
    result = np.zeros((3, *values.shape))
    with np.errstate(over="ignore", under="ignore"):
        size = np.abs(np.ldexp(values, shifts.astype(np.int32), out=result[0]))
    lost = ((size < SMALL) & (values != 0)) | (size > HUGE)
    if lost.any():
        result[2][lost] = np.where(size[lost] > HUGE, np.inf, SMALL)
        result[0][lost] = 0.0
    return result


def shifted(values: Floats, shifts: Indices, up: bool) -> Floats:
    """values * 2^shifts, rounded up or down where it underflows or overflows."""
    steps = shifts.astype(np.int32)
    with np.errstate(over="ignore", under="ignore"):
        result = np.ldexp(values, steps)
        back = np.ldexp(result, -steps)  # exact, or infinite with the right sign
    inward = back < values if up else back > values
    return np.where(inward, np.nextafter(result, np.inf if up else -np.inf), result) if inward.any() else result


def shifted_brackets(values: Exact, shifts: Indices) -> tuple[Floats, Floats]:
    """The nearest floats below and above each value * 2^shift."""
    if values.dtype != object:
        return (shifted(values, shifts, False), shifted(values, shifts, True)) if shifts.any() else (values, values)
    pairs = zip(values.tolist(), shifts.tolist(), strict=True)
    ends = np.array([bracket(v * Fraction(2) ** s if s else v) for v, s in pairs], dtype=np.float64).reshape(-1, 2)
    return ends[:, 0].copy(), ends[:, 1].copy()
