"""Formulas and determinants that have one value for all parameters, such as the gain of an all-pass filter.

The system is solved in rational functions of its parameters, with each call of a function as one more variable. Where
A is regular and the formula defined, no denominator on the way from A^-1 to the formula is zero. So if the formula is
a constant as a rational function, that is its value there.
"""

import contextlib
import functools
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from affine.clock import loading
from gauss.common.budget import BudgetSpentError, check
from gauss.exact.family import Family
from gauss.written.expressions.algebra import Call, Expression, Factor, Monomial

_MOST_UNKNOWNS, _MOST_VARIABLES = 200, 60
_MOST_TERMS = 1000  # of a polynomial. One call of FLINT cannot be stopped, and with these it takes milliseconds.
_MOST_POWER = 4  # which keeps a power within a few products


class _Ratio(NamedTuple):
    """Of two of FLINT's polynomials, without a common factor."""

    above: Any
    below: Any

    def plus(self, other: "_Ratio") -> "_Ratio":
        return _reduced(self.above * other.below + other.above * self.below, self.below * other.below)

    def times(self, other: "_Ratio") -> "_Ratio":
        return _reduced(self.above * other.above, self.below * other.below)

    def inverse(self) -> "_Ratio":
        return _Ratio(self.below, self.above)

    def constant(self) -> Fraction | None:
        if not (self.above.is_constant() and self.below.is_constant()):
            return None
        return Fraction(int(self.above.leading_coefficient()), int(self.below.leading_coefficient()))


def _reduced(above: Any, below: Any) -> _Ratio:
    check()
    if below == 0 or max(len(above), len(below)) > _MOST_TERMS:
        raise BudgetSpentError
    common = above.gcd(below)
    return _Ratio(above / common, below / common)


class _Field:
    """Rational functions. A variable is taken for each parameter or call as it is met."""

    def __init__(self, family: Family) -> None:
        with loading():
            from flint import fmpz_mpoly_ctx

        self._ring = fmpz_mpoly_ctx.get(("t", _MOST_VARIABLES), "lex")
        ranges = enumerate(zip(family.lo.tolist(), family.hi.tolist(), strict=True))
        self._values: dict[int | Call, _Ratio] = {k: self.number(lo) for k, (lo, hi) in ranges if lo == hi}
        self._unused = list(self._ring.gens())

    def number(self, value: Fraction | float) -> _Ratio:
        return _Ratio(*map(self._ring.constant, value.as_integer_ratio()))

    def variable(self, key: int | Call) -> _Ratio:
        if key not in self._values:
            if not self._unused:
                raise BudgetSpentError
            self._values[key] = _Ratio(self._unused.pop(), self._ring.constant(1))
        return self._values[key]

    def of(self, factor: Factor, leaf: Callable[[int | Call], _Ratio]) -> _Ratio:
        if not isinstance(factor, Expression):
            return leaf(factor)
        total = self.number(0)
        for monomial, coefficient in factor.terms.items():
            total = total.plus(self.product(monomial, leaf).times(self.number(coefficient)))
        return total

    def product(self, monomial: Monomial, leaf: Callable[[int | Call], _Ratio]) -> _Ratio:
        result = self.number(1)
        for factor, k in monomial:
            if abs(k) > _MOST_POWER:
                raise BudgetSpentError
            base = self.of(factor, leaf)
            for _ in range(abs(k)):
                result = result.times(base if k > 0 else base.inverse())
        return result


def constant_formula(family: Family, formula: Expression) -> Fraction | None:
    """The one value of a formula in the places of a square family's unknowns. None proves nothing."""
    if family.shape[1] > _MOST_UNKNOWNS:
        return None
    with contextlib.suppress(BudgetSpentError):
        field = _Field(family)
        if (solved := _solution(field, family)) is None:
            return None
        x = solved[0]
        # A call on unknowns is not the call on the parameters of the same numbers, so it gets a key of its own.
        return field.of(formula, lambda u: x[u] if isinstance(u, int) else field.variable(_marked(u))).constant()
    return None


def constant_determinant(family: Family) -> Fraction | None:
    """The one value of det A. None proves nothing."""
    if family.shape[1] > _MOST_UNKNOWNS:
        return None
    with contextlib.suppress(BudgetSpentError):
        solved = _solution(_Field(family), family)
        return Fraction(0) if solved is None else functools.reduce(_Ratio.times, solved[1]).constant()
    return None


def _marked(call: Call) -> Call:
    return Call(f"{call.function} of unknowns", call.arguments)


def _solution(field: _Field, family: Family) -> tuple[list[_Ratio], list[_Ratio]] | None:
    """The unknowns, and the factors of det A; None if that is zero.

    By the elimination of Gauss and Jordan, with the shortest row as the pivot's.
    """
    n, count, zero = family.shape[1], len(family.lo), field.number(0)
    rows = [{j: field.number(value) for j, value in enumerate(row) if value} for row in family.constant.tolist()]
    for t, i, j, c in zip(*(part.tolist() for part in family.terms), strict=True):
        atom = field.variable(t) if t < count else field.product(family.monomials[t - count], field.variable)
        rows[i][j] = rows[i].get(j, zero).plus(atom.times(field.number(c)))
    factors = []
    for j in range(n):
        usable = [i for i in range(j, n) if rows[i].get(j, zero).above != 0]
        if not usable:
            return None
        best = min(usable, key=lambda i: len(rows[i]))
        rows[j], rows[best] = rows[best], rows[j]
        factors.append(rows[j][j].times(field.number(1 if best == j else -1)))
        scale = rows[j].pop(j).inverse()
        rows[j] = {k: entry.times(scale) for k, entry in rows[j].items()}
        for row in rows:
            if j in row:
                multiple = row.pop(j).times(field.number(-1))
                row.update({k: row.get(k, zero).plus(multiple.times(entry)) for k, entry in rows[j].items()})
    return [row.get(n, zero) for row in rows], factors
