"""Products, powers and functions of expressions, kept within the stated limits."""

import functools
from collections.abc import Iterable
from fractions import Fraction

from affine.errors import InputError
from gauss.common.limits import MAX_BITS, MAX_DEPTH, MAX_POWER
from gauss.written.expressions.algebra import ONE, Call, Expression, Factor, Monomial
from gauss.written.expressions.functions import CIRCULAR, RATIONAL_VALUES, rational_at_angle

ZERO = Expression()
UNIT = Expression.number(1)
_PI = Call("pi", (ZERO,))
PI = Expression.of(_PI)
DEGREE = PI / Expression.number(180)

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


def call(function: str, *arguments: Expression) -> Expression:
    """A number, where the value is known to be rational."""
    values = [argument.value for argument in arguments]
    value = None if None in values else RATIONAL_VALUES[function](*values)
    if function in CIRCULAR and (angle := over_pi(arguments[0])) is not None and angle.value is not None:
        value = rational_at_angle(function, angle.value)
    return Expression.of(Call(function, arguments)) if value is None else Expression.number(value)


def over_pi(angle: Expression) -> Expression | None:
    """The angle over pi, if each of its terms has that factor."""
    return angle / PI if all((_PI, 1) in monomial for monomial in angle.terms) else None


def renumbered(monomial: Monomial, index: dict[int, int]) -> Monomial:
    """The monomial with parameter index[k] in the place of each parameter k. No two may get the same index."""

    def inside(expression: Expression) -> Expression:
        return Expression((renumbered(inner, index), c) for inner, c in expression.terms.items())

    def factor_of(factor: Factor) -> Factor:
        if isinstance(factor, int):
            return index[factor]
        if isinstance(factor, Call):
            return Call(factor.function, tuple(map(inside, factor.arguments)))
        return inside(factor)

    return frozenset((factor_of(factor), k) for factor, k in monomial)


def size_of(value: Expression, depth: int = 0) -> int:
    """The number of terms and factors, with every formula in it written out."""
    if depth > MAX_DEPTH:
        raise InputError(
            f"with its parameters written out, it is nested more than {MAX_DEPTH} deep, which is the limit"
        )
    size = len(value.terms)
    for monomial in value.terms:
        for factor, _ in monomial:
            inner = () if isinstance(factor, int) else factor.arguments if isinstance(factor, Call) else (factor,)
            size += 1 + sum(size_of(each, depth + 1) for each in inner)
    return size


def _scaled(expression: Expression, numbers: list[Fraction]) -> Expression:
    scale = functools.reduce(lambda a, b: _short(a * b), numbers)
    return Expression((monomial, _short(scale * c)) for monomial, c in expression.terms.items())


def _is_plain(factor: Factor) -> bool:
    if isinstance(factor, Call):
        return all(argument.terms.keys() <= {ONE} for argument in factor.arguments)
    return isinstance(factor, int)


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
