"""Bounds as text: rounded outward, with only the digits that mean something."""

import math
from decimal import Decimal

from affine.decimals import format_bound
from affine.interval import Interval

_COARSEST = 1e-3  # share of the width that is always resolved


def ends_text(bounds: Interval, share: float = 1e-4) -> tuple[str, str]:
    """The two ends, each moved outward by less than `share` of the width, or at the 17th digit."""
    sizes = [abs(end) for end in (bounds.lo, bounds.hi) if math.isfinite(end)]
    step = min(share, _COARSEST) * (bounds.width if bounds.width < math.inf else max(sizes, default=0.0))
    return _end_text(bounds.lo, step, up=False), _end_text(bounds.hi, step, up=True)


def _end_text(end: float, step: float, up: bool) -> str:
    digits = Decimal(end).adjusted() - Decimal(step).adjusted() + 1 if step else 17
    return format_bound(end, min(max(digits, 1), 17), up)


def gap_text(gap: float) -> str:
    """One digit, rounded up."""
    text = format_bound(gap, 1, up=True)
    return f"{Decimal(text):.0e}" if 0 < gap < 0.009 else text


def seconds_text(seconds: float) -> str:
    return (
        f"{seconds * 1000:.2g} ms" if seconds < 0.0995 else f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s"
    )
