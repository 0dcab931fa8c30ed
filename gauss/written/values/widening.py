"""An error that is stated for many numbers at once: 0.05, 1%, rounded, or a sum of those."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from affine.decimals import quoted, tidy
from affine.errors import InputError
from affine.operands import shown
from gauss.written.values.entries import read_range

_PLAIN = re.compile(r"0\.[0-9]{1,40}|[0-9]{1,40}")  # the usual size, which needs no full reader
_PLUS = re.compile(r"(?<![0-9.][eE])(?<=[^ ]) ?\+(?!/?-) ?")


class Widening(NamedTuple):
    """A number v may be off by absolute + relative |v|, and if `rounded`, by half a unit of its last digit more."""

    absolute: Fraction = Fraction(0)
    relative: Fraction = Fraction(0)
    rounded: bool = False

    def radius(self, value: Fraction, unit: Fraction | None) -> Fraction:
        return self.absolute + self.relative * abs(value) + (unit / 2 if self.rounded and unit else 0)


def stated_errors(given: Any) -> Iterable[tuple[Any, Any]]:
    """What each error is for, or None for all else; and the error."""
    if isinstance(given, Mapping):
        yield from given.items()
        return
    for entry in given if isinstance(given, list | tuple) else [] if given is None else [given]:
        name, equals, value = entry.rpartition("=") if isinstance(entry, str) else ("", "", entry)
        yield name if equals else None, value


def summands(value: Any) -> list[Any]:
    """The parts of "0.002+1%"."""
    return _PLUS.split(tidy(value)) if isinstance(value, str) else [value]


def widening_of(parts: Iterable[Any]) -> Widening:
    absolute = percent = Fraction(0)
    rounded = False
    for part in parts:
        text = re.sub(r"^(±|\+/?-)", "", part).strip() if isinstance(part, str) else ""
        if text.lower() == "rounded":
            rounded = True
        elif text.endswith("%"):
            percent += _size(text[:-1], part)
            if percent > 100:
                raise InputError(f"the error {quoted(text)} is past the limit of 100%; give an absolute one")
        else:
            absolute += _size(text or part, part)
    return Widening(absolute, percent / 100, rounded)


def _size(value: Any, part: Any) -> Fraction:
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return Fraction(value)
    try:
        size, other = read_range(value, prefixes=False)
        if size == other >= 0:
            return size
    except InputError:
        pass
    raise InputError(f"the error {shown(part)} is not a size such as 0.05, a share such as 1%, or rounded")
