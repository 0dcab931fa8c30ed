"""What counts as a number, and the floats on either side of one. Every scalar from outside becomes exact here."""

import math
import numbers
import sys
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from affine.decimals import parse_interval, parse_number, quoted
from affine.errors import InputError
from affine.floats import bracket

Number: TypeAlias = "int | float | Fraction | Decimal"
Ends = tuple[float, float]

NUMBER_TYPES = (float, int, Decimal, numbers.Real)
EMPTY = (math.inf, -math.inf)
LARGEST_POWER = 2**32  # the kernels take integer exponents up to this size
_LARGEST_SHIFT = 30_000  # the binary exponent of a multiprecision float, whose exact value takes that many bits

_INFINITIES = {
    sign + word: -math.inf if sign in ("-", "−") else math.inf
    for sign in ("", "+", "-", "−")
    for word in ("inf", "infinity", "∞")
}
_WORDS = {"[]": EMPTY, "[empty]": EMPTY, "[entire]": (-math.inf, math.inf)}


def is_instance(value: Any, module: str, name: str) -> bool:
    """Whether the value is of a class of another library. Unless that is loaded, there is no such value."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def shown(value: Any) -> str:
    """Any value, in quotes, for a message."""
    try:
        return quoted(str(value))
    except (ValueError, RecursionError):  # Python refuses to print a very long integer
        return "a value too long to print"


def exact(value: Any) -> float | Fraction:
    """A number or its text without loss, as a float, which may be infinite, or a Fraction."""
    if isinstance(value, float) and value == value:
        return float(value)
    if isinstance(value, str):
        return _INFINITIES.get(value.strip().lower()) or parse_number(value)
    if isinstance(value, numbers.Rational) and not is_instance(value, "numpy", "timedelta64"):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return exact(math.nan if value.is_nan() else str(value))  # as text, whose reader bounds the exponent
    if is_multiprecision(value):
        return _binary(*value._mpf_)
    if is_instance(value, "sympy", "Number"):  # all that is left of them: oo, -oo and nan
        return exact(float(value))
    if is_instance(value, "numpy", "ndarray") and is_instance(value[()], "numpy", "number"):  # it has no axis
        return exact(value[()])
    if is_instance(value, "mpmath.ctx_mp_python", "_constant"):
        raise InputError(f"mpmath's constant {quoted(value.name)} has no exact value; give an interval around it")
    if not (isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio")):
        raise InputError(f"{shown(value)} is not a number; give an int, a float, a Fraction, a Decimal or decimal text")
    if value != value:
        raise InputError("NaN is not a number that an interval can hold")
    return float(value) if value in (math.inf, -math.inf) else Fraction(*value.as_integer_ratio())


def is_multiprecision(value: Any) -> bool:
    """Whether it is a float of mpmath or SymPy. Constants and balls have an `_mpf_` too, but it is only near them."""
    if is_instance(value, "mpmath.ctx_mp_python", "_constant"):
        return False
    return is_instance(value, "mpmath.ctx_mp_python", "_mpf") or is_instance(value, "sympy", "Float")


def _binary(negative: int, mantissa: int, exponent: int, bits: int) -> float | Fraction:
    """The value of mpmath's raw float, ±mantissa * 2^exponent."""
    if not mantissa and exponent:  # its code for an infinity or NaN
        return exact(sys.modules["mpmath.libmp"].to_float((negative, mantissa, exponent, bits)))
    if abs(exponent + bits) > _LARGEST_SHIFT:
        raise InputError(f"the binary exponent of a number is past the limit of {_LARGEST_SHIFT:,}")
    return int(-mantissa if negative else mantissa) * Fraction(2) ** int(exponent)


def integer(value: Number) -> int | None:
    """The number as an int, if it is a whole one."""
    number = exact(value)
    return int(number) if number % 1 == 0 else None


def between(lo: float | Fraction, hi: float | Fraction) -> Ends:
    """The floats around the real numbers from lo to hi."""
    if lo > hi:
        a, b = approx_text(lo), approx_text(hi)
        tolerance = f', or write "{a} ± {b}" for a value and its tolerance' if hi > 0 and lo < math.inf else ""
        raise InputError(f"the lower end {a} is above the upper end {b}; give the lower end first{tolerance}")
    if lo == math.inf or hi == -math.inf:
        raise InputError(f"{lo if lo == math.inf else hi} is not a real number; it can only be an open end")
    return lo if isinstance(lo, float) else bracket(lo)[0], hi if isinstance(hi, float) else bracket(hi)[1]


def approx_text(number: float | Fraction) -> str:
    """A number for a message. `str` would refuse an integer of thousands of digits."""
    if isinstance(number, float):
        return str(number)
    if max(abs(number.numerator), number.denominator) < 10**30:
        return str(number) if number.denominator == 1 else f"{Context(prec=30).divide(*number.as_integer_ratio()):g}"
    exponent = math.log10(abs(number.numerator)) - math.log10(number.denominator)
    whole = math.floor(exponent + 1e-7)
    return f"{'-' * (number < 0)}{10 ** (exponent - whole):.6g}e{whole}"


def foreign_ends(value: Any) -> tuple[float | Fraction, float | Fraction] | None:
    """The ends of an interval of SymPy or mpmath, which is taken as closed. None for anything else."""
    if is_instance(value, "mpmath.ctx_iv", "ivmpf"):
        lo, hi = value._mpi_
        return _binary(*lo), _binary(*hi)
    if not is_instance(value, "sympy", "Interval"):
        return None
    if not (value.start.is_Number and value.end.is_Number):
        raise InputError(f"the ends of {shown(value)} must be finite and rational")
    return exact(value.start), exact(value.end)


def exact_ends(value: Any) -> tuple[float | Fraction, float | Fraction]:
    """The ends of a number, a pair, another library's interval, or the text of a number or an interval, not empty."""
    if isinstance(value, list | tuple) or (is_instance(value, "numpy", "ndarray") and value.ndim):
        if len(value) != 2:
            raise InputError("an interval given as a list must be two numbers, its lower and its upper end")
        return exact(value[0]), exact(value[1])
    if not isinstance(value, str):
        return foreign_ends(value) or (exact(value),) * 2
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
