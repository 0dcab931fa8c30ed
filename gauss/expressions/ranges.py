"""Rational bounds on an expression over a box. They are exact enough to tell touching zero from crossing it."""

import math
from collections.abc import Mapping
from fractions import Fraction

from gauss.expressions.algebra import Call, Expression, Factor, Monomial
from gauss.expressions.operations import rational_root

Span = tuple[Fraction, Fraction]

_ZERO, _ONE = Fraction(0), Fraction(1)
_MOST_EXPONENT = 40_000  # of two


class NoBoundError(ArithmeticError):
    """No finite bound was found. This proves nothing."""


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
        above, below = value.numerator.bit_length(), value.denominator.bit_length()
        self.work += 1 + (above + below) // 2**8 + (above + below) ** 2 // 2**20
        if self.work > self._budget:
            raise NoBoundError
        if min(above, below) <= self._longest and abs(above - below) <= max(_MOST_EXPONENT, self._longest):
            return value
        if above - below > _MOST_EXPONENT:
            raise NoBoundError
        scale = Fraction(2) ** min(self._bits - above + below, _MOST_EXPONENT - 1)
        return math.floor(value * scale) / scale

    def _call(self, call: Call) -> Span:
        lo, hi = self.expression(call.argument)
        if call.function == "sqrt":
            return _root(max(lo, _ZERO), self._bits)[0], _root(max(hi, _ZERO), self._bits)[1]
        self.work += 40 + math.ceil(max(hi, -lo)).bit_length() ** 2 // 2**14
        if call.function == "pi":
            return _value("pi", _ZERO, self._bits)
        if (call.function == "log" and lo <= 0) or (call.function == "exp" and hi > _MOST_EXPONENT // 2):
            raise NoBoundError
        ends = [*_value(call.function, lo, self._bits), *_value(call.function, hi, self._bits)]
        if call.function in ("exp", "log"):
            return ends[0], ends[3]
        # Between the ends, cos has its extremes (-1)^k at k pi, and sin at (k + 1/2) pi.
        shift = Fraction(call.function == "sin", 2)
        turns = [end / pi - shift for end in (lo, hi) for pi in _value("pi", _ZERO, self._bits)]
        first, last = math.ceil(min(turns)), math.floor(max(turns))
        ends += [-_ONE if k % 2 else _ONE for k in (first, first + 1) if k <= last]
        return max(min(ends), -_ONE), min(max(ends), _ONE)


def _root(value: Fraction, bits: int) -> Span:
    if (root := rational_root(value)) is not None:
        return root, root
    below = math.isqrt(value.numerator * value.denominator << 2 * bits)  # sqrt(p/q) = sqrt(p q) / q
    return Fraction(below, value.denominator << bits), Fraction(below + 1, value.denominator << bits)


def _value(function: str, x: Fraction, bits: int) -> Span:
    """Bounds on exp, log, sin or cos at a point, or on pi, from mpmath at 64 more bits than are relied on."""
    if function != "pi" and x == (function == "log"):
        return (_ONE, _ONE) if function in ("exp", "cos") else (_ZERO, _ZERO)
    if function == "exp" and x < -(_MOST_EXPONENT // 2):
        return _ZERO, Fraction(1, 2 ** (_MOST_EXPONENT // 2))
    from mpmath import libmp

    # The rounding of x moves the result by less than 2^-(bits + 60): relatively for exp, absolutely for the rest.
    precision = bits + 64 + math.ceil(abs(x)).bit_length()
    argument = libmp.from_rational(x.numerator, x.denominator, precision, "n")
    found = libmp.mpf_pi(precision) if function == "pi" else getattr(libmp, f"mpf_{function}")(argument, precision)
    value = Fraction(*map(int, libmp.to_rational(found)))
    error = (abs(value) + (function != "exp")) / 2**bits
    return value - error, value + error
