"""How far all ranges can be scaled about their middles before a requirement fails."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from affine.errors import InputError
from gauss.common.budget import Budget
from gauss.exact.family import Family
from gauss.exact.sparse import SparseFamily
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.domain import check
from pps.proofs.shapes import conditions_in
from pps.requirements.result import MOST_MARGIN, Margin
from pps.run.claims import PROVED, UNDECIDED

# Scales are multiples of this, and so are floats exactly. One that is undecided may lie between the margin's ends.
_STEP = Fraction(1, 256)
_GROWTH = 2


def scaled(family: Family | SparseFamily, scale: Fraction) -> Family | SparseFamily:
    @cache  # a large system gives one range to many parameters
    def ends(lo: Fraction | float, hi: Fraction | float) -> tuple[Fraction, Fraction]:
        middle, radius = (Fraction(lo) + Fraction(hi)) / 2, (Fraction(hi) - Fraction(lo)) / 2
        return middle - scale * radius, middle + scale * radius

    ranges = np.array(list(map(ends, family.lo.tolist(), family.hi.tolist())), dtype=object).reshape(-1, 2)
    return replace(family, lo=ranges[:, 0].copy(), hi=ranges[:, 1].copy())


def find_margin(status_at: Callable[[Fraction], str], given: str, budget: Budget) -> tuple[Margin, str]:
    """`given` is the status at the scale 1. Also returns that at the margin's upper end.

    The boxes are nested. So what is proved at one scale holds at all below it, and a failure stays at all above it.
    """
    statuses = {Fraction(1): given}
    while not budget.late() and (scale := _next_scale(statuses)) is not None:
        statuses[scale] = status_at(scale)
    lo, hi = _ends(statuses)
    margin = Margin(*(None if end is None else float(end) for end in (lo, hi)))
    return margin, "" if hi is None else statuses[hi]


def _ends(statuses: dict[Fraction, str]) -> tuple[Fraction | None, Fraction | None]:
    lo = max((scale for scale, status in statuses.items() if status == PROVED), default=None)
    hi = min((scale for scale, status in statuses.items() if status not in (PROVED, UNDECIDED)), default=None)
    return lo, hi


def _next_scale(statuses: dict[Fraction, str]) -> Fraction | None:
    """Halve the longer of the stretches below and above the undecided scales. None if nothing is left to try."""
    lo, hi = _ends(statuses)
    if lo is None and 0 not in statuses:
        return Fraction(0)
    if hi is None and max(statuses) < MOST_MARGIN:
        return min(_GROWTH * max(statuses), Fraction(MOST_MARGIN))
    if lo is not None and hi is not None and hi - lo <= 2 * _STEP:
        return None
    tried = sorted(scale for scale in statuses if (lo or 0) <= scale <= (MOST_MARGIN if hi is None else hi))
    stretches = [tried[:2]] * (lo is not None) + [tried[-2:]] * (hi is not None)
    a, b = max(((each[0], each[-1]) for each in stretches), key=lambda ends: ends[1] - ends[0], default=(0, 0))
    return a + math.floor((b - a) / 2 / _STEP) * _STEP if b - a > _STEP else None


def has_defined_entries(family: Family | SparseFamily) -> bool | None:
    """Whether every monomial is defined on the whole box, as a Family must have it. None if that is not decided."""
    ranges = list(zip(family.lo.tolist(), family.hi.tolist(), strict=True))
    entries = Expression((monomial, Fraction(1)) for monomial in family.monomials)
    try:
        for condition in dict.fromkeys(conditions_in(entries)):
            check(condition, ranges, family.names)
    except InputError as error:
        return None if str(error).startswith("could not") else False
    return True
