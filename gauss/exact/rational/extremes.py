"""Exact proofs that a given number c is an extreme of an unknown, for a small family that is known to be regular.

By Cramer's rule, P = (x_i - c) det A is the determinant of A with b - c A_i in place of its column A_i. Where entries
are sums of products of whole powers of the parameters, so is P. On the box, P is a sum of its Bernstein coefficients
with weights of one sign, and at a corner only one weight is left. So if no two coefficients have opposite signs,
neither have two values of x_i - c, since det A keeps its sign. If that of a corner is zero, x_i = c there.
"""

import math
from fractions import Fraction

import numpy as np

from gauss.common.budget import check
from gauss.exact.family import Exact, Family

Polynomial = dict[tuple[int, ...], Fraction]  # coefficients, by the powers of the parameters that vary

# These trade reach for time: at the limits, a proof takes some tens of milliseconds.
_MOST_PARAMETERS = 13
_MOST_COEFFICIENTS = 2**_MOST_PARAMETERS
_MOST_UNKNOWNS = 30
_MOST_PRODUCTS = 5000  # of two terms, in one determinant
_MOST_DEGREE = 12
_MOST_BITS = 256  # of a number in the family


class _BeyondReach(Exception):
    """The family is too large, or P is no polynomial."""


def is_extreme(family: Family, i: int, c: Fraction) -> bool:
    """True proves that c is the least or the greatest value of x_i, or both. False proves nothing.

    The family must be square, and regular all over its box. The current budget is checked.
    """
    coefficients = _of_one_sign(family, i, c)
    return coefficients is not None and bool((coefficients[np.ix_(*([0, -1] for _ in coefficients.shape))] == 0).any())


def keeps_to_one_side(family: Family, i: int, c: Fraction) -> bool:
    """True proves that x_i - c never has both signs. Otherwise as `is_extreme`."""
    return _of_one_sign(family, i, c) is not None


def _of_one_sign(family: Family, i: int, c: Fraction) -> Exact | None:
    """The Bernstein coefficients of P, if no two have opposite signs."""
    n, varying = family.shape[1], np.flatnonzero(family.lo < family.hi)
    if n > _MOST_UNKNOWNS or len(varying) > _MOST_PARAMETERS:
        return None
    try:
        rows = _entries(family, varying.tolist())
        one = (0,) * len(varying)
        for row in rows:
            column = row.pop(n, {})
            _add_product(column, row.get(i, {}), {one: -c})
            row[i] = column
        ranges = [(_short(family.lo[k]), _short(family.hi[k])) for k in varying]
        coefficients = _bernstein(_determinant(rows, one), ranges)
    except _BeyondReach:
        return None
    return coefficients if (coefficients >= 0).all() or (coefficients <= 0).all() else None


def _short(number: Fraction | float) -> Fraction:
    value = Fraction(number)
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MOST_BITS:
        raise _BeyondReach
    return value


def _entries(family: Family, varying: list[int]) -> list[dict[int, Polynomial]]:
    """The rows of [A | b], each by column."""
    one, K = (0,) * len(varying), len(family.names)
    rows = [{j: {one: _short(value)} for j, value in enumerate(row) if value} for row in family.constant.tolist()]
    for atom, i, j, coefficient in zip(*(part.tolist() for part in family.terms), strict=True):
        check()
        powers, value = list(one), _short(coefficient)
        for k, power in [(atom, 1)] if atom < K else family.monomials[atom - K]:
            if not isinstance(k, int) or abs(power) > _MOST_DEGREE:
                raise _BeyondReach
            if power < 0 and family.lo[k] <= 0 <= family.hi[k]:
                raise _BeyondReach
            if k in varying:
                powers[varying.index(k)] = power
            else:
                value = _short(value * _short(family.lo[k]) ** power)
        _add_product(rows[i].setdefault(j, {}), {tuple(powers): value}, {one: Fraction(1)})
    return rows


def _add_product(total: Polynomial, left: Polynomial, right: Polynomial, sign: int = 1) -> None:
    for m, a in left.items():
        for n, b in right.items():
            powers = tuple(j + k for j, k in zip(m, n, strict=True))
            total[powers] = total.get(powers, 0) + sign * a * b
            if not total[powers]:
                del total[powers]


def _determinant(rows: list[dict[int, Polynomial]], one: tuple[int, ...]) -> Polynomial:
    """By Laplace's expansion. `minors` has those of the rows so far, by their columns as the bits of an integer."""
    minors, products = {0: {one: Fraction(1)}}, 0
    for row in rows:
        larger: dict[int, Polynomial] = {}
        for columns, minor in minors.items():
            check()
            for j, entry in row.items():
                if not columns >> j & 1:
                    products += len(minor) * len(entry)
                    if products > _MOST_PRODUCTS:
                        raise _BeyondReach
                    sign = (-1) ** (columns >> j).bit_count()
                    _add_product(larger.setdefault(columns | 1 << j, {}), minor, entry, sign)
        minors = {columns: minor for columns, minor in larger.items() if minor}
    return next(iter(minors.values()), {})


def _bernstein(polynomial: Polynomial, ranges: list[tuple[Fraction, Fraction]]) -> Exact:
    """Positive multiples of the Bernstein coefficients, with an axis for each parameter.

    Negative powers are first cleared by a power of their parameter, which is never zero and so keeps its sign.
    """
    powers = np.array([*polynomial, (0,) * len(ranges)], dtype=np.int64)
    lowest = powers.min(axis=0)
    shape = (powers.max(axis=0) - lowest + 1).tolist()
    if math.prod(shape) > _MOST_COEFFICIENTS or max(shape, default=0) > _MOST_DEGREE + 1:
        raise _BeyondReach
    denominator = math.lcm(*(value.denominator for value in polynomial.values()))
    coefficients = np.zeros([*shape, 1], dtype=object)  # the last axis keeps it an array if nothing varies
    for place, value in zip(powers - lowest, polynomial.values(), strict=False):
        coefficients[tuple(place)] = int(value * denominator)
    for axis, (lo, hi) in enumerate(ranges):
        check()
        changed = np.tensordot(_change_of_basis(lo, hi, shape[axis] - 1), coefficients, (1, axis))
        coefficients = np.moveaxis(changed, 0, axis)
    return coefficients


def _change_of_basis(lo: Fraction, hi: Fraction, d: int) -> Exact:
    """Column j has p^j = (lo u + hi v)^j (u + v)^(d - j) in the basis u^(d - k) v^k, where u, v >= 0 and u + v = 1.

    All are multiplied by q^d, for the common denominator q of the ends.
    """
    q = math.lcm(lo.denominator, hi.denominator)
    matrix = np.zeros((d + 1, d + 1), dtype=object)
    for j in range(d + 1):
        column = [1]
        for a, b in [(int(lo * q), int(hi * q))] * j + [(q, q)] * (d - j):
            column = [a * x + b * y for x, y in zip([*column, 0], [0, *column], strict=True)]
        matrix[:, j] = np.array(column, dtype=object)
    return matrix
