"""An error that is stated for all plain numbers of a problem."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from affine.decimals import PREFIXES, quoted, tidy
from affine.errors import InputError
from gauss.common.messages import at, count, option, warn
from gauss.written.expressions.numerals import is_literal, with_points
from gauss.written.expressions.parser import FREE
from gauss.written.expressions.tolerances import may_hold_tolerance
from gauss.written.files.cells import Typed, read_cell
from gauss.written.values.entries import read_entry
from gauss.written.values.parameters import Parameters
from gauss.written.values.widening import Widening, stated_errors, summands, widening_of

_NUMBER = re.compile(rf"([-+]? *[0-9.,][0-9.,'’ ]*?(?:[eE][-+]?[0-9]+)?)([{''.join(PREFIXES)}]?)")
_ARITHMETIC = re.compile(r"[-+0-9./*^() ]+")


def widened(problem: dict[str, Any], error: Any) -> dict[str, Any]:
    """The arguments of System, with an interval for each entry or parameter that is one number.

    What is not well formed is left as it is, for System to refuse.
    """
    stated = _stated(error)
    if not stated:
        return problem
    parts = {key: _Part(stated.get(key, stated.get(None))) for key in ("A", "M", "b", "parameters")}
    problem = dict(problem)
    for key in ("A", "M"):
        if isinstance(problem.get(key), list):
            problem[key] = [parts[key].row(row) for row in problem[key]]
    if isinstance(problem.get("b"), list):
        problem["b"] = parts["b"].row([v[0] if isinstance(v, list) and len(v) == 1 else v for v in problem["b"]])
    if isinstance(given := problem.get("parameters"), dict):
        problem["parameters"] = {name: parts["parameters"].entry(value, True) for name, value in given.items()}
    _comment(list(parts.values()), "equations" in problem)
    return problem


def _stated(error: Any) -> dict[str | None, Widening]:
    """For A, M or b, and under None for all else."""
    stated: dict[str | None, Widening] = {}
    with at(option("error").rstrip("=")):
        for name, value in stated_errors(error):
            key = name if name is None else {"a": "A", "b": "b", "m": "M"}.get(tidy(str(name)).lower(), "")
            if key == "":
                raise InputError(f"a system takes an error for A, M or b, or for all, but not for {quoted(str(name))}")
            if key in stated:
                raise InputError(f"there are two for {key or 'all numbers'}; give one, or a sum such as 0.002+1%")
            stated[key] = widening_of(summands(value))
    return stated


class _Part:
    """Widens the numbers of A, of b or of the parameters, and counts what it meets."""

    def __init__(self, widening: Widening | None) -> None:
        self._widening = widening
        self.numbers = 0
        self.formulas = 0
        self.rounded_zeros = 0

    def row(self, row: Any) -> Any:
        """Or one item of a list of places."""
        if isinstance(row, Mapping):
            return {key: self.entry(value) if tidy(key).lower() == "value" else value for key, value in row.items()}
        return [self.entry(value) for value in row] if isinstance(row, list) else row

    def entry(self, value: Any, prefixes: bool = False) -> Any:
        if self._widening is None:
            return value
        try:
            found = _number(value, prefixes)
        except InputError:
            return value
        if found is None:
            self.formulas += isinstance(value, str) and not re.search(r"[][±…]|\+/?-|\.\.", tidy(value))
            return value
        number, unit = found
        self.numbers += 1
        self.rounded_zeros += self._widening.rounded and number == 0 and unit == 1
        radius = self._widening.radius(number, unit)
        return (number - radius, number + radius) if radius else value


def _number(value: Any, prefixes: bool) -> tuple[Fraction, Fraction | None] | None:
    """A plain number, and the unit of its last digit, which "1/3" lacks. None for anything else."""
    if isinstance(value, Typed):
        return value[0], value.unit
    if type(value) is int:
        return Fraction(value), Fraction(1)
    text = tidy(value) if isinstance(value, str) else ""
    if (match := _NUMBER.fullmatch(text)) and (prefixes or not match[2]) and ".." not in text:
        number, _, unit = read_cell(with_points(match[1].strip()))
        scale = Fraction(10) ** PREFIXES.get(match[2], 0)
        return number * scale, unit and unit * scale
    if _ARITHMETIC.fullmatch(text) and not may_hold_tolerance(text) and not is_literal(text):
        exact = Parameters(None).read([read_entry(text)], "")[0][FREE].value
        return None if exact is None else (exact, None)
    return None


def _comment(parts: list[_Part], has_equations: bool) -> None:
    """An error that reaches fewer numbers than its user thinks would prove too narrow a range."""
    flag = option("error").rstrip("=")
    if not any(part.numbers for part in parts):
        raise InputError(
            f"{flag} widens the entries and the parameters that are plain numbers, and there is none; "
            'write each error beside its number, as in "(2 ± 3%)*x"'
        )
    if has_equations or any(part.formulas for part in parts):
        numbers = count(sum(part.numbers for part in parts), "plain number")
        warn(f"{flag} is applied to {numbers}; those inside {'equations' if has_equations else 'formulas'} stay exact")
    if zeros := sum(part.rounded_zeros for part in parts):
        warn(f'when rounded, 0 stands for [-0.5, 0.5], in {count(zeros, "place")}; write "[0, 0]" for an exact zero')
