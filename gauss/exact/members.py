"""The member of a family at given parameter values, in rational arithmetic."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gauss.common.budget import check, checked
from gauss.exact.family import Exact, Family
from gauss.written.expressions.ranges import NoBoundError, Ranges, Span

# Bits past which a rational value is rounded outward. The cost of one operation, which no budget can stop, grows with
# the square of this.
LONGEST = 2**16
_MOST_BITS = 2**13  # of precision, past which no more is tried


class IrrationalError(ArithmeticError):
    """An entry holds a root, a function or pi whose value is not known to be rational."""


def instance(family: Family, values: Sequence[Fraction]) -> Exact:
    """[A | b] at a point of the box, exactly, as an array of Fractions, however long they are.

    Roots of squares, exp(0) and the like are exact. Any other root, function or pi raises IrrationalError: use
    `instance_bounds` then.
    """
    lo, hi = _entries(family, _atoms(family, values, 128, math.inf))
    if lo is not hi:
        raise IrrationalError("an entry is irrational at these parameter values")
    return lo


def instance_bounds(family: Family, values: Sequence[Fraction], bits: int = 128) -> tuple[Exact, Exact]:
    """Arrays of Fractions below and above [A | b] at a point of the box; one array twice if every atom is exact.

    Each root, function and rational longer than LONGEST is enclosed to about `bits` bits, or more where a denominator
    needs it. Raises NoBoundError if a value is too large to hold.
    """
    return _entries(family, _atoms(family, values, bits, LONGEST))


def rational_matrix(family: Family, values: Sequence[Fraction]) -> Exact | None:
    """A at a point of the box, exactly. None if an entry is irrational or too long."""
    try:
        lo, hi = instance_bounds(family, values)
    except NoBoundError:
        return None
    return lo[:, :-1] if lo is hi or (lo[:, :-1] == hi[:, :-1]).all() else None


def _atoms(family: Family, values: Sequence[Fraction], bits: int, longest: float) -> list[Span]:
    points = [(value, value) for value in map(Fraction, checked(values))]
    ranges, monomials = Ranges(dict(enumerate(points)), bits, longest), []
    try:
        for monomial in family.monomials:
            check()
            monomials.append(ranges.monomial(monomial))
    except NoBoundError:
        if bits > _MOST_BITS:
            raise
        return _atoms(family, values, 4 * bits, longest)
    return points + monomials


def _entries(family: Family, atoms: list[Span]) -> tuple[Exact, Exact]:
    constants = [Fraction(value) for value in checked(family.constant.flat)]
    lo = np.array(constants, dtype=object).reshape(family.constant.shape)
    hi = lo if all(a == b for a, b in atoms[len(family.lo) :]) else lo.copy()
    for atom, i, j, coefficient in checked(zip(*(column.tolist() for column in family.terms), strict=True)):
        a, b = atoms[atom] if coefficient > 0 else atoms[atom][::-1]
        lo[i, j] += Fraction(coefficient) * a
        if hi is not lo:
            hi[i, j] += Fraction(coefficient) * b
    return lo, hi
