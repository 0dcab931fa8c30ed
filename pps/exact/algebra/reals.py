"""Exact real numbers that can be enclosed as tightly as is wished, compared, and written down."""

from __future__ import annotations

import decimal
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import sympy

from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.ranges import NoBoundError, Ranges, Span

_X = sympy.Symbol("x")
_PATIENCE = 4096  # bits, past which two closed forms that still agree are left undecided


class UnsettledError(ArithmeticError):
    """A question is beyond this algebra. That proves nothing."""


class Root:
    """An irrational number: the one root in (lo, hi) of an irreducible polynomial, whose leading coefficient is first.

    It has the arithmetic with rationals that changing back to a problem's own parameters needs.
    """

    def __init__(self, coefficients: Sequence[Fraction | int], lo: Fraction, hi: Fraction) -> None:
        monic = [Fraction(c) / coefficients[0] for c in coefficients]
        common = math.lcm(*(c.denominator for c in monic))
        self.coefficients, self.lo, self.hi = [int(c * common) for c in monic], lo, hi

    def _at(self, x: Fraction) -> Fraction:
        total, power = 0, 1
        for c in self.coefficients:
            total, power = total * x.numerator + c * power, power * x.denominator
        return Fraction(total * x.denominator, power)

    def _holds(self, lo: Fraction, hi: Fraction) -> bool:
        """Whether the root lies between two numbers of [self.lo, self.hi]."""
        return lo < hi and (self._at(lo) > 0) != (self._at(hi) > 0)

    def bounds(self, bits: int) -> Span:
        """Ends whose distance is at most 2^-bits of either. The secant picks one of ever more cells (Abbott)."""
        gain = 2
        while (width := self.hi - self.lo) * 2**bits > max(self.lo, -self.hi):
            left, right, cell = self._at(self.lo), self._at(self.hi), width / 2**gain
            guess = self.lo + cell * (left * 2**gain // (left - right))
            lo, hi = max(guess - cell, self.lo), min(guess + 2 * cell, self.hi)
            if self._holds(lo, hi):
                self.lo, self.hi, gain = lo, hi, min(2 * gain, bits + 2)
            else:
                middle, gain = self.lo + width / 2, max(2, gain // 2)
                self.lo, self.hi = (self.lo, middle) if self._holds(self.lo, middle) else (middle, self.hi)
        return self.lo, self.hi

    def __add__(self, shift: Fraction | int) -> Root:
        shifted: list[Fraction | int] = list(self.coefficients)
        for end in range(len(shifted), 1, -1):
            for k in range(1, end):
                shifted[k] -= shift * shifted[k - 1]
        return Root(shifted, self.lo + shift, self.hi + shift)

    def __mul__(self, scale: Fraction | int) -> Root | Fraction:
        if not scale:
            return Fraction(0)
        return Root(
            [c * scale**k for k, c in enumerate(self.coefficients)], *sorted((self.lo * scale, self.hi * scale))
        )

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, divisor: Fraction | int) -> Root | Fraction:
        return self * (1 / Fraction(divisor))

    def __pow__(self, exponent: int) -> Root:
        if abs(exponent) != 1:
            return NotImplemented
        lo, hi = self.bounds(1)
        return self if exponent == 1 else Root(self.coefficients[::-1], 1 / hi, 1 / lo)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Root) or self.coefficients != other.coefficients:
            return False
        return self._holds(max(self.lo, other.lo), min(self.hi, other.hi))

    def __le__(self, other: Real) -> bool:
        return compare(self, other) <= 0

    def __ge__(self, other: Real) -> bool:
        return compare(self, other) >= 0

    @property
    def formula(self) -> Any:
        if len(self.coefficients) == 3:
            a, b, c = self.coefficients
            side = compare(self, Fraction(-b, 2 * a))
            return sympy.Rational(-b, 2 * a) + side * sympy.sqrt(b * b - 4 * a * c) / (2 * a)
        return sympy.CRootOf(sympy.Poly(self.coefficients, _X), real_roots(self.coefficients).index(self))


@dataclass(frozen=True)
class ClosedForm:
    """A number made of roots, functions and pi. `expression` and the SymPy `formula` have the same value."""

    expression: Expression
    formula: Any

    def bounds(self, bits: int) -> Span:
        """Ends that close in as the bits grow."""
        try:
            return Ranges({}, bits).expression(self.expression)
        except NoBoundError:
            if bits > 16 * _PATIENCE:
                raise UnsettledError from None
            return self.bounds(2 * bits)


Real: TypeAlias = Fraction | Root | ClosedForm


def fraction(number: Any) -> Fraction:
    """A rational of SymPy or of its domains."""
    return Fraction(int(number.numerator), int(number.denominator))


def bounds(number: Real, bits: int) -> Span:
    return (number, number) if isinstance(number, Fraction) else number.bounds(bits)


def formula(number: Real) -> Any:
    return sympy.Rational(number) if isinstance(number, Fraction) else number.formula


def precisions(bits: int = 64) -> Iterator[int]:
    while True:
        yield bits
        bits *= 2


def compare(a: Real, b: Real) -> int:
    """The sign of a - b. It is always found, unless one is a ClosedForm: then UnsettledError may be raised."""
    if a == b:
        return 0
    bits = 64
    while True:
        (a_lo, a_hi), (b_lo, b_hi) = bounds(a, bits), bounds(b, bits)
        if a_hi < b_lo or b_hi < a_lo:
            return 1 if b_hi < a_lo else -1
        if bits >= _PATIENCE and ClosedForm in (type(a), type(b)):
            if sympy.expand(sympy.numer(sympy.together(formula(a) - formula(b)))) == 0:
                return 0
            raise UnsettledError
        bits *= 2


def real_roots(coefficients: Sequence[Any]) -> list[Fraction | Root]:
    """The distinct real roots of a polynomial that is not zero. Those of each irreducible factor are in order."""
    roots: list[Fraction | Root] = []
    for factor, _ in sympy.Poly(list(coefficients), _X, domain=sympy.QQ).factor_list()[1]:
        exact = [fraction(c) for c in factor.all_coeffs()]
        if len(exact) == 2:
            roots.append(-exact[1] / exact[0])
        else:
            roots += [Root(exact, fraction(lo), fraction(hi)) for lo, hi in factor.intervals(sqf=True, fast=True)]
    return roots


def decimal_text(number: Real, digits: int) -> str:
    """Rounded to the nearest of so many significant digits. A decimal that ends sooner is not padded."""
    context = decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[])
    for bits in precisions(4 * digits + 16):
        lo, hi = (context.divide(end.numerator, end.denominator) for end in bounds(number, bits))
        if lo == hi:
            break
        if isinstance(number, ClosedForm) and bits > 8 * digits + _PATIENCE:  # a hidden zero, or a hidden tie
            lo = decimal.Decimal(0) if lo <= 0 <= hi else lo
            break
    return format(lo, "f" if -7 < lo.adjusted() < digits else "e")
