"""Whether a complex value z = re + i im meets the cut of arg: the real numbers that are zero or less."""

import itertools
from collections.abc import Iterable
from fractions import Fraction

from gauss.exact.family import Family
from gauss.written.expressions.algebra import Expression
from pps.proofs.points import Values, along, at_point, between, closing_in

_STEPS = 8  # along a segment, which may cross the real axis more than once


def crossing(family: Family, re: Expression, im: Expression, points: Iterable[Values]) -> list[Values]:
    """Points with im < 0 and im > 0, and re < 0 all the way between them. That none are found proves nothing."""
    distinct = {tuple(point.values()): point for point in points}.values()
    for p, q in itertools.combinations(distinct, 2):
        steps = (along(p, q, Fraction(k, _STEPS)) for k in range(_STEPS + 1))
        seen = [(point, x.sign(re), x.sign(im)) for point in steps if (x := at_point(family, point)).sign(im)]
        for (first, left, side), (second, next_left, next_side) in itertools.pairwise(seen):
            if side != next_side and min(left, next_left) < 0:
                below, above = (first, second) if side < 0 else (second, first)
                for pair in closing_in(family, im, below, above):
                    if between(family, *pair).sign(re) < 0:
                        return list(pair)
    return []
