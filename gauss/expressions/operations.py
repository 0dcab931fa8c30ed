"""Products, powers and functions of expressions, kept within the stated limits."""

import functools
import math
from collections.abc import Iterable
from fractions import Fraction

from affine.errors import InputError
from gauss.expressions.algebra import ONE, Call, Expression, Factor, Monomial
from gauss.limits import MAX_BITS, MAX_POWER

FUNCTIONS = ("sqrt", "exp", "log", "sin", "cos")
ZERO = Expression()
UNIT = Expression.number(1)
PI = Expression.of(Call("pi", ZERO))

_EXACT_VALUES = {("exp", 0): UNIT, ("log", 1): ZERO, ("sin", 0): ZERO, ("cos", 0): UNIT}
_TOO_LONG = f"it works out to a number of more than {MAX_BITS:,} bits, which is the limit"


def total(summands: Iterable[Expression]) -> Expression:
    terms: dict[Monomial, Fraction] = {}
    for summand in summands:
        for monomial, coefficient in summand.terms.items():
            terms[monomial] = _short(terms[monomial] + coefficient) if monomial in terms else coefficient
    return Expression(terms.items())


def product(factors: list[Expression]) -> Expression:
    """A lone sum is multiplied out by numbers and parameters. Nothing else is, so no subexpression is ever copied."""
    if len(factors) == 1:
        return factors[0]
    numbers = [factor.value for factor in factors]
    if len(others := [factor for factor, number in zip(factors, numbers, strict=True) if number is None]) == 1:
        return _scaled(others[0], [number for number in numbers if number is not None])
    sums = [factor for factor in factors if len(factor.terms) > 1]
    rest = [factor for factor in factors if len(factor.terms) <= 1]
    plain = all(_is_plain(inner) for factor in rest for monomial in factor.terms for inner, _ in monomial)
    spread = len(sums) == 1 and plain and len(rest) <= 16
    coefficient, powers = Fraction(1), dict[Factor, int]()
    for factor in rest if spread else factors:
        if not factor.terms:
            return ZERO
        ((monomial, scale),) = factor.as_product().terms.items()
        coefficient = _short(coefficient * scale)
        for inner, k in monomial:
            powers[inner] = powers.get(inner, 0) + k
    result = Expression([(frozenset((inner, k) for inner, k in powers.items() if k), coefficient)])
    return _reduced(result * sums[0] if spread else result)


def integer_power(base: Expression, exponent: int) -> Expression:
    """Raises ZeroDivisionError for a negative power of zero."""
    if abs(exponent) > MAX_POWER:
        raise InputError(f"its exponent is past the limit of {MAX_POWER}")
    if any((_bits(coefficient) - 1) * abs(exponent) > MAX_BITS for coefficient in base.terms.values()):
        raise InputError(_TOO_LONG)
    return _reduced(base**exponent)


def call(function: str, argument: Expression) -> Expression:
    value = argument.value
    if value is not None and function == "sqrt" and (root := rational_root(value)) is not None:
        return Expression.number(root)
    if value is not None and (function, value) in _EXACT_VALUES:
        return _EXACT_VALUES[function, int(value)]
    return Expression.of(Call(function, argument))


def rational_root(value: Fraction) -> Fraction | None:
    """The square root, if it is rational."""
    root = Fraction(math.isqrt(abs(value.numerator)), math.isqrt(value.denominator))
    return root if root * root == value else None


def renumbered(monomial: Monomial, index: dict[int, int]) -> Monomial:
    """The monomial with parameter index[k] in the place of each parameter k. No two may get the same index."""

    def inside(expression: Expression) -> Expression:
        return Expression((renumbered(inner, index), c) for inner, c in expression.terms.items())

    def factor_of(factor: Factor) -> Factor:
        if isinstance(factor, int):
            return index[factor]
        return Call(factor.function, inside(factor.argument)) if isinstance(factor, Call) else inside(factor)

    return frozenset((factor_of(factor), k) for factor, k in monomial)


def _scaled(expression: Expression, numbers: list[Fraction]) -> Expression:
    scale = functools.reduce(lambda a, b: _short(a * b), numbers)
    return Expression((monomial, _short(scale * c)) for monomial, c in expression.terms.items())


def _is_plain(factor: Factor) -> bool:
    return isinstance(factor, int) or (isinstance(factor, Call) and factor.argument.terms.keys() <= {ONE})


def _reduced(expression: Expression) -> Expression:
    """The expression with sqrt(2)^2 as 2, checked against the limits."""
    terms = []
    for monomial, coefficient in expression.terms.items():
        kept = []
        for factor, k in monomial:
            if abs(k) > MAX_POWER:
                raise InputError(f"its exponent is past the limit of {MAX_POWER}")
            square = factor.argument.value if isinstance(factor, Call) and factor.function == "sqrt" else None
            if square and k != 1:
                if (_bits(square) - 1) * abs(k // 2) > MAX_BITS:
                    raise InputError(_TOO_LONG)
                coefficient, k = coefficient * square ** (k // 2), k % 2
            if k:
                kept.append((factor, k))
        terms.append((frozenset(kept), _short(coefficient)))
    return Expression(terms)


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _short(value: Fraction) -> Fraction:
    if _bits(value) > MAX_BITS:
        raise InputError(_TOO_LONG)
    return value
