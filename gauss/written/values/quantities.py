"""A Quantity as an exact linear function of its inputs, in their own units, and of its errors."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from affine.errors import InputError
from affine.operands import is_instance
from affine.symbols import Symbol
from gauss.written.expressions.ranges import Span

if TYPE_CHECKING:
    from affine.quantity import Quantity

# A share of a quantity's magnitude that counts as rounding: some dozens of units in the last place. It decides what a
# result says, and whether an entry is cut to its own interval; no bound rests on it.
_ROUNDING = Fraction(1, 2**46)


@dataclass(frozen=True, eq=False)
class Form:
    """The quantity is constant + the sum of terms[s] * v_s, and lies in `span`. Each v_s lies in `span_of(s)`."""

    quantity: Quantity
    constant: Fraction
    terms: dict[Symbol, Fraction]
    span: Span

    @property
    def input(self) -> Symbol | None:
        """The input that the quantity is, if it is just that."""
        symbol = next(iter(self.terms))
        return symbol if symbol.scale and not self.constant and self.terms == {symbol: 1} else None

    @property
    def _slack(self) -> Fraction:
        return _ROUNDING * max(map(abs, self.span))

    @property
    def is_linearised(self) -> bool:
        """Whether it holds an error that is more than rounding."""
        return any(s.is_error and not s.is_rounding and abs(a) > self._slack for s, a in self.terms.items())

    def cuts(self) -> dict[str, Fraction]:
        """The ends of `span` that the sum passes, each under the function that cuts the sum there."""
        ends = [sorted(a * end for end in span_of(symbol)) for symbol, a in self.terms.items()]
        least, most = (self.constant + sum(side) for side in zip(*ends, strict=True))
        lo, hi = self.span
        excesses = (("max", lo, lo - least), ("min", hi, most - hi))
        return {function: end for function, end, excess in excesses if excess > self._slack}


def is_quantity(value: Any) -> bool:
    return is_instance(value, "affine.quantity", "Quantity")


def span_of(symbol: Symbol) -> Span:
    """The range of an input, or [-1, 1] for an error."""
    lo, hi = (symbol.scale.lo, symbol.scale.hi) if symbol.scale else (-1, 1)
    return Fraction(lo), Fraction(hi)


def range_of(quantity: Quantity) -> Span:
    """Exact ends that hold every value."""
    if quantity.range.is_empty:
        raise InputError("the quantity is empty")
    if not quantity.range.is_bounded:
        raise InputError(f"the quantity {quantity} is not bounded")
    return Fraction(quantity.lo), Fraction(quantity.hi)


def read_quantity(quantity: Quantity) -> Form | Span:
    """Only its range, if it holds no symbol and so is tied to nothing."""
    span = range_of(quantity)
    constant, terms = Fraction(quantity.centre), {}
    for symbol, a in quantity.coefficients.items():
        # The value of an input is v = centre + radius * e, so a * e = (a / radius) * (v - centre).
        centre, radius = (symbol.scale.centre, symbol.scale.radius) if symbol.scale else (0, 1)
        terms[symbol] = Fraction(a) / Fraction(radius)
        constant -= terms[symbol] * Fraction(centre)
    return Form(quantity, constant, terms, span) if terms and span[0] < span[1] else span
