"""What the form of an expression tells of its sign and its zeros, wherever it is defined."""

from collections.abc import Iterator
from fractions import Fraction

from gauss.written.expressions.algebra import ONE, Call, Expression, Factor, parameters_of
from gauss.written.expressions.calls import FUNCTIONS
from gauss.written.expressions.domain import Condition, Need

_NEVER_NEGATIVE = ("abs", "sqrt", "exp", "cosh", "acos", "pow", "pi")


def is_never_negative(f: Expression) -> bool:
    """True proves it: f is a sum of products of squares, roots and the like."""
    factors = (factor for monomial in f.terms for factor, k in monomial if k % 2)
    return all(c > 0 for c in f.terms.values()) and all(map(_is_never_negative, factors))


def _is_never_negative(factor: Factor) -> bool:
    if isinstance(factor, Call):
        return factor.function in _NEVER_NEGATIVE
    return isinstance(factor, Expression) and is_never_negative(factor)


def vanishing(f: Expression) -> list[Expression]:
    """f is zero exactly where one of these is. They change sign there more often than f, which proves the zero."""
    if len(f.terms) != 1:
        return [f]
    parts = []
    for factor, k in sorted(next(iter(f.terms)), key=repr):
        if k > 0 and isinstance(factor, Call) and factor.function in ("abs", "sqrt"):
            parts += vanishing(factor.argument)
        elif k > 0:
            parts.append(factor if isinstance(factor, Expression) else Expression.of(factor))
    return parts


def lone_factor(f: Expression) -> tuple[Factor, Expression, Expression] | None:
    """u, a and c, if f = a u + c for one factor u and constants a and c."""
    varying = [(monomial, item) for monomial in f.terms for item in monomial if parameters_of(item[0])]
    if len(varying) != 1 or varying[0][1][1] != 1:
        return None
    monomial, (u, _) = varying[0]
    term = Expression([(monomial, f.terms[monomial])])
    return u, term / Expression.of(u), f - term


def rational_parts(f: Expression) -> tuple[Factor, Fraction, Fraction] | None:
    """`lone_factor`, if a and c are rational."""
    parts = lone_factor(f)
    if parts is None or parts[1].value is None or parts[2].value is None:
        return None
    return parts[0], parts[1].terms[ONE], parts[2].value


def powers_in(f: Expression) -> Iterator[tuple[Factor, int]]:
    """Each factor at any depth, with its exponent. Inner ones come first."""
    for monomial in f.terms:
        for factor, k in monomial:
            for inner in () if isinstance(factor, int) else factor.arguments if isinstance(factor, Call) else [factor]:
                yield from powers_in(inner)
            yield factor, k


def conditions_in(f: Expression) -> Iterator[Condition]:
    """What must hold for f to be defined, inner parts first."""
    for factor, k in powers_in(f):
        whole = factor if isinstance(factor, Expression) else Expression.of(factor)
        if isinstance(factor, Call) and factor.function == "pow":
            yield Condition(Need.REAL_POWER, whole, "")
        elif isinstance(factor, Call):
            for need, sign in FUNCTIONS.get(factor.function, ()):
                yield Condition(need, factor.argument if sign > 0 else -factor.argument, "")
        if k < 0:
            yield Condition(Need.NOT_ZERO, whole, "")
