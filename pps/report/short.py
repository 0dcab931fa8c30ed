"""Extremes that are short decimals, proved exactly so that they can be shown as such.

The search adds a margin for rounding and underflow to every bound. So a least value of 0 comes out as -4e-151, and a
greatest of 4 as a little more, which is printed as 4.000001. Only a proof may take that margin away.
"""

import contextlib
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from affine.interval import Interval
from gauss.common.budget import Budget, BudgetSpentError
from gauss.exact.family import Family
from gauss.exact.rational.constants import constant_unknowns
from gauss.exact.rational.extremes import is_extreme
from gauss.exact.redundancy import squared
from gauss.exact.system import family_of, objectives_of
from pps.findings import Findings, Unknown
from pps.transforms.extended import extended_family

Short = dict[tuple[str, str], Decimal]  # by the unknown's name, and "min" or "max"

_SECONDS = 0.5  # for all proofs of one result; most take a millisecond, or are not tried
_MOST_EQUATIONS = 100
_MOST_DIGITS = 9  # of a short decimal
_NEAR = 1e-12  # how far a witness's value may be from it, as a share of the unknown's size


def short_extremes(result: Findings) -> Short:
    """Some of the extremes that are exactly short decimals. Of the others, nothing is proved."""
    system = result._system
    if system is None or result._question or result.partial or result.status not in ("optimal", "limit"):
        return {}
    if system.shape[0] > _MOST_EQUATIONS:
        return {}
    family = extended_family(system) if result._least_squares else family_of(squared(system))
    if family.shape[0] != family.shape[1]:
        return {}
    # The finite bounds have proved this family regular.
    places = {name: i for name, i in objectives_of(system, result.names).items() if isinstance(i, int)}
    linear = [unknown for unknown in result.unknowns if unknown.name in places]
    found: Short = {}
    with contextlib.suppress(BudgetSpentError), Budget(_SECONDS):
        for unknown in linear:
            for side, value in _candidates(unknown):
                if is_extreme(family, places[unknown.name], Fraction(value)):
                    found[unknown.name, side] = value
        found |= _constants(family, {places[u.name]: u for u in linear if _may_be_constant(u)})
    return found


def _may_be_constant(unknown: Unknown) -> bool:
    return unknown.max.lo <= unknown.min.hi


def _candidates(unknown: Unknown) -> Iterator[tuple[str, Decimal]]:
    """A short decimal at each witness's value. It is in only one of `min` and `max`, so it can be only that extreme."""
    if not _may_be_constant(unknown):
        least, greatest = unknown.min, unknown.max
        near = _NEAR * max(abs(least.hi), abs(greatest.lo))
        if (value := _short_decimal(Interval(max(least.lo, least.hi - near), least.hi))) is not None:
            yield "min", value
        if (value := _short_decimal(Interval(greatest.lo, min(greatest.hi, greatest.lo + near)))) is not None:
            yield "max", value


def _constants(family: Family, suspects: dict[int, Unknown]) -> Short:
    decimals = {i: value for i, unknown in suspects.items() if (value := _short_decimal(unknown.outer)) is not None}
    values = constant_unknowns(family, decimals) if decimals else {}
    proved = [i for i, value in values.items() if value == Fraction(decimals[i])]
    return {(suspects[i].name, side): decimals[i] for i in proved for side in ("min", "max")}


def _short_decimal(bounds: Interval) -> Decimal | None:
    if bounds.lo <= 0 <= bounds.hi:
        return Decimal(0)
    decimals = (Decimal(f"{bounds.mid:.{digits}e}") for digits in range(_MOST_DIGITS))
    return next((value for value in decimals if bounds.lo <= Fraction(value) <= bounds.hi), None)
