"""What counts as a number, and the floats on either side of one."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from affine.decimals import parse_interval, parse_number
from affine.errors import InputError
from affine.floats import bracket

Number: TypeAlias = "int | float | Fraction | Decimal"
Ends = tuple[float, float]

NUMBER_TYPES = (float, int, Decimal, numbers.Real)
EMPTY = (math.inf, -math.inf)
LARGEST_POWER = 2**32  # the kernels take integer exponents up to this size

_INFINITIES = {
    sign + word: -math.inf if sign in ("-", "−") else math.inf
    for sign in ("", "+", "-", "−")
    for word in ("inf", "infinity", "∞")
}
_WORDS = {"[]": EMPTY, "[empty]": EMPTY, "[entire]": (-math.inf, math.inf)}


def exact(value: Any) -> float | Fraction:
    """A number or its text without loss, as a float, which may be infinite, or a Fraction."""
    if isinstance(value, float) and value == value:
        return float(value)
    if isinstance(value, str):
        return _INFINITIES.get(value.strip().lower()) or parse_number(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        if not value.is_nan():
            return exact(str(value))  # as text, whose reader bounds the exponent
    elif not (isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio")):
        raise InputError(f"{value!r} is not a number; give an int, a float, a Fraction, a Decimal or decimal text")
    elif value == value:
        return float(value) if value in (math.inf, -math.inf) else Fraction(*value.as_integer_ratio())
    raise InputError("NaN is not a number that an interval can hold")


def integer(value: Number) -> int | None:
    """The number as an int, if it is a whole one."""
    number = exact(value)
    return int(number) if number % 1 == 0 else None


def between(lo: float | Fraction, hi: float | Fraction) -> Ends:
    """The floats around the real numbers from lo to hi."""
    if lo > hi:
        raise InputError(f"the lower end {lo} is above the upper end {hi}; swap them")
    if lo == math.inf or hi == -math.inf:
        raise InputError(f"{lo if lo == math.inf else hi} is not a real number; it can only be an open end")
    return lo if isinstance(lo, float) else bracket(lo)[0], hi if isinstance(hi, float) else bracket(hi)[1]


def exact_ends(value: Any) -> tuple[float | Fraction, float | Fraction]:
    """The ends of a number, or of the text of a number or of an interval that is not empty."""
    if not isinstance(value, str):
        point = exact(value)
        return point, point
    text = value.strip()
    ends = text[1:-1].split(",") if text[:1] + text[-1:] == "[]" else []
    if len(ends) == 2 and any(end.strip().lower() in _INFINITIES for end in ends):
        return exact(ends[0]), exact(ends[1])
    return parse_interval(text)


def enclosing(value: Any) -> Ends:
    """The floats around a number, or around the text of a number or an interval."""
    if type(value) in (float, int) and abs(value) <= 2**53:
        return float(value), float(value)
    if isinstance(value, str) and (word := "".join(value.lower().split())) in _WORDS:
        return _WORDS[word]
    return between(*exact_ends(value))
