"""The expressions of a family, with other expressions or numbers in the place of their parameters."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import prod
from typing import Any

import sympy

from gauss.exact.family import Family
from gauss.written.expressions.algebra import Call, Expression, Factor, Monomial
from gauss.written.expressions.operations import UNIT, call
from pps.exact.algebra.reals import fraction

_THIRD = sympy.Rational(1, 3)
# The functions that SymPy spells in another way. Its own cbrt is complex for a negative number, and its Abs of a
# symbol brings in real parts.
_IN_SYMPY: dict[str, Callable[..., Any]] = {
    "pi": lambda _: sympy.pi,
    "pow": sympy.Pow,
    "cbrt": lambda x: sympy.Max(x, 0) ** _THIRD - sympy.Max(-x, 0) ** _THIRD,
    "log10": lambda x: sympy.log(x, 10),
    "log2": lambda x: sympy.log(x, 2),
    "abs": lambda x: sympy.Abs(x, evaluate=x.is_number),
    "min": sympy.Min,
    "max": sympy.Max,
}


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
        argument, *others = (summed(inner, leaf, Expression.number) for inner in factor.arguments)
        if factor.function == "sqrt" and argument.value:  # so that sqrt(8) and sqrt(1/2) are multiples of one root
            outside = fraction(sympy.sqrt(sympy.Rational(argument.value)).as_coeff_Mul()[0])
            return Expression.number(outside) * call("sqrt", Expression.number(argument.value / outside**2))
        return call(factor.function, argument, *others)

    return evaluated(monomial, leaf, Expression.number) if monomial else UNIT


def symbolic(expression: Expression, symbols: Mapping[int, Any]) -> Any:
    """The SymPy expression, with a symbol for each parameter."""

    def leaf(factor: int | Call) -> Any:
        if isinstance(factor, int):
            return symbols[factor]
        function = _IN_SYMPY.get(factor.function) or getattr(sympy, factor.function)
        return function(*(symbolic(argument, symbols) for argument in factor.arguments))

    return summed(expression, leaf, sympy.Rational)


def leaves_of(expression: Expression) -> list[int | Call]:
    """The parameters and calls that do not stand inside a call."""
    factors = (factor for monomial in expression.terms for factor, _ in monomial)
    return [leaf for f in factors for leaf in (leaves_of(f) if isinstance(f, Expression) else [f])]
