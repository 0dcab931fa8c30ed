"""The functions that text can call: their names, and what each needs of its arguments."""

from collections.abc import Callable

from affine.decimals import quoted
from affine.errors import InputError
from gauss.written.expressions.algebra import Call, Expression
from gauss.written.expressions.domain import Condition, Need
from gauss.written.expressions.functions import CIRCULAR
from gauss.written.expressions.imaginary import angle, conjugate, direction, exponential, parts, squared_modulus
from gauss.written.expressions.operations import DEGREE, PI, call, integer_power, product, total

# What each needs of its argument u: pairs of a need and a sign, for u or -u.
FUNCTIONS: dict[str, list[tuple[Need, int]]] = {
    "sqrt": [(Need.NOT_NEGATIVE, 1)],
    "exp": [(Need.MODERATE, 1)],
    **{name: [(Need.POSITIVE, 1)] for name in ("log", "log10", "log2")},
    **{name: [] for name in ("abs", "min", "max", "sin", "cos")},
    "tan": [(Need.NO_POLE, 1)],
    **{name: [(Need.AT_MOST_ONE, 1), (Need.AT_MOST_ONE, -1)] for name in ("asin", "acos")},
    "atan": [],
    **{name: [(Need.MODERATE, 1), (Need.MODERATE, -1)] for name in ("sinh", "cosh")},
    **{name: [] for name in ("tanh", "cbrt", "hypot", "radians", "degrees")},
    **{name: [] for name in ("re", "im", "conj", "arg", "db")},
}
# These are linear over the real numbers, so they apply to each coefficient of a linear form.
LINEAR: dict[str, Callable[[Expression], Expression]] = {
    "re": lambda z: parts(z)[0],
    "im": lambda z: parts(z)[1],
    "conj": conjugate,
}
SPELLINGS = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "conjugate": "conj"}

_OF_SEVERAL = ("min", "max", "hypot")
_REWRITTEN: dict[str, Callable[[list[Expression]], Expression]] = {
    "hypot": lambda sides: call("sqrt", total(integer_power(side, 2) for side in sides)),
    "radians": lambda arguments: product([*arguments, DEGREE]),
    "degrees": lambda arguments: product([*arguments, DEGREE**-1]),
}


def check_count(name: str, count: int, comma_in_number: bool) -> None:
    """That the function takes so many arguments."""
    if name in _OF_SEVERAL and count < 2:
        raise InputError(f"{name} takes two or more arguments, with commas between them")
    if name not in _OF_SEVERAL and count > 1:
        advice = '; for the base b, write "log(u)/log(b)"' if name == "log" else ""
        advice += "; write numbers with a decimal point and no thousands separator" if comma_in_number else ""
        raise InputError(f"{name} takes one argument{advice}")


def applied(name: str, arguments: list[Expression], text: str, require: Callable[[Condition], None]) -> Expression:
    """The value of a call, whose arguments were written as `text`."""
    subject = f"the argument {quoted(text)} of {name}"
    if name in LINEAR:
        return LINEAR[name](arguments[0])
    if name == "arg":
        return _arg(arguments[0], subject, require)
    if name == "db":
        return _decibels(arguments[0], subject, require)
    pairs = list(map(parts, arguments))
    if not any(im.terms for _, im in pairs):
        return _of_reals(name, [re for re, _ in pairs], text, require)
    if name == "abs":
        return call("sqrt", squared_modulus(arguments[0]))
    if name == "exp":
        require(Condition(Need.MODERATE, pairs[0][0], quoted(f"exp({text})")))
        return exponential(*pairs[0])
    raise InputError(f"{subject} is complex; only re, im, conj, abs, arg, db and exp take a complex one")


def _arg(z: Expression, subject: str, require: Callable[[Condition], None]) -> Expression:
    re, im = direction(z)
    value = angle(re, im)
    if value != PI:
        require(Condition(Need.OFF_CUT, Expression.of(Call("arg", (re, im))), subject))
    return value


def _decibels(z: Expression, subject: str, require: Callable[[Condition], None]) -> Expression:
    """20 log10 |z|, which is 10 log10 |z|^2."""
    re, im = parts(z)
    size, scale = (squared_modulus(z), 10) if im.terms else (call("abs", re), 20)
    if not size.terms:
        raise InputError(f"{subject} is zero")
    require(Condition(Need.POSITIVE, size, f"the magnitude of {subject}"))
    return product([Expression.number(scale), call("log10", size)])


def _of_reals(name: str, arguments: list[Expression], text: str, require: Callable[[Condition], None]) -> Expression:
    u, subject = arguments[0], f"the argument {quoted(text)} of {name}"
    if name in CIRCULAR:
        require(Condition(Need.RADIANS, u, subject))
    for need, sign in FUNCTIONS[name]:
        require(Condition(need, u if sign > 0 else -u, quoted(f"{name}({text})") if need is Need.MODERATE else subject))
    return _REWRITTEN[name](arguments) if name in _REWRITTEN else call(name, *arguments)
