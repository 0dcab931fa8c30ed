"""The value of an expression in the unknowns at given parameter values, and along a segment between two such points."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gauss.common.budget import check
from gauss.exact.family import Family, whole_box
from gauss.exact.members import LONGEST, instance_bounds
from gauss.exact.points import Point
from gauss.exact.rational.elimination import solve_rational
from gauss.methods.method import Options
from gauss.methods.registry import method_named
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.ranges import NoBoundError, Ranges, Span

Values = Mapping[str, Fraction]

_EXACT_UNKNOWNS = 40  # up to which a solution in rationals takes some tens of milliseconds
_HALVINGS = 48  # of a segment, after which floating point tells no more


class Solutions:
    """Encloses the solutions of a square family for lo <= p <= hi. At a point it is exact, if `exactly` and it can."""

    def __init__(self, family: Family, lo: list[Fraction], hi: list[Fraction], exactly: bool = False) -> None:
        spans = _exact(family, lo) if exactly and lo == hi else None
        spans = spans or _enclosed(replace(family, lo=np.array(lo, dtype=object), hi=np.array(hi, dtype=object)))
        self.spans = dict(enumerate(spans))

    def of(self, expression: Expression) -> Span | None:
        """Holds every value that the expression has there. None proves nothing."""
        try:
            return Ranges(self.spans, longest=LONGEST).expression(expression) if self.spans else None
        except (NoBoundError, ZeroDivisionError):
            return None

    def sign(self, expression: Expression) -> int:
        """1 or -1 where that is proved, and otherwise 0."""
        lo, hi = self.of(expression) or (0, 0)
        return (lo > 0) - (hi < 0)


def at_point(family: Family, p: Values, exactly: bool = False) -> Solutions:
    return Solutions(family, list(p.values()), list(p.values()), exactly)


def between(family: Family, p: Values, q: Values) -> Solutions:
    """Over the least box that holds both points, and so the segment between them."""
    return Solutions(family, list(map(min, p.values(), q.values())), list(map(max, p.values(), q.values())))


def along(p: Values, q: Values, t: Fraction) -> Point:
    """p + t (q - p)"""
    return Point(list(p), [a + t * (b - a) for a, b in zip(p.values(), q.values(), strict=True)])


def closing_in(family: Family, f: Expression, below: Values, above: Values) -> Iterator[tuple[Values, Values]]:
    """Given points with f <= 0 and f >= 0: ever closer pairs between them, at which f is proved < 0 and > 0."""
    for _ in range(_HALVINGS):
        yield below, above
        for t in (Fraction(1, 2), Fraction(1, 4)):  # the middle is often the zero itself
            point = along(below, above, t)
            if sign := at_point(family, point).sign(f):
                break
        else:
            return
        below, above = (point, above) if sign < 0 else (below, point)


def _exact(family: Family, values: list[Fraction]) -> list[Span] | None:
    n = family.shape[1]
    if n > _EXACT_UNKNOWNS:
        return None
    try:
        lo, hi = instance_bounds(family, values)
    except NoBoundError:
        return None
    x = solve_rational([{j: a for j, a in enumerate(row) if a} for row in lo.tolist()]) if lo is hi else None
    return [(Fraction(row.get(n, 0)),) * 2 for row in x] if x else None


def _enclosed(family: Family) -> list[Span]:
    check()
    box = method_named("parametric").prepare(family, Options())(whole_box(family))
    if box is None or not np.isfinite(box).all():
        return []
    return [(Fraction(lo), Fraction(hi)) for lo, hi in zip(box.lo.tolist(), box.hi.tolist(), strict=True)]
