"""Derivatives of expressions. At a kink, step(u) stands for any number between its values 0 and 1 on the two sides.

So bounds on a derivative over a box hold the slope between any two points of that box that differ in its parameter.
"""

from collections.abc import Callable
from fractions import Fraction

from gauss.written.expressions.algebra import Call, Expression, Factor, Monomial, parameters_of
from gauss.written.expressions.operations import UNIT, ZERO
from gauss.written.expressions.spans import NoBoundError

_MOST_FACTORS = 200  # of a product that is differentiated
_MOST_ARGUMENTS = 16  # of a min or max that is
_TWO = Expression.number(2)


def _of(function: str, *arguments: Expression) -> Expression:
    return Expression.of(Call(function, arguments))


# f'(u), from u and f(u).
_SLOPES: dict[str, Callable[[Expression, Expression], Expression]] = {
    "sqrt": lambda _, f: (_TWO * f) ** -1,
    "cbrt": lambda _, f: (Expression.number(3) * f**2) ** -1,
    "exp": lambda _, f: f,
    "log": lambda u, _: u**-1,
    "log10": lambda u, _: u**-1 / _of("log", Expression.number(10)),
    "log2": lambda u, _: u**-1 / _of("log", _TWO),
    "sin": lambda u, _: _of("cos", u),
    "cos": lambda u, _: -_of("sin", u),
    "tan": lambda _, f: UNIT + f**2,
    "asin": lambda u, _: _of("sqrt", UNIT - u**2) ** -1,
    "acos": lambda u, _: -(_of("sqrt", UNIT - u**2) ** -1),
    "atan": lambda u, _: (UNIT + u**2) ** -1,
    "sinh": lambda u, _: _of("cosh", u),
    "cosh": lambda u, _: _of("sinh", u),
    "tanh": lambda _, f: UNIT - f**2,
    "abs": lambda u, _: _TWO * _of("step", u) - UNIT,
}


def derivative(f: Expression, k: int) -> Expression:
    """By parameter k. Raises NoBoundError if it would be too long."""
    terms: list[tuple[Monomial, Fraction]] = []
    for monomial, coefficient in f.terms.items():
        if len(monomial) > _MOST_FACTORS:
            raise NoBoundError
        for factor, power in monomial:
            if k in parameters_of(factor):
                rest = Expression([(monomial, coefficient * power)]) / Expression.of(factor)
                terms += (rest * _of_factor(factor, k)).terms.items()
    return Expression(terms)


def _of_factor(factor: Factor, k: int) -> Expression:
    if isinstance(factor, int):
        return UNIT
    if not isinstance(factor, Call):
        return derivative(factor, k).as_product()
    chain = (slope.as_product() * derivative(u, k).as_product() for u, slope in _partials(factor))
    return sum(chain, start=ZERO).as_product()


def _partials(call: Call) -> list[tuple[Expression, Expression]]:
    """Each expression that the call is a function of, with the derivative by it."""
    function, arguments, f = call.function, call.arguments, Expression.of(call)
    if function == "pow":
        u, v = arguments
        return [(u, v.as_product() * _of("pow", u, v - UNIT)), (v, f * _of("log", u))]
    if function not in ("min", "max"):
        return [(call.argument, _SLOPES[function](call.argument, f))]
    if len(arguments) > _MOST_ARGUMENTS:
        raise NoBoundError
    halves = arguments[: len(arguments) // 2], arguments[len(arguments) // 2 :]
    u, v = (_of(function, *half) if len(half) > 1 else half[0] for half in halves)
    share = _of("step", u - v if function == "max" else v - u)
    return [(u, share), (v, UNIT - share)]
