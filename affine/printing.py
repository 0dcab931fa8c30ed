"""The text of a range, rounded outward, and that of a number in a message."""

import decimal
import math
import re
from typing import Any

from affine.decimals import format_bound
from affine.errors import InputError, UndecidedComparisonError
from affine.operands import EMPTY, NUMBER_TYPES, Ends, approx_text, exact

_FORMAT = re.compile(r"(?P<layout>(?:.?[<>^])?(?:[1-9]\d*)?)(?:\.(?P<digits>\d+))?(?P<kind>[efg]?)")
ALL_DIGITS = 17


def format_range(ends: Ends, specification: str, default_digits: int = ALL_DIGITS) -> str:
    """Text that holds the range. `Interval.__format__` describes the specification."""
    match = _FORMAT.fullmatch(specification)
    if not match:
        raise InputError(f'an interval has no format "{specification}"; use one such as ".4", ".2f" or ">24.3e"')
    if ends == EMPTY:
        return format("[empty]", match["layout"])
    digits = int(match["digits"] or (6 if match["kind"] else default_digits))
    lo = _text(ends[0], digits, match["kind"], up=False)
    hi = _text(ends[1], digits, match["kind"], up=True)
    return format(lo if lo == hi else f"[{lo}, {hi}]", match["layout"])


def telling_digits(ends: Ends) -> int:
    """Six significant digits, or as many more as show the first two or three of the width."""
    lo, hi = ends
    if lo >= hi:
        return ALL_DIGITS
    if hi - lo == math.inf:
        return 6
    shared = math.ceil(math.log10(max(-lo, hi) / (hi - lo)))
    return min(max(shared + 3, 6), ALL_DIGITS)


def undecided(left: Any, relation: str, right: Any, advice: str) -> UndecidedComparisonError:
    """The error for a comparison of two ranges, or of a range and a number."""
    a, b = (approx_text(exact(side)) if isinstance(side, NUMBER_TYPES) else side for side in (left, right))
    return UndecidedComparisonError(
        f"{a} {relation} {b} may hold for some values and not for others; {advice}, "
        "or take the smaller or larger with x.minimum(y) or x.maximum(y)"
    )


def _text(end: float, digits: int, kind: str, up: bool) -> str:
    if math.isinf(end):
        return str(end)
    if kind in ("", "g"):
        return format_bound(end, max(digits, 1), up)
    if end == 0.0:
        return format(end, f".{digits}{kind}")
    with decimal.localcontext(decimal.Context(rounding=decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR)):
        return format(decimal.Decimal(end), f".{digits}{kind}")
