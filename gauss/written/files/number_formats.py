"""The last digit that a sheet shows of a number. A workbook stores 1.00 as 1, and the zeros only in a format."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

_LONGEST = 255  # characters of a format, as in a spreadsheet
# Text in quotes, an escaped character, padding, and a colour or a currency. A condition such as [>100] stays.
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![<>=])[^]]*\]')
_NUMBER = re.compile(r"([0#?][0#?, ]*?)?(?:\.([0#?]*))?(,*)([eE][-+][0#?]+)?[^0#?]*")


class _Shape(NamedTuple):
    """How one section of a format shows a number."""

    decimals: int  # that are shown even if they are zeros
    scale: int  # the number is shown times 10^scale: 2 for per cent, -3 for thousands
    step: int  # the exponent is a multiple of it; 0 if none is shown


def with_shown_zeros(text: str, number_format: str) -> str:
    """The same number, ending at the last digit that the format shows. Digits that the format hides are kept."""
    shapes = _shapes(number_format)
    if not shapes or not (number := Decimal(text)).is_finite():
        return text
    section = 0 if number > 0 else 1 if number < 0 else 2
    shape = (shapes[section] if section < len(shapes) else None) or shapes[0]
    if shape is None or ("e+" in text and not shape.step):  # such a float has fewer digits than the sheet shows
        return text
    exponent = (number.adjusted() + shape.scale) // shape.step * shape.step if shape.step and number else 0
    last = exponent - shape.decimals - shape.scale  # the last digit shown counts 10^last
    shown = f"{number:.{-last}f}" if last <= 0 else f"{number.scaleb(-last):.0f}e{last}"
    return shown if Decimal(shown) == number else text


def shows_percent(number_format: str) -> bool:
    return any(shape and shape.scale == 2 for shape in _shapes(number_format))


@lru_cache(maxsize=256)
def _shapes(number_format: str) -> tuple[_Shape | None, ...]:
    """For positive numbers, negative ones and zero, as far as they differ. Formats with conditions are not read."""
    if number_format == "General" or len(number_format) > _LONGEST:
        return ()
    bare = _DECORATION.sub("", number_format)
    return () if "[" in bare else tuple(map(_shape, bare.split(";")))


def _shape(section: str) -> _Shape | None:
    """None if it shows a fraction, or no digits."""
    number = re.search(r"\.?[0#?].*", section)
    match = _NUMBER.fullmatch(number[0]) if number else None
    if match is None or not re.search("[0#]", section):  # an accountant's zero is a dash, padded with ??
        return None
    whole, decimals, commas, exponent = match.groups("")
    scale = 2 * section.count("%") - 3 * len(commas)
    step = max(len(re.findall("[0#?]", whole)), 1) if exponent else 0
    return _Shape(decimals.rfind("0") + 1, scale, step)
