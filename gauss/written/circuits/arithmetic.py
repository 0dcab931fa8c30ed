"""What a netlist's operators and functions give, as exact expressions whose parameters are draws.

A function that jumps is worked out where its arguments are known. Elsewhere it stays a call, until `draws.py` turns the
choice that it steers into a range.
"""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import pairwise

from affine.decimals import exact_text
from affine.errors import InputError
from gauss.written.expressions.algebra import Call, Expression, Factor, parameters_of
from gauss.written.expressions.calls import FUNCTIONS, applied, check_count
from gauss.written.expressions.domain import Condition, Need, check
from gauss.written.expressions.operations import PI, call, integer_power, product, total
from gauss.written.expressions.ranges import NoBoundError, Ranges

HALF = Fraction(1, 2)

# Each rises or falls with its argument, so it is known on a range at whose ends it agrees.
_STEPS: dict[str, Callable[[Fraction], int]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "int": math.trunc,
    "round": lambda x: math.trunc(x + (HALF if x > 0 else -HALF)),
    "sgn": lambda x: (x > 0) - (x < 0),
}
_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_LOGIC = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_COUNTS = {**dict.fromkeys(_STEPS, 1), "if": 3, "pow": 2}
NAMES = (*FUNCTIONS, *_COUNTS, "table")


def number(value: Fraction | int) -> Expression:
    return Expression.number(value)


def apply(name: str, *arguments: Expression) -> Expression:
    """An operator, or one of the functions in NAMES."""
    if len(arguments) != _COUNTS.get(name, len(arguments) or 1):
        raise InputError(f"{name} cannot take {len(arguments)} arguments")
    first, last = arguments[0], arguments[-1]
    if name in ("+", "-"):
        return total([first, last if name == "+" else -last])
    if name in ("*", "/"):
        return product([first, last if name == "*" else _power(last, number(-1))])
    if name == "pow":
        return _power(first, last)
    if name in FUNCTIONS:
        check_count(name, len(arguments), comma_in_number=False)
        return applied(name, list(arguments), text_of(first), _require)
    known = _jump(name, arguments)
    return Expression.of(Call(name, arguments)) if known is None else known


def _require(condition: Condition) -> None:
    """What depends on draws is proved when the system is built."""
    if condition.need is not Need.RADIANS and not parameters_of(condition.expression):
        check(condition, [], [])


def _power(base: Expression, exponent: Expression) -> Expression:
    k = exponent.value
    if k is not None and k.denominator == 1:
        if k < 0 and not base.terms:
            raise InputError("it divides by zero")
        return integer_power(base, int(k))
    if k == HALF:
        return apply("sqrt", base)
    _require(Condition(Need.REAL_POWER, Expression.of(Call("pow", (base, exponent))), "a real power"))
    return call("pow", base, exponent)


def _jump(name: str, arguments: tuple[Expression, ...]) -> Expression | None:
    first, last = arguments[0], arguments[-1]
    if name in _STEPS:
        ends = {_STEPS[name](end) for end in _ends(first)}
        return number(ends.pop()) if len(ends) == 1 else None
    if name in _COMPARISONS:
        sign = apply("sgn", first - last).value
        return None if sign is None else number(_COMPARISONS[name](sign, 0))
    if name in _LOGIC:
        truths = [truth(each) for each in arguments]
        return None if None in truths else number(_LOGIC[name](*truths))
    if name == "if":
        holds = truth(first)
        return None if holds is None else arguments[1] if holds else last
    return _table(first, arguments[1:])


def truth(condition: Expression) -> bool | None:
    """None if it varies. LTspice takes what is above 0.5 as true, and ngspice what is not 0."""
    if (value := condition.value) and value <= HALF:
        raise InputError(f"simulators disagree on whether {exact_text(value)} is true; write a comparison")
    return None if value is None else bool(value)


def _table(x: Expression, entries: tuple[Expression, ...]) -> Expression | None:
    """The broken line through the points, which is level beyond them."""
    places = [place for entry in entries[::2] if (place := entry.value) is not None]
    if not entries or len(entries) != 2 * len(places) or any(a >= b for a, b in pairwise(places)):
        raise InputError("table takes a value, then pairs whose first members are numbers that rise")
    if (value := x.value) is None:
        return None
    result = entries[1]
    for (a, left), (b, right) in pairwise(zip(places, entries[1::2], strict=True)):
        if value > a:
            result = left + (right - left) * number((min(value, b) - a) / (b - a))
    return result


def _ends(value: Expression) -> tuple[Fraction, ...]:
    """Bounds on a constant. There are none if the value varies."""
    if parameters_of(value):
        return ()
    try:
        text_of(value)  # which refuses a jump that could not be decided
        return Ranges({}).expression(value)
    except NoBoundError:
        return ()


def approx_value(value: Expression) -> float:
    """Of a constant."""
    if not (ends := _ends(value)):
        raise InputError(f"{text_of(value)} cannot be worked out")
    return float(ends[0])


def substituted(value: Expression, values: Mapping[int, Expression]) -> Expression:
    """The value with these in the places of some draws."""

    def inside(factor: Factor) -> Expression:
        if isinstance(factor, int):
            return values.get(factor, Expression.of(factor))
        if not isinstance(factor, Call):
            return substituted(factor, values)
        if factor.function == "pi":
            return PI
        return apply(factor.function, *(substituted(argument, values) for argument in factor.arguments))

    return total(
        product([number(coefficient), *(_power(inside(factor), number(k)) for factor, k in monomial)])
        for monomial, coefficient in value.terms.items()
    )


def text_of(value: Expression, names: Mapping[int, str] | None = None) -> str:
    """The value in the notation of a problem file. `names` are those of the draws."""

    def inside(factor: Factor) -> str:
        if isinstance(factor, int):
            return "..." if names is None else names[factor]
        if not isinstance(factor, Call):
            return f"({text_of(factor, names)})"
        arguments = [text_of(argument, names) for argument in factor.arguments]
        if factor.function in FUNCTIONS:
            return f"{factor.function}({', '.join(arguments)})"
        if factor.function in ("pi", "pow"):
            return "pi" if factor.function == "pi" else "(({})^({}))".format(*arguments)
        raise InputError(
            f'"{factor.function}" jumps as its argument varies; that is read only in a choice of numbers, '
            'such as "if(run > 1, 99, 101)"; or give the part a tol'
        )

    terms = []
    for monomial, coefficient in value.terms.items():
        factors = sorted(inside(factor) + ("" if k == 1 else f"^({k})") for factor, k in monomial)
        terms.append("*".join([exact_text(coefficient), *factors]))
    return " + ".join(terms) or "0"
