"""How a column becomes numbers: as it stands, as 1 and 0, as days, or as a column of 1 and 0 for each level."""

import numbers
import re
from fractions import Fraction
from typing import Any

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import MAX_UNKNOWNS
from gauss.common.messages import at, listing, unknown, warn
from gauss.exact.family import Indices
from gauss.written.files.dates import date_text, days_of, is_day_first
from gauss.written.values.places import check_shape
from gauss.written.values.ratios import Ratios
from pps.regression.cells import Cells, are_truths, truth_of
from pps.regression.columns import Column, tidy_name

_SERIAL_OF_1970 = 25_569


class Coding:
    """For numbers. A coding is settled by the data, and then reads the points of a prediction in the same way."""

    remark = ""  # for the line of roles
    takes_error = True

    def names(self, name: str) -> list[str]:
        """Of the columns that it makes."""
        return [name]

    def cells(self, column: Column, rows: Indices, typed: bool = False) -> list[Cells]:
        return [column.cells(rows, typed)]


class _Truths(Coding):
    remark = "as 1 and 0"
    takes_error = False

    def cells(self, column: Column, rows: Indices, typed: bool = False) -> list[Cells]:
        return [Cells.whole(column.read(rows.tolist(), _truth))]


def _truth(value: Any) -> int:
    truth = {"1": 1, "0": 0}.get(_level(value).removesuffix(".0"), truth_of(value))
    if truth is None:
        raise InputError(f"{quoted(str(value))} is neither true nor false")
    return truth


class _Dates(Coding):
    def __init__(self, column: Column, rows: Indices) -> None:
        self._origin = min(_days(column, rows))
        self.remark = f"in days since {date_text(self._origin)}"

    def cells(self, column: Column, rows: Indices, typed: bool = False) -> list[Cells]:
        """The last digit is a day, a minute or a second: the first that all dates are whole numbers of."""
        days = _days(column, rows)
        parts = next((k for k in (1, 1440) if all(k % day.denominator == 0 for day in days)), 86_400)
        since = Ratios.of([day - self._origin for day in days])
        return [Cells(since, since, Ratios(np.ones(len(rows), dtype=np.int64), parts))]


def _days(column: Column, rows: Indices) -> list[Fraction]:
    if column.holds_serials:
        return [serial - _SERIAL_OF_1970 for serial in column.cells(rows, False).lo]
    if column.holds_compact_dates:
        return column.read(
            rows.tolist(), lambda value: days_of(re.sub(r"(....)(..)(..).*", r"\1-\2-\3", str(value)), True)
        )
    with at(f"column {quoted(column.title)}"):
        day_first = is_day_first(column.values)
    return column.read(rows.tolist(), lambda value: days_of(value, day_first))


class _Levels(Coding):
    takes_error = False

    def __init__(self, column: Column, rows: Indices) -> None:
        levels = list(dict.fromkeys(column.read(rows.tolist(), _level)))
        if len(levels) == 1:
            raise InputError(f"column {quoted(column.title)} is {quoted(levels[0])} in every row; leave it out")
        if len(levels) == len(rows) or len(levels) > MAX_UNKNOWNS:
            raise InputError(
                f"column {quoted(column.title)} holds no numbers, and its {len(levels):,} levels are too many to fit: "
                f"{listing(levels, 3)}"
            )
        check_shape(len(rows), len(levels))
        folded = {level.casefold(): level for level in levels}
        if alike := next((level for level in levels if folded[level.casefold()] != level), None):
            warn(f"{quoted(alike)} and {quoted(folded[alike.casefold()])} are two levels of {quoted(column.title)}")
        self._places = {level: k for k, level in enumerate(levels)}
        self.remark = f"by level, against {levels[0]}"

    def names(self, name: str) -> list[str]:
        return [f"{name}={level}" for level in self._places][1:]

    def cells(self, column: Column, rows: Indices, typed: bool = False) -> list[Cells]:
        places = np.array(column.read(rows.tolist(), self._place))
        return [Cells.whole(places == k) for k in range(1, len(self._places))]

    def _place(self, value: Any) -> int:
        if (level := _level(value)) not in self._places:
            raise unknown("level", level, self._places)
        return self._places[level]


def _level(value: Any) -> str:
    """A column with a gap holds its whole numbers as floats."""
    return tidy_name(int(value) if isinstance(value, float | np.floating) and float(value).is_integer() else value)


def coding_of(column: Column, rows: Indices, *, is_response: bool = False) -> Coding:
    if column.kind == "numbers" or (is_response and column.kind == "levels"):
        return Coding()
    if column.kind == "dates":
        return _Dates(column, rows)
    values = [column.values[i] for i in rows.tolist()]
    if are_truths(values, answers=True):
        return _Truths()
    if is_response or not (column.is_category or isinstance(values[0], str | numbers.Number)):
        return Coding()  # which says what it cannot read
    if not column.is_category and all(str(value).lstrip("-+$€£ ")[:1].isdigit() for value in values):
        if len(set(values)) == len(values):
            return Coding()
        warn(f"{quoted(column.title)} is fitted by level; for a slope, write {quoted(values[0])} as a plain number")
    return _Levels(column, rows)
