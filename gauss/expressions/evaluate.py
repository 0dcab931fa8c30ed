"""The member of a family at given parameter values, in rational arithmetic."""

from collections.abc import Sequence
from fractions import Fraction

from gauss.expressions.ranges import NoBoundError, Ranges
from gauss.family import Exact, Family, fractions_of


class IrrationalError(ArithmeticError):
    """An entry holds a root, a function or pi whose value is not known to be rational."""


def instance(family: Family, values: Sequence[Fraction]) -> Exact:
    """[A | b] at a point of the box, exactly, as an array of Fractions.

    Roots of squares, exp(0) and the like are exact. Any other root, function or pi raises IrrationalError: use
    `instance_bounds` then.
    """
    lo, hi = instance_bounds(family, values)
    if lo is not hi:
        raise IrrationalError("an entry is irrational at these parameter values")
    return lo


def instance_bounds(family: Family, values: Sequence[Fraction], bits: int = 128) -> tuple[Exact, Exact]:
    """Arrays of Fractions below and above [A | b] at a point of the box; one array twice if every atom is rational.

    Each root and function is enclosed to about `bits` bits, or more where a denominator needs it. Raises NoBoundError
    if a value is too large to hold.
    """
    points = [(value, value) for value in map(Fraction, values)]
    try:
        ranges = Ranges(dict(enumerate(points)), bits)
        atoms = points + [ranges.monomial(monomial) for monomial in family.monomials]
    except NoBoundError:
        if bits > 2**13:
            raise
        return instance_bounds(family, values, 4 * bits)
    lo = fractions_of(family.constant)
    hi = lo if all(a == b for a, b in atoms[len(points) :]) else lo.copy()
    for atom, i, j, coefficient in zip(*(column.tolist() for column in family.terms), strict=True):
        a, b = atoms[atom] if coefficient > 0 else atoms[atom][::-1]
        lo[i, j] += Fraction(coefficient) * a
        if hi is not lo:
            hi[i, j] += Fraction(coefficient) * b
    return lo, hi
