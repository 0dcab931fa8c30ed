"""What the proofs assume of binary64, and the way into it from exact numbers. Nothing here loads the compiler."""

import math
import sys
from fractions import Fraction

from affine.errors import FloatingPointModeError

PI = (3.141592653589793, 3.1415926535897936)  # the floats on either side

# Read from a list at run time, so that Python cannot fold the probes into constants.
_PROBES = [sys.float_info.min, 2.0**-53, 2.0**-60]


def require_ieee() -> None:
    """Raise unless this thread rounds to nearest and keeps subnormal numbers."""
    least_normal, half_ulp, tiny = _PROBES
    if least_normal / 4 * 4 != least_normal:
        raise FloatingPointModeError(
            "the processor is set to flush subnormal numbers to zero, so no bound can be proved; a library built "
            "with -ffast-math does that when it is imported: run tiehull in a process without it"
        )
    if 1.0 + half_ulp != 1.0 or 1.0 - tiny != 1.0:
        raise FloatingPointModeError(
            "another library has switched the rounding mode, so no bound can be proved; set it back to nearest"
        )


def bracket(value: Fraction | int) -> tuple[float, float]:
    """The greatest float at or below an exact number, and the least at or above it."""
    p, q = value.numerator, value.denominator
    try:
        nearest = p / q
    except OverflowError:
        return (sys.float_info.max, math.inf) if p > 0 else (-math.inf, -sys.float_info.max)
    r, s = nearest.as_integer_ratio()
    excess = r * q - p * s
    if excess > 0:
        return math.nextafter(nearest, -math.inf), nearest
    return (nearest, math.nextafter(nearest, math.inf)) if excess else (nearest, nearest)
