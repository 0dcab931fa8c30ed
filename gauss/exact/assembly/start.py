"""A start box, as users give it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from affine.errors import InputError
from affine.interval import Interval
from affine.operands import exact, exact_ends
from gauss.common.messages import at, count
from gauss.exact.assembly.labels import by_unknown, is_named
from gauss.written.values.containers import is_list, unpacked
from gauss.written.values.quantities import is_quantity

Start = Interval | str | Sequence[Any] | Mapping[Any, Any]
Side = tuple[Fraction | float, Fraction | float]  # a float is its binary value, or infinite


def start_sides(start: Start, names: Sequence[str]) -> list[Side]:
    """The exact ends for each unknown, from one interval for all, or from a list or a mapping with one for each.

    A list of two numbers is one interval, whether they are written as text or not.
    """
    with at("start"):
        listed = by_unknown(start, names)
        given = list(listed) if is_list(listed) else [listed]
        if len(given) == 2 and not is_named(start) and all(map(_is_number, given)):
            given = [given]
        if len(given) not in (1, len(names)):
            sizes = f"{count(len(given), 'interval')} for {count(len(names), 'unknown')}"
            raise InputError(f"{sizes}; give one, or one each")
        return [_side(unpacked(side)) for side in given] * (len(names) // len(given))


def _is_number(value: Any) -> bool:
    try:
        exact(value)
    except InputError:
        return False
    return True


def _side(value: Any) -> Side:
    if is_list(value):
        value = list(value)
    elif is_quantity(value):
        value = value.range
    side = Interval(value)
    if side.is_empty:
        raise InputError("the interval is empty")
    if isinstance(value, Interval) or side == Interval.entire():
        return side.lo, side.hi
    return exact_ends(value)
