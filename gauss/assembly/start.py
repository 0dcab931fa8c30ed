"""A start box, as users give it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from affine.errors import InputError
from affine.interval import Interval
from affine.operands import exact, exact_ends
from gauss.assembly.values import is_list
from gauss.messages import at, count

Start = Interval | str | Sequence[Any]
Side = tuple[Fraction | float, Fraction | float]  # a float is its binary value, or infinite


def start_sides(start: Start, unknowns: int) -> list[Side]:
    """The exact ends for each unknown, from one interval for all or a list with one for each."""
    given: list[Any] = list(start) if is_list(start) else [start]  # type: ignore[arg-type]
    with at("start"):
        if len(given) == 2 and all(not is_list(side) and not isinstance(side, str | Interval) for side in given):
            given = [given]
        if len(given) not in (1, unknowns):
            raise InputError(f"{count(len(given), 'interval')} for {count(unknowns, 'unknown')}; give one, or one each")
        return [_side(side) for side in given] * (unknowns // len(given))


def _side(value: Any) -> Side:
    if is_list(value) and len(value) != 2:
        raise InputError("an interval given as a list must be two numbers, its lower and its upper end")
    try:
        side = Interval(*value) if is_list(value) else Interval(value)
    except TypeError:
        raise InputError(f'{value!r} is not an interval; write one such as "[0, 3]"') from None
    if side.is_empty:
        raise InputError("the interval is empty")
    if isinstance(value, Interval) or side == Interval.entire():
        return side.lo, side.hi
    return (exact(value[0]), exact(value[1])) if is_list(value) else exact_ends(value)
