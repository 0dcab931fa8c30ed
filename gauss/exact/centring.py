"""The same family, with its parameters measured from a point of the box.

Floats are dense near zero. So the distance from 1e20 has digits that the parameter 1e20 ± 1 has not, and so has the
change of 1/(1 + d) for a tiny d. Every step here is an identity between real functions.
"""

import contextlib
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gauss.common.budget import check, checked
from gauss.exact.family import Family, Terms, fractions_of
from gauss.exact.members import LONGEST
from gauss.written.expressions.algebra import ONE, Call, Expression, Factor, Monomial, parameters_of
from gauss.written.expressions.derivatives import derivative
from gauss.written.expressions.ranges import NoBoundError, Ranges, Span

_NARROW = Fraction(1, 2**16)  # width over magnitude, below which a range has lost a third of its digits
_MOST_POWER = 64  # that is multiplied out
_BITS = 512  # to which an irrational constant is enclosed
_TERMS = 4  # of the Taylor polynomial of a function whose range is narrow


@dataclass(frozen=True)
class Centred:
    """Parameter k of the original family is origin[k] more than that of this one."""

    family: Family
    origin: list[Fraction]

    def original(self, values: Sequence[Fraction]) -> list[Fraction]:
        return [value + origin for value, origin in zip(values, self.origin, strict=True)]


class _Change(NamedTuple):
    """A function as its value at the base point, plus a change in which nothing large cancels."""

    value: Fraction
    change: Expression

    @property
    def whole(self) -> Expression:
        return Expression.number(self.value) + self.change


def point_at(family: Family, share: Fraction) -> list[Fraction]:
    """Each parameter at this share of the way through its range."""
    ranges = zip(map(Fraction, family.lo.tolist()), map(Fraction, family.hi.tolist()), strict=True)
    return [lo + share * (hi - lo) for lo, hi in checked(ranges)]


def polynomial_parameters(family: Family) -> set[int]:
    """Those that show as several positive powers, and in no other way."""
    count = len(family.lo)
    uses = Counter(set(family.terms.atom[family.terms.atom < count].tolist()))
    others: set[int] = set()
    for monomial in family.monomials:
        (factor, power), *rest = monomial
        if isinstance(factor, int) and 0 < power <= _MOST_POWER and not rest:
            uses[factor] += 1
        else:
            others |= _parameters_in(monomial)
    return {k for k, used in uses.items() if used > 1} - others


def _parameters_in(monomial: Monomial) -> set[int]:
    return {k for factor, _ in monomial for k in parameters_of(factor)}


def _is_narrow(lo: Fraction, hi: Fraction) -> bool:
    return hi - lo <= _NARROW * max(-lo, hi)


def centred(family: Family, base: Sequence[Fraction]) -> Centred:
    """Measured from `base`, a point of the box. Polynomials become their Taylor expansions there.

    A wide parameter inside any other monomial stays as it is, and so keeps the rules that hold for a plain power.
    """
    lo, hi = fractions_of(family.lo), fractions_of(family.hi)
    expanded = polynomial_parameters(family)
    inside = {k for monomial in family.monomials for k in _parameters_in(monomial)} - expanded
    origin = [Fraction(0) if k in inside and not _is_narrow(lo[k], hi[k]) else at for k, at in enumerate(base)]
    rewriter = _Rewriter(base, origin, Ranges(dict(enumerate(zip(lo, hi, strict=True))), _BITS, LONGEST))
    atoms = [rewriter.moved_factor(k) for k in checked(range(len(base)))]
    for monomial in family.monomials:
        check()
        atoms.append(rewriter.monomial(monomial, expand=bool(_parameters_in(monomial) & expanded)))
    shift = np.array(origin, dtype=object)
    return Centred(_substituted(replace(family, lo=lo - shift, hi=hi - shift), atoms), origin)


class _Rewriter:
    """From the old parameters, over whose box `ranges` is, to the new ones."""

    def __init__(self, base: Sequence[Fraction], origin: Sequence[Fraction], ranges: Ranges) -> None:
        self._base = base
        self._origin = origin
        self._ranges = ranges

    def monomial(self, monomial: Monomial, expand: bool) -> Expression:
        try:
            lo, hi = self._ranges.monomial(monomial)
        except NoBoundError:
            return self._moved_monomial(monomial)
        if lo == hi:
            return Expression.number(lo)
        if not (expand or _is_narrow(lo, hi)):
            return self._moved_monomial(monomial)
        if product := self._product(monomial):
            return product.whole
        middle = Expression.number((lo + hi) / 2)
        return middle + _clipped(self._moved_monomial(monomial) - middle, (hi - lo) / 2)

    def moved_factor(self, factor: Factor) -> Expression:
        if isinstance(factor, int):
            return Expression.number(self._origin[factor]) + Expression.of(factor)
        if isinstance(factor, Call):
            return Expression.of(Call(factor.function, tuple(map(self.moved_factor, factor.arguments))))
        terms = (Expression.number(c) * self._moved_monomial(monomial) for monomial, c in factor.terms.items())
        return sum(terms, Expression())

    def _moved_monomial(self, monomial: Monomial) -> Expression:
        return math.prod((self.moved_factor(factor) ** k for factor, k in monomial), start=Expression.number(1))

    def _product(self, monomial: Monomial) -> _Change | None:
        """None if it holds a high power, or a function whose range is wide."""
        total = _Change(Fraction(1), Expression())
        for factor, k in monomial:
            part = self._factor(factor) if abs(k) <= _MOST_POWER else None
            if part is None:
                return None
            part = _power(part, k)
            change = total.change * part.whole + Expression.number(total.value) * part.change
            total = _Change(total.value * part.value, change)
        return total

    def _factor(self, factor: Factor) -> _Change | None:
        if isinstance(factor, int):
            return _Change(self._base[factor], self.moved_factor(factor) - Expression.number(self._base[factor]))
        if isinstance(factor, Call):
            return self._call(factor)
        total = _Change(Fraction(0), Expression())
        for monomial, c in factor.terms.items():
            if (part := self._product(monomial)) is None:
                return None
            total = _Change(total.value + c * part.value, total.change + Expression.number(c) * part.change)
        return total

    def _call(self, call: Call) -> _Change | None:
        """Its Taylor polynomial, or else the middle of its range, and all that is left."""
        lo, hi = self._ranges.expression(Expression.of(call))
        if not _is_narrow(lo, hi):
            return None
        near, error = _Change((lo + hi) / 2, Expression()), (hi - lo) / 2
        is_smooth = len(call.arguments) == 1 and call.function not in ("pi", "abs", "min", "max", "step")
        if is_smooth and parameters_of(call):
            span = self._ranges.expression(call.argument)
            moved = self.moved_factor(call.argument) - Expression.number(span[0])
            with contextlib.suppress(NoBoundError):
                series = _taylor(call.function, self._factor(call.argument) or _Change(span[0], moved), span)
                near, error = series if series[1] < error else (near, error)
        return _Change(near.value, near.change + _clipped(self.moved_factor(call) - near.whole, error))


def _clipped(small: Expression, most: Fraction) -> Expression:
    """Where |small| <= most, clipping changes no value. It only keeps rounding within that range."""
    above = Expression.of(Call("max", (small, Expression.number(-most))))
    return Expression.of(Call("min", (above, Expression.number(most))))


def _taylor(function: str, u: _Change, span: Span) -> tuple[_Change, Fraction]:
    """A polynomial in the change of u, and the most by which f(u) differs from it while u is in the span."""
    lo, hi = min(span[0], u.value), max(span[1], u.value)
    at_base, between = (Ranges({0: side}, _BITS, LONGEST) for side in ((u.value, u.value), (lo, hi)))
    f, reach = Expression.of(Call(function, (Expression.of(0),))), max(hi - u.value, u.value - lo)
    coefficients, error = [], Fraction(0)
    for j in range(_TERMS):  # f is the j-th derivative over j!
        below, above = at_base.expression(f)
        coefficients.append(below)
        error += (above - below) * reach**j
        f = derivative(f, 0) / Expression.number(j + 1)
    error += max(map(abs, between.expression(f))) * reach**_TERMS  # Lagrange's remainder
    terms = (Expression.number(c) * u.change**j for j, c in enumerate(coefficients) if j)
    return _Change(coefficients[0], sum(terms, Expression())), error


def _power(x: _Change, k: int) -> _Change:
    """By the binomial theorem, and 1/(v + d) = 1/v - d / (v (v + d))."""
    if k < 0:
        value, change = positive = _power(x, -k)
        return _Change(1 / value, Expression.number(-1 / value) * change / positive.whole)
    terms = (Expression.number(math.comb(k, j) * x.value ** (k - j)) * x.change**j for j in range(1, k + 1))
    return _Change(x.value**k, sum(terms, Expression()))


def _substituted(family: Family, atoms: Sequence[Expression]) -> Family:
    """With each atom replaced by its expression. A parameter that cannot vary is zero, and so has no terms."""
    count, constant = len(family.lo), fractions_of(family.constant)
    numbers: dict[Monomial, int] = {frozenset([(k, 1)]): k for k in range(count)}
    entries: dict[tuple[int, int, int], Fraction] = {}
    for t, i, j, coefficient in checked(zip(*(part.tolist() for part in family.terms), strict=True)):
        for monomial, c in atoms[t].terms.items():
            if monomial == ONE:
                constant[i, j] += c * Fraction(coefficient)
                continue
            atom = numbers.setdefault(monomial, len(numbers))
            if atom >= count or family.lo[atom] != 0 or family.hi[atom] != 0:
                entries[atom, i, j] = entries.get((atom, i, j), 0) + c * Fraction(coefficient)
    return replace(family, constant=constant, terms=terms_of(entries), monomials=tuple(numbers)[count:])


def terms_of(entries: dict[tuple[int, int, int], Fraction]) -> Terms:
    """From the coefficient at each atom, row and column."""
    places = sorted(place for place, value in entries.items() if value)
    atom, row, column = np.array(places, dtype=np.int64).reshape(-1, 3).T.copy()
    return Terms(atom, row, column, np.array([entries[place] for place in places], dtype=object))
