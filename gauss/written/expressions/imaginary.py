"""Complex expressions. The imaginary unit is one more constant factor, until `parts` takes an expression apart.

Parameters are real, and so are the arguments of every call. Only sums that are kept whole can hide the unit.
"""

from typing import TypeGuard

from affine.errors import InputError
from gauss.common.limits import MAX_TEXT
from gauss.written.expressions.algebra import Call, Expression, Factor, Monomial
from gauss.written.expressions.operations import PI, UNIT, ZERO, call, integer_power, product, size_of, total

Parts = tuple[Expression, Expression]  # the real and the imaginary

_UNIT = Call("1j", (ZERO,))
IMAGINARY_UNIT = Expression.of(_UNIT)


def holds_unit(factor: Factor) -> bool:
    """If not, it is real. If so, its imaginary part may still be zero."""
    if isinstance(factor, Expression):
        return any(holds_unit(inner) for monomial in factor.terms for inner, _ in monomial)
    return factor == _UNIT


def joined(re: Expression, im: Expression) -> Expression:
    return total([re, product([IMAGINARY_UNIT, im])]) if im.terms else re


def parts(z: Expression) -> Parts:
    if not holds_unit(z):
        return z, ZERO
    terms = [_times((Expression.number(c), ZERO), _monomial_parts(monomial)) for monomial, c in z.terms.items()]
    return total(re for re, _ in terms), total(im for _, im in terms)


def conjugate(z: Expression) -> Expression:
    """It has the form of z, so a ratio stays a ratio."""
    terms = []
    for monomial, coefficient in z.terms.items():
        factors = [
            (conjugate(factor) if isinstance(factor, Expression) and holds_unit(factor) else factor, k)
            for factor, k in monomial
        ]
        terms.append((frozenset(factors), -coefficient if dict(monomial).get(_UNIT, 0) % 2 else coefficient))
    return Expression(terms)


def squared_modulus(z: Expression) -> Expression:
    """|z|^2. That of a product or a ratio is the product or the ratio of those of its factors."""
    if len(z.terms) != 1:
        return total(integer_power(part, 2) for part in parts(z))
    ((monomial, coefficient),) = z.terms.items()
    factors = [integer_power(_squared_factor(factor), k) for factor, k in monomial]
    return product([Expression.number(coefficient**2), *(factor.as_product() for factor in factors)])


def direction(z: Expression) -> Parts:
    """The parts of a positive multiple of z. As 1/w = conj(w) / |w|^2, it needs no complex denominator."""
    if len(z.terms) != 1:
        return parts(z)
    ((monomial, coefficient),) = z.terms.items()
    factors = [
        integer_power(conjugate(factor), -k) if k < 0 and _is_complex_sum(factor) else _power(factor, k)
        for factor, k in monomial
        if isinstance(factor, Expression) or factor == _UNIT
    ]
    rest = frozenset(item for item in monomial if not isinstance(item[0], Expression) and item[0] != _UNIT)
    return parts(product([Expression([(rest, coefficient)]), *(factor.as_product() for factor in factors)]))


def angle(re: Expression, im: Expression) -> Expression:
    """arg(re + i im), by the half angle. The denominator is zero just on the cut, where im = 0 and re <= 0."""
    if not im.terms and (re.value or 0) < 0:
        return PI
    if not (denominator := off_cut(re, im)).terms:
        negative = "the argument of arg is real and never positive, so write pi in its place"
        raise InputError(negative if re.terms else "zero has no arg")
    if not im.terms:  # this is zero off the cut too, and keeps the atan, which stands for the whole range on it
        im = call("min", re, ZERO)
    return product([Expression.number(2), call("atan", product([im.as_product(), integer_power(denominator, -1)]))])


def off_cut(re: Expression, im: Expression) -> Expression:
    """|z| + re, which is never negative."""
    return total([call("sqrt", total([integer_power(re, 2), integer_power(im, 2)])), re])


def exponential(re: Expression, im: Expression) -> Expression:
    return product([call("exp", re), joined(call("cos", im), call("sin", im))])


def _is_complex_sum(factor: Factor) -> TypeGuard[Expression]:
    return isinstance(factor, Expression) and holds_unit(factor)


def _power(factor: Factor, k: int) -> Expression:
    return integer_power(factor if isinstance(factor, Expression) else Expression.of(factor), k)


def _squared_factor(factor: Factor) -> Expression:
    if isinstance(factor, Expression):
        return squared_modulus(factor)
    return UNIT if factor == _UNIT else _power(factor, 2)


def _monomial_parts(monomial: Monomial) -> Parts:
    real, factors = [UNIT], []
    for factor, k in monomial:
        if not holds_unit(factor):
            real.append(_power(factor, k).as_product())
            continue
        re, im = parts(factor) if isinstance(factor, Expression) else (ZERO, UNIT)
        if k < 0:  # 1/w = conj(w) / |w|^2
            real.append(integer_power(total([integer_power(re, 2), integer_power(im, 2)]), k))
        factors += [(re, -im if k < 0 else im)] * abs(k)
    return _times((product(real), ZERO), _product(factors))


def _product(factors: list[Parts]) -> Parts:
    """By halves: each multiplication writes its operands twice, so a chain of them would double the size each time."""
    if len(factors) < 2:
        return factors[0] if factors else (UNIT, ZERO)
    half = len(factors) // 2
    return _times(_product(factors[:half]), _product(factors[half:]))


def _times(left: Parts, right: Parts) -> Parts:
    (a, b), (c, d) = left, right
    result = total([product([a, c]), -product([b, d])]), total([product([a, d]), product([b, c])])
    if sum(map(size_of, result)) > MAX_TEXT:
        raise InputError(f"written in real numbers, it has more than {MAX_TEXT:,} parts, which is the limit")
    return result
