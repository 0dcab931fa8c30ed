"""The expressions of a family, with other expressions or numbers in the place of their parameters."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import prod
from typing import Any

import sympy

from gauss.expressions.algebra import Call, Expression, Factor, Monomial
from gauss.expressions.operations import UNIT, call
from gauss.family import Family
from pps.exact.algebra.reals import fraction


def atoms_of(family: Family) -> dict[int, Monomial]:
    """Each atom that shows in a term."""
    count = len(family.lo)
    used = dict.fromkeys(family.terms.atom.tolist())
    return {t: frozenset([(t, 1)]) if t < count else family.monomials[t - count] for t in used}


def evaluated(monomial: Monomial, leaf: Callable[[int | Call], Any], number: Callable[[Fraction], Any]) -> Any:
    """The monomial in another arithmetic, which `leaf` and `number` lead into."""

    def value(factor: Factor) -> Any:
        return summed(factor, leaf, number) if isinstance(factor, Expression) else leaf(factor)

    return prod((value(factor) ** power for factor, power in monomial), start=number(Fraction(1)))


def summed(expression: Expression, leaf: Callable[[int | Call], Any], number: Callable[[Fraction], Any]) -> Any:
    terms = (number(c) * evaluated(monomial, leaf, number) for monomial, c in expression.terms.items())
    return sum(terms, start=number(Fraction(0)))


def substituted(monomial: Monomial, values: Mapping[int, Expression]) -> Expression:
    """Parameters that have no value stay."""

    def leaf(factor: int | Call) -> Expression:
        if isinstance(factor, int):
            return values[factor] if factor in values else Expression.of(factor)
        argument = summed(factor.argument, leaf, Expression.number)
        if factor.function == "sqrt" and argument.value:  # so that sqrt(8) and sqrt(1/2) are multiples of one root
            outside = fraction(sympy.sqrt(sympy.Rational(argument.value)).as_coeff_Mul()[0])
            return Expression.number(outside) * call("sqrt", Expression.number(argument.value / outside**2))
        return call(factor.function, argument)

    return evaluated(monomial, leaf, Expression.number) if monomial else UNIT


def symbolic(expression: Expression, symbols: Mapping[int, Any]) -> Any:
    """The SymPy expression, with a symbol for each parameter."""

    def leaf(factor: int | Call) -> Any:
        if isinstance(factor, int):
            return symbols[factor]
        if factor.function == "pi":
            return sympy.pi
        return getattr(sympy, factor.function)(symbolic(factor.argument, symbols))

    return summed(expression, leaf, sympy.Rational)


def leaves_of(expression: Expression) -> list[int | Call]:
    """The parameters and calls that do not stand inside a call."""
    factors = (factor for monomial in expression.terms for factor, _ in monomial)
    return [leaf for f in factors for leaf in (leaves_of(f) if isinstance(f, Expression) else [f])]
