"""Rational bounds on each function over ranges of its arguments. An irrational end is good to about `bits` bits.

A range may overshoot the function's domain. The bounds then hold for the part of it that is inside.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from gauss.written.expressions.functions import RATIONAL_VALUES, rational_at_angle

Span = tuple[Fraction, Fraction]

MOST_EXPONENT = 40_000  # of two
_ZERO, _ONE = Fraction(0), Fraction(1)


class NoBoundError(ArithmeticError):
    """No finite bound was found. This proves nothing."""


def span_of(function: str, arguments: list[Span], bits: int) -> Span:
    return _SPANS[function](*arguments, bits=bits)


def circular_span(function: str, x: Span, bits: int, times_pi: bool = False) -> Span:
    """Of sin, cos or tan over x. With `times_pi` it is over pi x, which tells 90 degrees from a little more."""
    if function == "tan":
        if _holds_zero(circular_span("cos", x, bits, times_pi)):
            raise NoBoundError
        return _at_angle("tan", x[0], bits, times_pi)[0], _at_angle("tan", x[1], bits, times_pi)[1]
    ends = [*_at_angle(function, x[0], bits, times_pi), *_at_angle(function, x[1], bits, times_pi)]
    # Between the ends, cos has its extremes (-1)^k at k pi, and sin at (k + 1/2) pi.
    shift = Fraction(function == "sin", 2)
    lo, hi = x if times_pi else _quotient(x, _pi(bits))
    first, last = math.ceil(lo - shift), math.floor(hi - shift)
    ends += [-_ONE if k % 2 else _ONE for k in (first, first + 1) if k <= last]
    return max(min(ends), -_ONE), min(max(ends), _ONE)


def _at_angle(function: str, t: Fraction, bits: int, times_pi: bool) -> Span:
    if times_pi and (value := rational_at_angle(function, t)) is not None:
        return value, value
    if function == "tan":
        return _quotient(_at_angle("sin", t, bits, times_pi), _at_angle("cos", t, bits, times_pi))
    if not times_pi:
        return _at(function, t, bits)
    below, above = (t % 2 * end for end in _pi(bits))
    lo, hi = _at(function, below, bits)
    return lo - (above - below), hi + (above - below)  # no slope of sin or cos is steeper than one


def _holds_zero(x: Span) -> bool:
    return x[0] <= 0 <= x[1]


def _quotient(x: Span, y: Span) -> Span:
    if _holds_zero(y):
        raise NoBoundError
    corners = [a / b for a in x for b in y]
    return min(corners), max(corners)


def _from_mpmath(function: str, x: Fraction, bits: int) -> Span:
    """At a point, from mpmath at 64 more bits than are relied on.

    The rounding of x moves f by less than 2^-(bits + 60) (|f| + 1), since |f'| <= |f| + 1, or for log |x f'| = 1.
    For exp the term 1 is not needed.
    """
    from mpmath import libmp

    precision = bits + 64 + math.ceil(abs(x)).bit_length()
    argument = libmp.from_rational(x.numerator, x.denominator, precision, "n")
    found = libmp.mpf_pi(precision) if function == "pi" else getattr(libmp, f"mpf_{function}")(argument, precision)
    value = Fraction(*map(int, libmp.to_rational(found)))
    error = (abs(value) + (function != "exp")) / 2**bits
    return value - error, value + error


def _pi(bits: int) -> Span:
    return _from_mpmath("pi", _ZERO, bits)


def _at(function: str, x: Fraction, bits: int) -> Span:
    """Bounds at a point of the domain."""
    if (value := RATIONAL_VALUES[function](x)) is not None:
        return value, value
    return _POINTS[function](x, bits) if function in _POINTS else _from_mpmath(function, x, bits)


def _sqrt_at(x: Fraction, bits: int) -> Span:
    below = math.isqrt(x.numerator * x.denominator << 2 * bits)  # sqrt(p/q) = sqrt(p q) / q
    return Fraction(below, x.denominator << bits), Fraction(below + 1, x.denominator << bits)


def _cbrt_at(x: Fraction, bits: int) -> Span:
    lo, hi = _power_at(abs(x), Fraction(1, 3), bits)
    return (lo, hi) if x > 0 else (-hi, -lo)


def _power_at(base: Fraction, exponent: Fraction, bits: int) -> Span:
    if (value := RATIONAL_VALUES["pow"](base, exponent)) is not None:
        return value, value
    lo, hi = sorted(exponent * end for end in _at("log", base, bits))
    return _rising("exp", (lo, hi), bits)


def _growing_at(function: str, x: Fraction, bits: int) -> Span:
    """exp, sinh or cosh, whose values may be too long to hold."""
    if abs(x) <= MOST_EXPONENT // 2:
        return _from_mpmath(function, x, bits)
    if function == "exp" and x < 0:
        return _ZERO, Fraction(1, 2 ** (MOST_EXPONENT // 2))
    raise NoBoundError


def _log_at(x: Fraction, bits: int) -> Span:
    if x <= 0:
        raise NoBoundError
    return _from_mpmath("log", x, bits)


def _acos_at(x: Fraction, bits: int) -> Span:
    """acos(x) = 2 atan(sqrt((1 - x) / (1 + x))), which is well conditioned at both ends."""
    if x == -1:
        return _pi(bits)
    lo, hi = _rising("atan", _at("sqrt", (1 - x) / (1 + x), bits), bits)
    return 2 * lo, 2 * hi


def _asin_at(x: Fraction, bits: int) -> Span:
    pi, rest = _pi(bits), _at("acos", x, bits)
    return pi[0] / 2 - rest[1], pi[1] / 2 - rest[0]


def _rising(function: str, x: Span, bits: int) -> Span:
    first = _at(function, x[0], bits)
    return first if x[0] == x[1] else (first[0], _at(function, x[1], bits)[1])


def _clipped(x: Span, least: Fraction, most: Fraction | None = None) -> Span:
    lo, hi = max(x[0], least), max(x[1], least)
    return (lo, hi) if most is None else (min(lo, most), min(hi, most))


def _abs(x: Span) -> Span:
    return max(x[0], -x[1], _ZERO), max(-x[0], x[1])


def _acos(x: Span, bits: int) -> Span:
    lo, hi = _clipped(x, -_ONE, _ONE)
    return _clipped((_at("acos", hi, bits)[0], _at("acos", lo, bits)[1]), _ZERO)


def _power(x: Span, y: Span, bits: int) -> Span:
    """It is monotone in the base and in the exponent, so its extremes are at corners."""
    ends = [end for base in set(_clipped(x, _ZERO)) for exponent in set(y) for end in _power_at(base, exponent, bits)]
    return min(ends), max(ends)


def _step(x: Span) -> Span:
    """The slope of max(t, 0) between any two points of x."""
    return (_ONE, _ONE) if x[0] >= 0 else (_ZERO, _ZERO) if x[1] <= 0 else (_ZERO, _ONE)


# Bounds at a point where the value is not known to be rational. Those of the rest come straight from mpmath.
_POINTS: dict[str, Callable[[Fraction, int], Span]] = {
    "sqrt": _sqrt_at,
    "cbrt": _cbrt_at,
    "log": _log_at,
    "log10": lambda x, bits: _quotient(_log_at(x, bits), _log_at(Fraction(10), bits)),
    "log2": lambda x, bits: _quotient(_log_at(x, bits), _log_at(Fraction(2), bits)),
    "asin": _asin_at,
    "acos": _acos_at,
    **{name: partial(_growing_at, name) for name in ("exp", "sinh", "cosh")},
}
_SPANS: dict[str, Callable[..., Span]] = {
    **{name: partial(_rising, name) for name in ("cbrt", "exp", "log", "log10", "log2", "atan", "sinh")},
    **{name: partial(circular_span, name) for name in ("sin", "cos", "tan")},
    "pi": lambda _, bits: _pi(bits),
    "sqrt": lambda x, bits: _rising("sqrt", _clipped(x, _ZERO), bits),
    "pow": _power,
    "asin": lambda x, bits: _rising("asin", _clipped(x, -_ONE, _ONE), bits),
    "acos": _acos,
    "cosh": lambda x, bits: _clipped(_rising("cosh", _abs(x), bits), _ONE),
    "tanh": lambda x, bits: _clipped(_rising("tanh", x, bits), -_ONE, _ONE),
    "abs": lambda x, bits: _abs(x),
    "min": lambda *xs, bits: (min(lo for lo, _ in xs), min(hi for _, hi in xs)),
    "max": lambda *xs, bits: (max(lo for lo, _ in xs), max(hi for _, hi in xs)),
    "step": lambda x, bits: _step(x),
}
