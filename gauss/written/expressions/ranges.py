"""Rational bounds on an expression over a box. They are exact enough to tell touching zero from crossing it."""

import math
from collections.abc import Mapping
from fractions import Fraction

from gauss.common.budget import check
from gauss.written.expressions.algebra import Call, Expression, Factor, Monomial
from gauss.written.expressions.functions import CIRCULAR
from gauss.written.expressions.operations import over_pi
from gauss.written.expressions.spans import MOST_EXPONENT, NoBoundError, Span, circular_span, span_of

__all__ = ["NoBoundError", "Ranges", "Span"]

_ZERO, _ONE = Fraction(0), Fraction(1)
_ALGEBRAIC = ("sqrt", "abs", "min", "max", "step")  # these cost no more than arithmetic


class Ranges:
    """Bounds over one box, on which every function's argument is known to lie in that function's domain.

    An irrational value is enclosed to about `bits` bits. A rational one is exact unless it is longer than `longest`
    bits, and is then rounded outward too. `work` grows with the time spent; past `budget` there is no bound.
    """

    def __init__(
        self, box: Mapping[int, Span], bits: int = 128, longest: float = math.inf, budget: float = math.inf
    ) -> None:
        self._bits, self._longest, self._budget = bits, longest, budget
        self._box = box
        self._known: dict[Factor, Span] = {}
        self.work = 0

    def expression(self, expression: Expression) -> Span:
        lo = hi = _ZERO
        for monomial, coefficient in expression.terms.items():
            a, b = self.monomial(monomial)
            a, b = (a, b) if coefficient > 0 else (b, a)
            lo, hi = self._outward(lo + coefficient * a, hi + coefficient * b)
        return lo, hi

    def monomial(self, monomial: Monomial) -> Span:
        spans = [self._power(self._factor(factor), k) for factor, k in monomial] or [(_ONE, _ONE)]
        result = spans[0]
        for span in spans[1:]:
            result = self._times(result, span)
        return result

    def _factor(self, factor: Factor) -> Span:
        if isinstance(factor, int):
            return self._box[factor]
        if factor not in self._known:
            self._known[factor] = self._call(factor) if isinstance(factor, Call) else self.expression(factor)
        return self._known[factor]

    def _times(self, x: Span, y: Span) -> Span:
        if x[0] >= 0 and y[0] >= 0:
            return self._outward(x[0] * y[0], x[1] * y[1])
        products = [a * b for a in x for b in y]
        return self._outward(min(products), max(products))

    def _power(self, x: Span, k: int) -> Span:
        lo, hi = x
        if k < 0:
            if lo <= 0 <= hi:
                raise NoBoundError
            return self._power((1 / hi, 1 / lo), -k)
        if k == 1:
            return x
        if k % 2 == 0:
            size = max(lo, -hi, _ZERO), max(-lo, hi)
            return self._power(self._times(size, size), k // 2)
        if lo < hi:  # an odd power rises
            return self._power((lo, lo), k)[0], self._power((hi, hi), k)[1]
        return self._times(x, self._power(x, k - 1))

    def _outward(self, lo: Fraction, hi: Fraction) -> Span:
        return self._down(lo), -self._down(-hi)

    def _down(self, value: Fraction) -> Fraction:
        check()
        above, below = value.numerator.bit_length(), value.denominator.bit_length()
        self.work += 1 + (above + below) // 2**8 + (above + below) ** 2 // 2**20
        if self.work > self._budget:
            raise NoBoundError
        if min(above, below) <= self._longest and abs(above - below) <= max(MOST_EXPONENT, self._longest):
            return value
        if above - below > MOST_EXPONENT:
            raise NoBoundError
        scale = Fraction(2) ** min(self._bits - above + below, MOST_EXPONENT - 1)
        return math.floor(value * scale) / scale

    def _call(self, call: Call) -> Span:
        angle = over_pi(call.argument) if call.function in CIRCULAR else None
        arguments = [self.expression(argument) for argument in (call.arguments if angle is None else [angle])]
        if call.function not in _ALGEBRAIC:
            self.work += sum(40 + math.ceil(max(hi, -lo)).bit_length() ** 2 // 2**14 for lo, hi in arguments)
        if angle is not None:
            return circular_span(call.function, arguments[0], self._bits, times_pi=True)
        return span_of(call.function, arguments, self._bits)
