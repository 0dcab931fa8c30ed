"""Interval-affine quantities: uncertain numbers that remember what they depend on."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from affine.errors import InputError, UndecidedComparisonError
from affine.floats import require_ieee
from affine.interval import DEGREE, LOG_OF, Interval, whole_numbers
from affine.kernels import curves
from affine.kernels.forms import CENTRE, END, ERROR, FIRST, HI, LO, Form, assign, seal
from affine.kernels.operations import ADD, DIVIDE, MULTIPLY, SUBTRACT, binary, merge, trace, unary
from affine.kernels.polygons import Scratch, scratch_for
from affine.operands import EMPTY, LARGEST_POWER, NUMBER_TYPES, Ends, Number, exact_ends, integer
from affine.printing import format_range, telling_digits, undecided
from affine.protocols import NumPyScalar, unrounded_base
from affine.symbols import Scale, Symbol, new_error, new_input, serial_of, set_scale, symbol_of

Operand: TypeAlias = "Quantity | Interval | Number"

_PLAIN = (Interval, *NUMBER_TYPES)
_NOTHING = np.array([0.0, 0.0, *EMPTY, FIRST])
_ZERO = np.float64(0.0)


def _scratch(x: Form, y: Form) -> Scratch:
    return scratch_for((min(len(x), len(y)) - FIRST) // 2)


def _operator(operation: int, reflected: bool = False) -> Callable[[Quantity, Operand], Quantity]:
    def method(self: Quantity, other: Operand) -> Quantity:
        require_ieee()
        if isinstance(other, Quantity):
            x, y = self._form, other._form
            linear = operation in (ADD, SUBTRACT) or y[LO] == y[HI] or (operation == MULTIPLY and x[LO] == x[HI])
        elif isinstance(other, _PLAIN):
            x, y = self._form, _untied(Interval(other))
            is_number = not isinstance(other, Interval) or y[LO] == y[HI]
            linear = is_number and not (reflected and operation == DIVIDE)
        else:
            return NotImplemented
        if reflected:
            x, y = y, x
        if x is _NOTHING or y is _NOTHING or (operation == DIVIDE and y[LO] == y[HI] == 0.0):
            return _from_form(_NOTHING)
        if operation == MULTIPLY and x is y:
            return self**2
        z = np.empty(len(x) + len(y))
        binary(z, operation, x, y, _scratch(x, y), new_error(rounding=linear))
        return _from_form(_trimmed(z))

    return method


def _comparison(relation: Callable[[Any, Any], bool], sign: str) -> Callable[[Quantity, Operand], bool]:
    def method(self: Quantity, other: Operand) -> bool:
        if not isinstance(other, (Quantity, *_PLAIN)):
            return NotImplemented
        try:
            return relation((self - other).range, 0) if isinstance(other, Quantity) else relation(self.range, other)
        except UndecidedComparisonError:
            raise undecided(self, sign, other, "see the difference's .range") from None

    return method


class Quantity(NumPyScalar):
    """An uncertain number: an interval, and an affine form `centre + sum of coefficient * symbol`. It is immutable.

    `Quantity("[1, 2]", name="x")`, `Quantity(1, 2)`, `Quantity("1000 ± 5%")`: the arguments are those of Interval.
    Each call makes a new noise symbol. Results hold the symbols of their operands, so `x - x` is 0, and one more for
    their own errors of rounding and linearisation. `range` holds every value, and lies within what Interval would give.

    An Interval as an operand is tied to nothing. Points outside a function's domain are left out, as with Interval.
    A quantity that is unbounded, or whose form would overflow, keeps its range and loses its ties.

    `==` tells whether two quantities are known to be the same number. `<`, `<=`, `>` and `>=` use the ties, and raise
    UndecidedComparisonError where they prove neither answer.
    """

    __slots__ = ("_form",)
    _form: Form

    def __init__(self, lo: Interval | Number | str, hi: Number | str | None = None, *, name: str | None = None) -> None:
        if isinstance(lo, Quantity):
            raise InputError("this is a Quantity already; for one that is not tied to it, use Quantity(x.range)")
        if name is not None and not (isinstance(name, str) and name):
            raise InputError(f"the name of a quantity must be text that is not empty, not {name!r}")
        serial = new_input(name)
        self._form = _with_symbol(Interval(lo, hi), serial)
        if len(self._form) > FIRST:
            ends = self._ends if isinstance(lo, Interval) else exact_ends(lo if hi is None else (lo, hi))
            set_scale(serial, Scale(self.centre, self._form.item(FIRST + 1), *ends))

    @property
    def range(self) -> Interval:
        """An interval that holds every value."""
        return Interval.empty() if self._form is _NOTHING else Interval(*self._ends)

    @property
    def lo(self) -> float:
        """The lower end of `range`."""
        return self.range.lo

    @property
    def hi(self) -> float:
        """The upper end of `range`."""
        return self.range.hi

    @property
    def mid(self) -> float:
        """The middle of `range`."""
        return self.range.mid

    def __contains__(self, other: Quantity | Interval | Number | str) -> bool:
        """Whether a number, or all of an interval or of a quantity's range, lies in `range`."""
        return (other.range if isinstance(other, Quantity) else other) in self.range

    @property
    def _ends(self) -> Ends:
        return self._form.item(LO), self._form.item(HI)

    @property
    def centre(self) -> float:
        """The constant of the affine form. It need not be the middle of `range`."""
        return self._form.item(CENTRE)

    @property
    def coefficients(self) -> dict[Symbol, float]:
        """The coefficient of each symbol, of inputs and of errors. A symbol has a `name` and an `is_error`."""
        return {symbol_of(int(serial)): a for serial, a in self._form[FIRST:].reshape(-1, 2).tolist()}

    @property
    def error(self) -> float:
        """A bound on the distance from `centre` plus the terms of the inputs. Infinite if the quantity is unbounded."""
        serials, sizes = self._form[FIRST::2], np.abs(self._form[FIRST + 1 :: 2])
        return _sum_up([self._form.item(ERROR), *sizes[serials % 2 == 1].tolist()])

    def contributions(self) -> dict[str, float]:
        """What each input adds to the radius of the form, by name, largest first; then `error`, as "(error)".

        Inputs of the same name are added up.
        """
        sizes: dict[str, list[float]] = {}
        for symbol, a in self.coefficients.items():
            if not symbol.is_error:
                sizes.setdefault(str(symbol), []).append(abs(a))
        totals = sorted(((name, _sum_up(parts)) for name, parts in sizes.items()), key=lambda item: -item[1])
        return dict([*totals, ("(error)", self.error)] if self.error else totals)

    def merged(self, keep: int) -> Quantity:
        """The same range and the `keep` largest symbols. A new error symbol stands for the rest, whose ties go."""
        if not isinstance(keep, (int, np.integer)) or keep < 0:
            raise InputError(f"the number of symbols to keep must be a whole number from 0 up, not {keep!r}")
        if FIRST + 2 * keep >= len(self._form):
            return self
        require_ieee()
        z = np.empty(len(self._form))
        merge(z, self._form, int(keep), new_error())
        return _from_form(_trimmed(z))

    def approx_joint_range(self, other: Quantity) -> NDArray[np.float64]:
        """The corners of the polygon that holds (self, other), in rows, anticlockwise. For drawing: not proved."""
        x, y = self.range, other.range
        if x.is_empty or y.is_empty or not (x.is_bounded and y.is_bounded):
            raise InputError(f"the joint range of {x} and {y} is not a polygon; both must be bounded and not empty")
        scratch = _scratch(self._form, other._form)
        count = trace(self._form, other._form, (x.mid, x.radius), (y.mid, y.radius), scratch)
        corners = scratch[0, :count] if count else np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
        corners = np.clip(corners * [x.radius, y.radius] + [x.mid, y.mid], [x.lo, y.lo], [x.hi, y.hi])
        distinct = (corners != np.roll(corners, 1, axis=0)).any(axis=1)
        return corners[distinct] if distinct.any() else corners[:1]

    __add__ = __radd__ = _operator(ADD)
    __sub__, __rsub__ = _operator(SUBTRACT), _operator(SUBTRACT, reflected=True)
    __mul__ = __rmul__ = _operator(MULTIPLY)
    __truediv__, __rtruediv__ = _operator(DIVIDE), _operator(DIVIDE, reflected=True)

    def __pos__(self) -> Quantity:
        return self

    def __neg__(self) -> Quantity:
        return 0 - self

    def __abs__(self) -> Quantity:
        lo, hi = self._ends
        return self if lo >= 0.0 else -self if hi <= 0.0 else self._curve(curves.ABS, abs(self.range), (1.0, 1.0))

    def __pow__(self, exponent: Operand) -> Quantity:
        """A whole exponent takes any base, also where a range holds it. Any other needs a base from 0 up."""
        if isinstance(exponent, Quantity):
            p = exponent.range
            if p.lo == p.hi or self._ends[1] <= 0.0 or (self._ends[0] < 0.0 and whole_numbers(p)):
                return self**p
            return (exponent * self.log()).exp()
        if not isinstance(exponent, _PLAIN):
            return NotImplemented
        bounds, p = self.range**exponent, Interval(exponent)
        if isinstance(exponent, Interval) and p.lo < p.hi and self._ends[0] < 0.0 and whole_numbers(p):
            return _loose(bounds)  # no one curve holds the powers of the negative bases
        k = integer(p.lo) if p.lo == p.hi else None if isinstance(exponent, Interval) else integer(exponent)
        if k == 1:
            return self
        if k is None:
            return self._curve(curves.SQRT if p == 0.5 else curves.REAL_POWER, bounds, (p.lo, p.hi))
        if abs(k) <= LARGEST_POWER:
            return self._curve(curves.POWER, bounds, (p.lo, p.hi))
        return _loose(bounds)

    def __rpow__(self, base: Interval | Number) -> Quantity:
        return _loose(Interval(unrounded_base(base))) ** self if isinstance(base, _PLAIN) else NotImplemented

    def sqrt(self) -> Quantity:
        """The root, where the quantity is not negative."""
        return self._curve(curves.SQRT, self.range.sqrt(), (0.5, 0.5))

    def cbrt(self) -> Quantity:
        """The real cube root, of either sign."""
        return self._curve(curves.CBRT, self.range.cbrt())

    def exp(self) -> Quantity:
        """The power of e."""
        return self._curve(curves.EXP, self.range.exp())

    def log(self) -> Quantity:
        """The natural logarithm, where the quantity is positive."""
        return self._curve(curves.LOG, self.range.log())

    def log2(self) -> Quantity:
        """The logarithm to base 2, where the quantity is positive."""
        return (self.log() / Interval(*LOG_OF[2]))._within(self.range.log2())

    def log10(self) -> Quantity:
        """The logarithm to base 10, where the quantity is positive."""
        return (self.log() / Interval(*LOG_OF[10]))._within(self.range.log10())

    def sin(self) -> Quantity:
        """The sine, of an angle in radians."""
        return self._curve(curves.SIN, self.range.sin())

    def cos(self) -> Quantity:
        """The cosine, of an angle in radians."""
        return self._curve(curves.COS, self.range.cos())

    def tan(self) -> Quantity:
        """The tangent, of an angle in radians. Unbounded across a pole."""
        return self._curve(curves.TAN, self.range.tan())

    def asin(self) -> Quantity:
        """The inverse sine, in radians, where the quantity is in [-1, 1]."""
        return self._curve(curves.ASIN, self.range.asin())

    def acos(self) -> Quantity:
        """The inverse cosine, in radians, where the quantity is in [-1, 1]."""
        return self._curve(curves.ACOS, self.range.acos())

    def atan(self) -> Quantity:
        """The inverse tangent, in radians."""
        return self._curve(curves.ATAN, self.range.atan())

    def sinh(self) -> Quantity:
        """The hyperbolic sine."""
        return self._curve(curves.SINH, self.range.sinh())

    def cosh(self) -> Quantity:
        """The hyperbolic cosine."""
        return self._curve(curves.COSH, self.range.cosh())

    def tanh(self) -> Quantity:
        """The hyperbolic tangent."""
        return self._curve(curves.TANH, self.range.tanh())

    def radians(self) -> Quantity:
        """These degrees, in radians."""
        return self * Interval(*DEGREE)

    def degrees(self) -> Quantity:
        """These radians, in degrees."""
        return self / Interval(*DEGREE)

    def hypot(self, other: Operand) -> Quantity:
        """sqrt(self^2 + other^2)."""
        y = _as_quantity(other)
        return (self**2 + y**2).sqrt()._within(self.range.hypot(y.range))

    def minimum(self, other: Operand) -> Quantity:
        """The smaller of the two, tied to both. Python's `min` can only pick one that is always the smaller."""
        y = _as_quantity(other)
        excess = self - y
        lo, hi = excess._ends
        smaller = self if hi <= 0.0 else y if lo >= 0.0 else (self + y - abs(excess)) / 2
        return smaller._within(self.range.minimum(y.range))

    def maximum(self, other: Operand) -> Quantity:
        """The larger of the two, tied to both."""
        return -(-self).minimum(-_as_quantity(other))

    def _within(self, bounds: Interval) -> Quantity:
        """The same number, which is known to lie in `bounds` too."""
        bounds &= self.range
        if bounds == self.range:
            return self
        if bounds.lo >= bounds.hi or not self.range.is_bounded:
            return _loose(bounds)
        z = self._form.copy()
        z[LO], z[HI] = bounds.lo, bounds.hi
        return _from_form(z)

    def _curve(self, kind: int, bounds: Interval, exponent: Ends = (0.0, 0.0)) -> Quantity:
        """Interval has found `bounds`, and so has dealt with the function's domain."""
        if bounds.lo >= bounds.hi:
            return _loose(bounds)
        z = np.empty(len(self._form) + 2)
        unary(z, (kind, exponent), self._form, (bounds.lo, bounds.hi), new_error())
        return _from_form(_trimmed(z))

    __lt__ = _comparison(operator.lt, "<")
    __le__ = _comparison(operator.le, "<=")
    __gt__ = _comparison(operator.gt, ">")
    __ge__ = _comparison(operator.ge, ">=")

    def _key(self) -> Any:
        lo, hi = self._ends
        if lo == hi:
            return lo
        return id(self) if self._form[ERROR] else tuple(self._form.tolist())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Quantity):
            return self._key() == other._key()
        return self._ends[0] == self._ends[1] and self.range == other if isinstance(other, _PLAIN) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __copy__(self) -> Quantity:
        return self

    def __deepcopy__(self, _: Any) -> Quantity:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._form[:END].tolist(), self.coefficients)

    def __repr__(self) -> str:
        terms = sorted(((s, a) for s, a in self.coefficients.items() if not s.is_error), key=lambda term: -abs(term[1]))
        parts = [f"{self.centre:.6g}", *(f"{'-+'[a > 0]} {abs(a):.6g} <{symbol}>" for symbol, a in terms[:6])]
        parts += ["+ ..."] * (len(terms) > 6) + [f"± {self.error:.3g}"] * (self.error > 0.0)
        return f"<Quantity {self.range}" + (f", about {' '.join(parts)}>" if terms else ">")

    def __str__(self) -> str:
        return format(self)

    def __format__(self, specification: str) -> str:
        """The range, as Interval formats it; but the default is six digits, or more for a narrow range."""
        return format_range(self._ends, specification, telling_digits(self._ends))


def _from_form(form: Form) -> Quantity:
    # The kernels meet NaN and infinity on purpose, and a ufunc that called us would warn of the processor's flags.
    # NumPy clears them before arithmetic of its own.
    _ZERO.__add__(_ZERO)
    quantity = object.__new__(Quantity)
    quantity._form = form
    return quantity


def _untied(x: Interval) -> Form:
    if x.is_empty:
        return _NOTHING
    z = np.empty(FIRST + 2)
    assign(z, (x.lo, x.hi))
    return z


def _trimmed(z: Form) -> Form:
    if z.item(LO) > z.item(HI):
        return _NOTHING  # the operands are defined at no common point
    return z[: int(z.item(END))].copy()


def _with_symbol(x: Interval, symbol: float) -> Form:
    z = _untied(x)
    seal(z, symbol)
    return _trimmed(z)


def _loose(x: Interval) -> Quantity:
    """A result of which only the range is known."""
    return _from_form(_with_symbol(x, new_error()))


def _as_quantity(value: Operand) -> Quantity:
    return value if isinstance(value, Quantity) else _loose(Interval(value))


def _sum_up(sizes: list[float]) -> float:
    return math.inf if math.inf in sizes else sum(map(Interval, sizes), Interval(0)).hi


def form_of(quantity: Quantity, numbers: Mapping[Symbol, int]) -> Form:
    """Its form for a kernel that knows the symbols by other numbers."""
    return _form_with(quantity._form[:END].tolist(), {numbers[s]: a for s, a in quantity.coefficients.items()})


def quantity_of(form: Form, symbols: Mapping[int, Symbol]) -> Quantity:
    """The inverse of `form_of`."""
    terms = form[FIRST : int(form[END])].reshape(-1, 2).tolist()
    return _restore(form[:END].tolist(), {symbols[int(number)]: a for number, a in terms})


def _form_with(head: list[float], coefficients: dict[int, float]) -> Form:
    terms = sorted(coefficients.items())
    return np.array([*head, FIRST + 2 * len(terms), *(number for term in terms for number in term)], dtype=np.float64)


def _restore(head: list[float], coefficients: dict[Symbol, float]) -> Quantity:
    form = _form_with(head, {serial_of(symbol): a for symbol, a in coefficients.items()})
    return _from_form(_NOTHING if form[LO] > form[HI] else form)
