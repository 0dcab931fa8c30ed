"""Dates and times as exact numbers of days."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError

_DAY = 86_400  # seconds
_EPOCH = date(1970, 1, 1)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>(?:{'|'.join(_MONTHS)})[a-z]{{0,6}})\.?"
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_TIME = (
    r"(?:(?:T|,? )(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:[.,][0-9]{1,18})?))?"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|[-+][0-9]{2}(?::?[0-9]{2})?)?)?"
)
_FORMS = [
    re.compile(form + _TIME, re.IGNORECASE)
    for form in (
        r"(?P<year>[0-9]{4})(?P<sign>[-/.])(?P<month>[0-9]{1,2})(?P=sign)(?P<day>[0-9]{1,2})",
        rf"(?P<day>[0-9]{{1,2}})\. ?(?P<month>[0-9]{{1,2}})\. ?{_YEAR}",
        rf"(?P<first>[0-9]{{1,2}})(?P<sign>[-/])(?P<next>[0-9]{{1,2}})(?P=sign){_YEAR}",
        rf"(?P<day>[0-9]{{1,2}})\.?[- ]{_MONTH}[- ]{_YEAR}",
        rf"{_MONTH} (?P<day>[0-9]{{1,2}}),? {_YEAR}",
    )
]
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]*)?")  # the usual cell, which need not be tried against each form
_PER_DAY = {"D": 1, "h": 24, "m": 1440, "s": _DAY} | {
    unit: _DAY * 1000**k for k, unit in enumerate(("ms", "us", "ns", "ps", "fs", "as"), 1)
}


def _parts(value: Any) -> dict[str, str] | None:
    if not isinstance(value, str) or _NUMBER.fullmatch(value):
        return None
    return next((match.groupdict("") for form in _FORMS if (match := form.fullmatch(value))), None)


def is_date(value: Any) -> bool:
    return isinstance(value, date | np.datetime64) or _parts(value) is not None


def is_day_first(values: Sequence[Any]) -> bool:
    """For dates such as 01/02/2025, from those among them that have a day past the 12th."""
    pairs = [(int(p["first"]), int(p["next"]), value) for value in values if (p := _parts(value)) and "first" in p]
    if any(max(first, second) > 12 for first, second, _ in pairs):
        return any(first > 12 for first, _, _ in pairs)
    for first, second, text in pairs:
        if first != second:
            raise InputError(f"in {quoted(text)} the day or the month may come first; write the dates as 2025-03-30")
    return True


def days_of(value: Any, day_first: bool) -> Fraction:
    """Since the start of 1970. A time with a zone counts in UTC."""
    if hasattr(value, "to_datetime64"):  # that of pandas, which has nanoseconds
        value = value.to_datetime64()
    if isinstance(value, np.datetime64):
        unit = np.datetime_data(value.dtype)[0]
        unit = unit if unit in _PER_DAY else "D"
        return Fraction(int(value.astype(f"datetime64[{unit}]").astype(np.int64)), _PER_DAY[unit])
    parts = _parts(value.isoformat() if isinstance(value, date) else value)
    try:
        if parts is not None:
            return _whole_days(parts, day_first) + _seconds(parts) / _DAY
    except ValueError:
        pass
    raise InputError(f"{quoted(str(value))} is not a date; write one such as 2025-03-30")


def _whole_days(parts: dict[str, str], day_first: bool) -> int:
    if "first" in parts:
        day, month = (parts["first"], parts["next"]) if day_first else (parts["next"], parts["first"])
    else:
        day, month = parts["day"], parts["month"]
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < 69 else 1900  # as in POSIX
    number = int(month) if month.isdecimal() else _MONTHS.index(month[:3].lower()) + 1
    return (date(year, number, int(day)) - _EPOCH).days


def _seconds(parts: dict[str, str]) -> Fraction:
    hour, half, zone = int(parts["hour"] or 0), parts["half"].upper(), parts["zone"].replace(":", "")
    if hour > (12 if half else 24):
        raise ValueError(hour)
    if half:
        hour = hour % 12 + 12 * (half == "PM")
    minutes = 60 * hour + int(parts["minute"] or 0)
    if zone[:1] in ("+", "-"):
        minutes -= 60 * int(zone[:3]) + int(zone[0] + (zone[3:] or "0"))
    return 60 * minutes + Fraction(parts["second"].replace(",", ".") or 0)


def date_text(days: Fraction) -> str:
    """To the second."""
    try:
        moment = datetime(1970, 1, 1) + timedelta(seconds=int(days * _DAY))
    except OverflowError:
        return str(np.datetime64(int(days), "D"))
    return moment.isoformat(" ").removesuffix(" 00:00:00")
