"""Exact proofs for a limit that an extreme meets exactly, which floating point can never tell."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gauss.exact.family import Family, fractions_of
from gauss.exact.points import Point
from gauss.exact.rational.constants import constant_unknowns
from gauss.exact.rational.extremes import keeps_to_one_side
from gauss.written.expressions.algebra import Call, Expression
from pps.proofs.points import Values, along, at_point
from pps.proofs.shapes import is_never_negative, rational_parts

_NEAR = Fraction(1, 10**5)  # of a range. A value that is right to rounding puts a smooth extreme within about 1e-7.
_MOST_CUTS = 3  # of the box, each of which doubles the work


def simplest_near(family: Family, point: Values) -> Point:
    """A point of the box with short fractions. An extreme that is rational is often at that one."""
    return Point(list(point), list(map(_simplest, point.values(), fractions_of(family.lo), fractions_of(family.hi))))


def _simplest(value: Fraction, lo: Fraction, hi: Fraction) -> Fraction:
    if value in (lo, hi):
        return value
    candidates = (value.limit_denominator(10**digits) for digits in range(30))
    return next((each for each in candidates if lo <= each <= hi and abs(each - value) <= _NEAR * (hi - lo)), value)


def is_at_least_zero(family: Family, f: Expression, point: Values) -> bool:
    """True proves f >= 0 at every solution of a regular family. `point` is a guess at where f is least.

    It knows unknowns and linear outputs, and their abs, min and max.
    """
    if is_never_negative(f):
        return True
    if (parts := rational_parts(f)) is None:
        return False
    u, a, c = parts
    if isinstance(u, int):
        if all(keeps_to_one_side(part, u, -c / a) and _is_ever_positive(part, f) for part in _cut_at(family, point)):
            return True
        constant = constant_unknowns(family, [u]).get(u)
        return constant is not None and a * constant + c >= 0
    if not isinstance(u, Call) or u.function not in ("abs", "max", "min"):
        return False
    arguments = [u.argument, -u.argument] if u.function == "abs" else u.arguments
    proofs = (is_at_least_zero(family, Expression.number(a) * each + Expression.number(c), point) for each in arguments)
    return all(proofs) if (a > 0) == (u.function == "min") else any(proofs)


def _cut_at(family: Family, point: Values) -> Iterator[Family]:
    """Parts that cover the box, with the point at a corner of each: only there can the test of sides see a zero."""
    ends = list(zip(fractions_of(family.lo), point.values(), fractions_of(family.hi), strict=True))
    inside = [k for k, (lo, p, hi) in enumerate(ends) if lo < p < hi][:_MOST_CUTS]
    ranges = [[(lo, p), (p, hi)] if k in inside else [(lo, hi)] for k, (lo, p, hi) in enumerate(ends)]
    for box in itertools.product(*ranges):
        lo, hi = np.array(box, dtype=object).reshape(-1, 2).T
        yield replace(family, lo=lo, hi=hi)


def _is_ever_positive(family: Family, f: Expression) -> bool:
    """For an f that never has both signs, this tells which it has."""
    lo, hi = (dict(zip(family.names, ends, strict=True)) for ends in (family.lo, family.hi))
    points = (along(lo, hi, t) for t in (Fraction(1, 2), Fraction(5, 17)))
    return any(at_point(family, point, exactly=True).sign(f) > 0 for point in points)
