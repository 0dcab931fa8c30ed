"""Closed intervals of real numbers, with outward-rounded arithmetic."""

from __future__ import annotations

import decimal
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from affine.errors import InputError
from affine.floats import PI, bracket, require_ieee
from affine.lazy import LazyModule
from affine.operands import EMPTY, LARGEST_POWER, NUMBER_TYPES, Ends, Number, between, enclosing, exact, integer
from affine.printing import format_range, undecided
from affine.protocols import NumPyScalar, unrounded_base

_kernels = LazyModule("affine.kernels.intervals")
_elementary = LazyModule("affine.kernels.elementary")
_circular = LazyModule("affine.kernels.circular")
_hyperbolic = LazyModule("affine.kernels.hyperbolic")
_roots = LazyModule("affine.kernels.roots")
_ZERO = (0.0, 0.0)
_BEYOND_FLOATS = 2**1024

# The floats on either side.
DEGREE = bracket(Fraction("0.017453292519943295769236907684886"))
LOG_OF = {
    2: bracket(Fraction("0.69314718055994530941723212145818")),
    10: bracket(Fraction("2.3025850929940456840179914546844")),
}


def _quotient(x: Ends, y: Ends) -> Ends:
    return EMPTY if y == _ZERO else _kernels.divide(x, y)


def _operator(operation: Callable[[Ends, Ends], Ends]) -> Callable[[Interval, Interval | Number], Interval]:
    def method(self: Interval, other: Interval | Number) -> Interval:
        if not isinstance(other, (Interval, *NUMBER_TYPES)):
            return NotImplemented
        x, y = self._ends, _ends_of(other)
        require_ieee()
        return _from_ends(EMPTY if EMPTY in (x, y) else operation(x, y))

    return method


class Interval(NumPyScalar):
    """A closed set of real numbers between two floats. It may be unbounded or empty, and is immutable.

    `Interval(1, 2)`, `Interval("[0.7, 1.3]")`, `Interval("1000 ± 5%")`, `Interval("0.1")`, `Interval("[1, inf]")`.
    Text is an exact decimal and a float is its binary value; the ends are rounded outward.

    The result of each operation holds its value at every point of the operands where it is defined, as in IEEE 1788:
    `Interval(-1, 4).sqrt()` is [0, 2], and `1 / Interval(0)` is empty. `==` compares sets. `<`, `<=`, `>` and `>=`
    answer when all points agree, and raise UndecidedComparisonError otherwise.
    """

    __slots__ = ("_ends",)
    _ends: Ends

    def __init__(self, lo: Interval | Number | str, hi: Number | str | None = None) -> None:
        require_ieee()
        if type(lo) is float and type(hi) is float and -math.inf < lo <= hi < math.inf:
            self._ends = lo + 0.0, hi + 0.0  # adding zero turns -0.0 into 0.0
        else:
            a, b = _ends_of(lo) if hi is None else between(exact(lo), exact(hi))
            self._ends = a + 0.0, b + 0.0

    @staticmethod
    def empty() -> Interval:
        """The empty set. Its `lo` is +inf and its `hi` is -inf."""
        return _from_ends(EMPTY)

    @staticmethod
    def entire() -> Interval:
        """The whole real line."""
        return _from_ends((-math.inf, math.inf))

    @staticmethod
    def pi() -> Interval:
        """The floats on either side of pi."""
        return _from_ends(PI)

    @property
    def lo(self) -> float:
        """The lower end."""
        return self._ends[0]

    @property
    def hi(self) -> float:
        """The upper end."""
        return self._ends[1]

    @property
    def is_empty(self) -> bool:
        """Whether it holds no number."""
        return self._ends == EMPTY

    @property
    def is_bounded(self) -> bool:
        """Whether it lies between two finite numbers, as the empty set does."""
        return self.lo > -math.inf and self.hi < math.inf

    @property
    def mid(self) -> float:
        """The finite float nearest to the middle; 0 for the whole line. The empty set has none, and raises."""
        lo, hi = self._ends
        if self.is_empty:
            raise InputError("the empty interval has no midpoint")
        if not self.is_bounded:
            return 0.0 if lo == -hi else math.nextafter(lo + hi, 0.0)
        return (lo + hi) / 2 if math.isfinite(lo + hi) else lo / 2 + hi / 2

    @property
    def radius(self) -> float:
        """The least float r such that the interval lies within r of `mid`; 0 for the empty set."""
        return 0.0 if self.is_empty else max(_distance(self.lo, self.mid), _distance(self.mid, self.hi))

    @property
    def width(self) -> float:
        """hi - lo, rounded up; 0 for the empty set."""
        return 0.0 if self.is_empty else _distance(*self._ends)

    def intersection(self, other: Interval | Number | str) -> Interval:
        """The numbers that lie in both. Also `x & y`."""
        lo, hi = _ends_of(other)
        lo, hi = max(self.lo, lo), min(self.hi, hi)
        return _from_ends((lo, hi) if lo <= hi else EMPTY)

    def hull(self, other: Interval | Number | str) -> Interval:
        """The least interval that holds both. Also `x | y`."""
        lo, hi = _ends_of(other)
        return _from_ends((min(self.lo, lo), max(self.hi, hi)))

    __and__ = __rand__ = intersection
    __or__ = __ror__ = hull

    def __contains__(self, other: Interval | Number | str) -> bool:
        """Whether a number, or all of an interval, lies in this one. The answer is exact."""
        if isinstance(other, NUMBER_TYPES) and not _is_real(other):
            return False
        lo, hi = _ends_of(other)
        return self.lo <= lo and hi <= self.hi

    __add__ = __radd__ = _operator(lambda x, y: _kernels.add(x, y))
    __sub__ = _operator(lambda x, y: _kernels.subtract(x, y))
    __rsub__ = _operator(lambda x, y: _kernels.subtract(y, x))
    __mul__ = __rmul__ = _operator(lambda x, y: _kernels.multiply(x, y))
    __truediv__ = _operator(_quotient)
    __rtruediv__ = _operator(lambda x, y: _quotient(y, x))

    def __pos__(self) -> Interval:
        return self

    def __neg__(self) -> Interval:
        return _from_ends((-self.hi, -self.lo))

    def __abs__(self) -> Interval:
        return self._map(_kernels.absolute)

    def __pow__(self, exponent: Interval | Number) -> Interval:
        """A whole exponent takes any base, also where an Interval holds it. Any other needs a base from 0 up."""
        if isinstance(exponent, Interval):
            return self._uncertain_power(exponent)
        if not isinstance(exponent, NUMBER_TYPES):
            return NotImplemented
        k = integer(exponent)
        return self._real_power(Interval(exponent)) if k is None else self._whole_power(k)

    def __rpow__(self, base: Number) -> Interval:
        return Interval(unrounded_base(base)) ** self if isinstance(base, NUMBER_TYPES) else NotImplemented

    def _whole_power(self, k: int) -> Interval:
        if k < 0 and self._ends == _ZERO:
            return Interval.empty()
        if abs(k) <= LARGEST_POWER:
            return self._map(_kernels.power, k)
        negative_part = (-self)._real_power(Interval(k))
        return self._real_power(Interval(k)) | (-negative_part if k % 2 else negative_part)

    def _real_power(self, exponent: Interval) -> Interval:
        """Over the positive bases, and over zero with the positive exponents."""
        if self.hi < 0.0 or exponent.is_empty:
            return Interval.empty()
        if self.hi == 0.0:
            return Interval(0) if exponent.hi > 0.0 else Interval.empty()
        return self.sqrt() if exponent == 0.5 else self._map(_roots.real_power, exponent._ends)

    def _uncertain_power(self, exponent: Interval) -> Interval:
        whole = whole_numbers(exponent)
        if whole and exponent.lo == exponent.hi:
            return self._whole_power(whole[0])
        result = self._real_power(exponent)
        rest = self & Interval(-math.inf, 0)
        # For a fixed base t other than 0, t^k is monotone over the even k, and over the odd k.
        for k in {*whole[:2], *whole[-2:], *[0] * (0 in whole)}:
            result |= rest._whole_power(k)
        return result

    def sqrt(self) -> Interval:
        """The roots of the points that are not negative."""
        return Interval.empty() if self.hi < 0.0 else self._map(_kernels.sqrt)

    def cbrt(self) -> Interval:
        """The real cube roots, of either sign."""
        return self._map(_roots.cbrt)

    def exp(self) -> Interval:
        """The powers of e."""
        return self._map(_elementary.exp)

    def log(self) -> Interval:
        """The natural logarithms of the positive points."""
        return Interval.empty() if self.hi <= 0.0 else self._map(_elementary.log)

    def log2(self) -> Interval:
        """The logarithms to base 2 of the positive points."""
        return self._log_to(2)

    def log10(self) -> Interval:
        """The logarithms to base 10 of the positive points."""
        return self._log_to(10)

    def _log_to(self, base: int) -> Interval:
        ends = list((self.log() / _from_ends(LOG_OF[base]))._ends)
        for side, end in enumerate(ends):
            if math.isfinite(end) and Fraction(base) ** round(end) == self._ends[side]:
                ends[side] = float(round(end))
        return _from_ends((ends[0], ends[1]))

    def sin(self) -> Interval:
        """The sines, of angles in radians."""
        return self._map(_elementary.sin)

    def cos(self) -> Interval:
        """The cosines, of angles in radians."""
        return self._map(_elementary.cos)

    def tan(self) -> Interval:
        """The tangents, of angles in radians. The whole line across a pole."""
        return self._map(_circular.tan)

    def asin(self) -> Interval:
        """The inverse sines, in radians, of the points in [-1, 1]."""
        return (self & Interval(-1.0, 1.0))._map(_circular.asin)

    def acos(self) -> Interval:
        """The inverse cosines, in radians, of the points in [-1, 1]."""
        return (self & Interval(-1.0, 1.0))._map(_circular.acos)

    def atan(self) -> Interval:
        """The inverse tangents, in radians."""
        return self._map(_circular.atan)

    def sinh(self) -> Interval:
        """The hyperbolic sines."""
        return self._map(_hyperbolic.sinh)

    def cosh(self) -> Interval:
        """The hyperbolic cosines."""
        return self._map(_hyperbolic.cosh)

    def tanh(self) -> Interval:
        """The hyperbolic tangents."""
        return self._map(_hyperbolic.tanh)

    def radians(self) -> Interval:
        """These degrees, in radians."""
        return self * _from_ends(DEGREE)

    def degrees(self) -> Interval:
        """These radians, in degrees."""
        return self / _from_ends(DEGREE)

    def hypot(self, other: Interval | Number) -> Interval:
        """sqrt(self^2 + other^2), without overflow on the way."""
        return self._pair("hypot", other, lambda x, y: _roots.hypot(x, y))

    def minimum(self, other: Interval | Number) -> Interval:
        """The smaller of a point of each. Python's `min` can only pick one of two intervals that do not overlap."""
        return self._pair("minimum", other, lambda x, y: (min(x[0], y[0]), min(x[1], y[1])))

    def maximum(self, other: Interval | Number) -> Interval:
        """The larger of a point of each."""
        return self._pair("maximum", other, lambda x, y: (max(x[0], y[0]), max(x[1], y[1])))

    def _pair(self, name: str, other: Any, operation: Callable[[Ends, Ends], Ends]) -> Any:
        """A symmetric function of two numbers. If the other is a Quantity, so is the result."""
        if isinstance(other, NumPyScalar) and not isinstance(other, Interval):
            return getattr(other, name)(self)
        return _operator(operation)(self, Interval(other))

    def _map(self, kernel: Callable[..., Ends], *arguments: Any) -> Interval:
        require_ieee()
        return self if self.is_empty else _from_ends(kernel(self._ends, *arguments))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Interval):
            return self._ends == other._ends
        if isinstance(other, NUMBER_TYPES):
            return _is_real(other) and self.lo == self.hi and self._ends == enclosing(other)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.lo if self.lo == self.hi else self._ends)

    def __lt__(self, other: Interval | Number) -> bool:
        return _ordered(self, "<", other)

    def __le__(self, other: Interval | Number) -> bool:
        return _ordered(self, "<=", other)

    def __gt__(self, other: Interval | Number) -> bool:
        return _ordered(other, "<", self)

    def __ge__(self, other: Interval | Number) -> bool:
        return _ordered(other, "<=", self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Interval, ("[empty]",) if self.is_empty else self._ends

    def __repr__(self) -> str:
        if self.is_empty:
            return "Interval.empty()"
        lo, hi = (repr(end if math.isfinite(end) else str(end)) for end in self._ends)
        return f"Interval({lo}, {hi})"

    def __str__(self) -> str:
        return format(self)

    def __format__(self, specification: str) -> str:
        """Rounded outward: ".4" and ".4g" give four digits, ".4f" and ".4e" four decimals; the default is ".17"."""
        return format_range(self._ends, specification)


def _from_ends(ends: Ends) -> Interval:
    interval = object.__new__(Interval)
    interval._ends = ends[0] + 0.0, ends[1] + 0.0
    return interval


def _ends_of(value: Any) -> Ends:
    return value._ends if isinstance(value, Interval) else enclosing(value)


def whole_numbers(x: Interval) -> range:
    """The whole numbers in x. An infinite end gives way to one beyond the floats, whose Interval is unbounded too."""
    if x.is_empty:
        return range(0)
    return range(math.ceil(max(x.lo, -_BEYOND_FLOATS)), math.floor(min(x.hi, _BEYOND_FLOATS)) + 1)


def _is_real(number: Any) -> bool:
    return number.is_finite() if isinstance(number, decimal.Decimal) else bool(-math.inf < number < math.inf)


def _distance(lo: float, hi: float) -> float:
    return math.inf if lo == -math.inf or hi == math.inf else bracket(Fraction(hi) - Fraction(lo))[1]


def _ordered(left: Any, relation: str, right: Any) -> bool:
    if not all(isinstance(side, (Interval, *NUMBER_TYPES)) for side in (left, right)):
        return NotImplemented
    (a, b), (c, d) = (side._ends if isinstance(side, Interval) else (exact(side),) * 2 for side in (left, right))
    if a > b or c > d:
        return True
    always, sometimes = (b < c, a < d) if relation == "<" else (b <= c, a <= d)
    if always != sometimes:
        raise undecided(left, relation, right, "compare the ends, .lo and .hi")
    return always
