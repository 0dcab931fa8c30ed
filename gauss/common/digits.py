"""Bounds as text: rounded outward, with only the digits that mean something."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from affine.decimals import format_bound
from affine.interval import Interval

Ends = tuple[Decimal, Decimal]

_COARSEST = 1e-3  # share of the width that is always resolved
_MOST_DIGITS = 17  # which tell any two floats apart
_FIXED = range(-6, 12)  # powers of ten that are still easy to read without an exponent
_NEAREST = Context(prec=2 * _MOST_DIGITS, traps=[])  # so that the user's own context has no say


def rounded_ends(lo: float | Decimal, hi: float | Decimal, share: float = 1e-4) -> Ends:
    """Both ends, moved outward to one decimal place: by less than `share` of the width, or at the 17th digit."""
    lo, hi = (Decimal.from_float(end) if isinstance(end, float) else end for end in (lo, hi))
    size = max((end.copy_abs() for end in (lo, hi) if end.is_finite()), default=Decimal(0))
    width = _NEAREST.subtract(hi, lo) if lo.is_finite() and hi.is_finite() else size
    step = _NEAREST.multiply(width, Decimal(repr(float(min(share, _COARSEST)))))
    finest = size.adjusted() + 1 - _MOST_DIGITS
    place = max(step.adjusted(), finest) if step else finest
    if lo > 0 or hi < 0:  # the end nearer zero keeps a digit, to show its sign
        nearer = lo if lo > 0 else hi
        inner = max(min(place, nearer.adjusted()), finest)
        places = (inner, place) if lo > 0 else (place, inner)
    else:
        places = place, place
    return _at_place(lo, places[0], ROUND_FLOOR), _at_place(hi, places[1], ROUND_CEILING)


def _at_place(number: Decimal, place: int, rounding: str) -> Decimal:
    return number.quantize(Decimal(f"1e{place}"), rounding, _NEAREST) if number.is_finite() else number


def approx_beside(value: float, ends: Ends) -> Decimal:
    """The value, rounded to nearest at the last decimal place of these ends, with 15 digits at most."""
    number = Decimal.from_float(value)
    places = [end.as_tuple().exponent for end in ends if end.is_finite()]
    place = min(map(int, places), default=number.adjusted() - 6)
    return _at_place(number, max(place, number.adjusted() - 14), _NEAREST.rounding)


def one_format(rows: Sequence[Sequence[Decimal]]) -> list[list[str]]:
    """Exactly these numbers. All have an exponent if the largest of some row needs one, and else none has."""
    sizes = (max((x.copy_abs() for x in row if x.is_finite()), default=Decimal(0)) for row in rows)
    fixed = all(size.adjusted() in _FIXED for size in sizes if size)
    return [[_text(number, fixed) for number in row] for row in rows]


def _text(number: Decimal, fixed: bool) -> str:
    if not number.is_finite():
        return str(float(number))
    if not number:
        return "0"
    mantissa, _, exponent = format(number, "f" if fixed else "e").partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa if fixed else f"{mantissa}e{int(exponent)}"


def column_text(column: Sequence[Interval], share: float = 1e-4) -> list[list[str]]:
    """The two ends of each interval, as `rounded_ends` gives them, in one format."""
    return one_format([rounded_ends(bounds.lo, bounds.hi, share) for bounds in column])


def ends_text(bounds: Interval, share: float = 1e-4) -> tuple[str, str]:
    """`column_text` of one interval."""
    ((lo, hi),) = column_text([bounds], share)
    return lo, hi


def gaps_text(gaps: Sequence[float]) -> list[str]:
    """One digit of each, rounded up, in one format."""
    fixed = not any(0 < gap < 0.009 or 1e6 < gap < math.inf for gap in gaps)
    return [_text(Decimal(format_bound(gap, 1, up=True)), fixed) for gap in gaps]


def seconds_text(seconds: float) -> str:
    return (
        f"{seconds * 1000:.2g} ms" if seconds < 0.0995 else f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s"
    )
