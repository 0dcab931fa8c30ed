"""The functions that text can call: their names, and what each needs of its arguments."""

from collections.abc import Callable

from affine.decimals import quoted
from affine.errors import InputError
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.domain import Condition, Need
from gauss.written.expressions.functions import CIRCULAR
from gauss.written.expressions.operations import DEGREE, call, integer_power, product, total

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
}
SPELLINGS = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}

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
    u, subject = arguments[0], f"the argument {quoted(text)} of {name}"
    if name in CIRCULAR:
        require(Condition(Need.RADIANS, u, subject))
    for need, sign in FUNCTIONS[name]:
        require(Condition(need, u if sign > 0 else -u, quoted(f"{name}({text})") if need is Need.MODERATE else subject))
    return _REWRITTEN[name](arguments) if name in _REWRITTEN else call(name, *arguments)
