"""Exact expressions in normal form: rational combinations of monomials.

A monomial is a product of integer powers of factors. A factor is a parameter's index, a function call, or a sum that
is kept whole. A product of two sums is not multiplied out, so an expression never outgrows its text by much.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias


@dataclass(frozen=True)
class Call:
    """A function that the module `functions` lists. The constant pi is a call that ignores its argument."""

    function: str
    arguments: tuple[Expression, ...]

    @property
    def argument(self) -> Expression:
        """The first. Only pow, min and max have more."""
        return self.arguments[0]


Factor: TypeAlias = "int | Call | Expression"
Monomial: TypeAlias = "frozenset[tuple[Factor, int]]"
ONE: Monomial = frozenset()


class Expression:
    """An immutable sum of monomials with rational coefficients, none of them zero."""

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Monomial, Fraction]] = ()) -> None:
        total: dict[Monomial, Fraction] = {}
        for monomial, coefficient in terms:
            total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
        self.terms = {monomial: coefficient for monomial, coefficient in total.items() if coefficient}

    @staticmethod
    def number(value: Fraction | int) -> Expression:
        return Expression([(ONE, Fraction(value))])

    @staticmethod
    def of(factor: Factor) -> Expression:
        """A parameter, by its index, or a call."""
        return Expression([(frozenset([(factor, 1)]), Fraction(1))])

    @property
    def value(self) -> Fraction | None:
        """The rational number that this is, if it is one."""
        return self.terms.get(ONE) if len(self.terms) == 1 else None if self.terms else Fraction(0)

    def __add__(self, other: Expression) -> Expression:
        return Expression([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> Expression:
        return Expression((monomial, -coefficient) for monomial, coefficient in self.terms.items())

    def __sub__(self, other: Expression) -> Expression:
        return self + -other

    def __mul__(self, other: Expression) -> Expression:
        left, right = self, other
        if len(left.terms) > 1 and len(right.terms) > 1:
            left, right = left.as_product(), right.as_product()
        return Expression((_product(m, n), c * d) for m, c in left.terms.items() for n, d in right.terms.items())

    def __truediv__(self, other: Expression) -> Expression:
        return self * other**-1

    def __pow__(self, exponent: int) -> Expression:
        """Raises ZeroDivisionError for a negative power of zero."""
        if exponent in (0, 1):
            return self if exponent else Expression.number(1)
        if not self.terms:
            return Expression.number(Fraction(0) ** exponent)
        ((monomial, coefficient),) = self.as_product().terms.items()
        return Expression([(frozenset((factor, k * exponent) for factor, k in monomial), coefficient**exponent)])

    def as_product(self) -> Expression:
        """The same value as a single term. Sums that differ by a positive constant factor become the same factor."""
        if len(self.terms) <= 1:
            return self
        scale = max(map(abs, self.terms.values()))
        whole = Expression((monomial, coefficient / scale) for monomial, coefficient in self.terms.items())
        return Expression([(frozenset([(whole, 1)]), scale)])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __repr__(self) -> str:
        # Python refuses to write a very long integer in decimal.
        terms = (f"{c.numerator:#x}/{c.denominator:#x} * {set(m)}" for m, c in self.terms.items())
        return f"Expression({' + '.join(terms)})"


def _product(left: Monomial, right: Monomial) -> Monomial:
    if not left or not right:
        return left or right
    powers = dict(left)
    for factor, k in right:
        powers[factor] = powers.get(factor, 0) + k
    return frozenset((factor, k) for factor, k in powers.items() if k)


def parameters_of(factor: Factor) -> set[int]:
    """The indices of the parameters that a factor depends on."""
    if isinstance(factor, int):
        return {factor}
    if isinstance(factor, Call):
        return {k for argument in factor.arguments for k in parameters_of(argument)}
    return {k for monomial in factor.terms for inner, _ in monomial for k in parameters_of(inner)}
