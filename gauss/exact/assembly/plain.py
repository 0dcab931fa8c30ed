"""Entries that are plain numbers and intervals, tied and turned into parameters a whole array at a time."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from affine.decimals import exact_text, quoted
from affine.errors import InputError
from gauss.exact.assembly.ties import Groups
from gauss.exact.family import Exact, Indices, Terms
from gauss.written.values.places import place_name


class Plain(NamedTuple):
    """Parameter k is named after places[k] and lies in [lo[k], hi[k]]. Atoms count from 0."""

    values: Exact  # the constant part of each entry that was given
    terms: Terms
    places: Indices
    lo: Exact
    hi: Exact


def tie_plain(places: Indices, lo: Exact, hi: Exact, groups: Groups | None, n: int) -> Plain:
    """One parameter for each group that holds an interval, over the intersection of its entries.

    `places` rise, and hold all of a group or none of it. A group that is narrowed to a point goes into the constants.
    """
    zero: Any = Fraction(0) if lo.dtype == object else 0.0
    first, sign, wide = np.arange(len(places)), np.ones(len(places), dtype=np.int64), lo < hi
    least, most = lo, hi
    if groups is not None:
        first, sign = np.searchsorted(places, groups.leader[places]), groups.sign[places]
        own_lo, own_hi = np.where(sign < 0, -hi, lo), np.where(sign < 0, -lo, hi)
        least, most = np.where(sign == 0, zero, own_lo), np.where(sign == 0, zero, own_hi)
        np.maximum.at(least, first, own_lo)
        np.minimum.at(most, first, own_hi)
        for k in np.flatnonzero(least > most)[:1]:
            members = np.flatnonzero(first == k)
            pair = sorted({members[np.argmax(own_lo[members])], members[np.argmin(own_hi[members])]})
            if sign[k] == 0:
                pair = members[(lo[members] > 0) | (hi[members] < 0)][:1].tolist()
            entries = [f"{place_name(places[t], n)} = {span_text(lo[t], hi[t])}" for t in pair]
            raise conflict(groups, entries, int(np.prod(sign[pair])))
        wide = np.bincount(first[wide], minlength=len(places)) > 0
    leaders = np.flatnonzero(wide)
    free = (least < most)[first]
    values = np.where(free, zero, np.where(sign < 0, zero - least[first], least[first]))
    members = np.flatnonzero(free)
    members = members[np.argsort(first[members], kind="stable")]
    row, column = np.divmod(places[members], n + 1)
    terms = Terms((np.cumsum(wide) - 1)[first[members]], row, column, np.where(sign[members] < 0, zero - 1, zero + 1))
    return Plain(values, terms, places[leaders], least[leaders], most[leaders])


def conflict(groups: Groups, entries: list[str], sign: int, advice: str = "") -> InputError:
    """The error for entries that cannot be equal (sign 1), opposite (-1) or zero (0)."""
    relation = {1: "equal", -1: "opposite", 0: "zero"}[sign]
    ties = " and ".join(groups.ties)
    return InputError(f"ties: {ties} cannot hold: {' and '.join(entries)} would have to be {relation}{advice}")


def span_text(lo: Fraction | float, hi: Fraction | float) -> str:
    """For a message, so the middle of a long number is left out."""
    a, b = (quoted(exact_text(end))[1:-1] if isinstance(end, Fraction) else repr(float(end)) for end in (lo, hi))
    return a if lo == hi else f"[{a}, {b}]"
