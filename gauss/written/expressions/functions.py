"""The functions that an expression can hold, and the points where their values are rational."""

import math
from collections.abc import Callable
from fractions import Fraction

from gauss.common.limits import MAX_BITS

_HIGHEST_ROOT = 100  # that is looked for exactly; Newton's method takes about as many steps
# sin(pi t) for t in [0, 1/2], wherever both are rational (Niven).
_SINES = {Fraction(0): Fraction(0), Fraction(1, 6): Fraction(1, 2), Fraction(1, 2): Fraction(1)}


def rational_root(value: Fraction, degree: int = 2) -> Fraction | None:
    """The real root of this degree, if it is rational."""
    size = Fraction(_whole_root(abs(value.numerator), degree), _whole_root(value.denominator, degree))
    root = size if value >= 0 else -size
    return root if root**degree == value else None


def _whole_root(number: int, degree: int) -> int:
    """Rounded down. Newton's method falls to it from above."""
    if degree == 2 or number < 2:
        return math.isqrt(number)
    root = 1 << -(-number.bit_length() // degree)
    while (lower := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = lower
    return root


def _power(base: Fraction, exponent: Fraction) -> Fraction | None:
    if base == 1 or (base == 0 and exponent > 0):
        return base
    length = max(base.numerator.bit_length(), base.denominator.bit_length())
    if base <= 0 or exponent.denominator > _HIGHEST_ROOT or length * abs(exponent) > MAX_BITS:
        return None
    root = rational_root(base, exponent.denominator)
    return None if root is None else root**exponent.numerator


def _logarithm(value: Fraction, base: int) -> Fraction | None:
    if value <= 0:
        return None
    guess = round(math.log(value.numerator, base) - math.log(value.denominator, base))
    return Fraction(guess) if Fraction(base) ** guess == value else None


def _only_at(point: int, value: int) -> Callable[[Fraction], Fraction | None]:
    return lambda x: Fraction(value) if x == point else None


# The value of each function at rational arguments, if it is known to be rational.
RATIONAL_VALUES: dict[str, Callable[..., Fraction | None]] = {
    "pi": lambda _: None,
    "sqrt": rational_root,
    "cbrt": lambda x: rational_root(x, 3),
    "pow": _power,
    "exp": _only_at(0, 1),
    "log": _only_at(1, 0),
    "log10": lambda x: _logarithm(x, 10),
    "log2": lambda x: _logarithm(x, 2),
    "sin": _only_at(0, 0),
    "cos": _only_at(0, 1),
    "tan": _only_at(0, 0),
    "asin": _only_at(0, 0),
    "acos": _only_at(1, 0),
    "atan": _only_at(0, 0),
    "sinh": _only_at(0, 0),
    "cosh": _only_at(0, 1),
    "tanh": _only_at(0, 0),
    "abs": abs,
    "min": min,
    "max": max,
}
CIRCULAR = ("sin", "cos", "tan")


def rational_at_angle(function: str, t: Fraction) -> Fraction | None:
    """The value of sin, cos or tan at pi t, if it is rational."""
    if function == "tan":
        return {Fraction(0): Fraction(0), Fraction(1, 4): Fraction(1), Fraction(3, 4): Fraction(-1)}.get(t % 1)
    half_turns, rest = divmod(t + Fraction(function == "cos", 2), 1)
    size = _SINES.get(min(rest, 1 - rest))
    return -size if size and half_turns % 2 else size
