"""The errors that the user states for columns, and the ranges that follow."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from affine.decimals import exact_text, quoted, tidy
from affine.errors import InputError
from affine.operands import shown
from gauss.exact.family import Exact
from gauss.written.files.cells import Cell
from gauss.written.values.containers import mapping_of
from gauss.written.values.entries import read_range
from pps.regression.columns import Column
from pps.regression.variables import Variable, Variables


class Error(NamedTuple):
    kind: str  # "absolute", "relative" or "rounded"
    size: Fraction = Fraction(0)

    def lower(self, cells: Sequence[Cell]) -> list[Fraction]:
        return self._moved([cell.lo for cell in cells], cells, -1)

    def upper(self, cells: Sequence[Cell]) -> list[Fraction]:
        return self._moved([cell.hi for cell in cells], cells, 1)

    def _moved(self, ends: list[Fraction], cells: Sequence[Cell], side: int) -> list[Fraction]:
        step = side * self.size
        if self.kind == "rounded":
            half = {unit: side * (unit or Fraction(0)) / 2 for unit in {cell.unit for cell in cells}}
            return [end + half[cell.unit] for end, cell in zip(ends, cells, strict=True)]
        if self.kind == "absolute":
            return [end + step for end in ends] if step else ends
        factors = 1 + step, 1 - step
        return [end * factors[end.numerator < 0] for end in ends]


_EXACT = Error("absolute")


def _error(value: Any) -> Error:
    text = (
        tidy(value).removeprefix("±").removeprefix("+/-").removeprefix("+-").strip() if isinstance(value, str) else ""
    )
    if text.lower() == "rounded":
        return Error("rounded")
    try:
        size, other = read_range(text.removesuffix("%") or value, prefixes=False)
    except InputError:
        size, other = Fraction(0), None
    if size != other or size < 0:
        raise InputError(f"the error {shown(value)} is not a size such as 0.05, a share such as 1%, or rounded")
    if not text.endswith("%"):
        return Error("absolute", size)
    if size > 100:
        raise InputError(f"the error {quoted(text)} is past the limit of 100%; give an absolute one")
    return Error("relative", size / 100)


def _entries(given: Any) -> Iterable[tuple[Any, Any]]:
    """The name of a column, or None for all others; and its error."""
    if isinstance(given, Mapping):
        yield from given.items()
        return
    for entry in given if isinstance(given, list | tuple) else [] if given is None else [given]:
        name, equals, value = entry.rpartition("=") if isinstance(entry, str) else ("", "", entry)
        yield name if equals else None, value


class Errors:
    def __init__(self, given: Any, variables: Variables) -> None:
        self._stated: dict[Column | None, Error] = {}
        for name, value in _entries(mapping_of(given, "error")):
            for column in (None,) if name is None else variables.named(name).columns:
                if column in self._stated:
                    subject = "all other columns" if column is None else f"column {quoted(column.name)}"
                    raise InputError(f"there are two errors for {subject}; give one")
                self._stated[column] = _error(value)

    def of(self, column: Column) -> Error:
        return self._stated.get(column) or self._stated.get(None, _EXACT)

    def ranges(self, variable: Variable, rows: Sequence[int]) -> tuple[Exact, Exact]:
        """The least and the greatest value that the variable may have in each of these rows."""
        columns = variable.columns
        errors = [self.of(column) for column in columns]
        cells = [column.cells(rows, error.kind == "rounded") for column, error in zip(columns, errors, strict=True)]
        for i, low, high in zip(rows, *cells, strict=True) if len(columns) > 1 else ():
            if low.lo > high.hi:
                ends = f"{exact_text(low.lo)} is above the {exact_text(high.hi)} of {quoted(columns[1].name)}"
                raise InputError(f"{columns[0].place(i)}: {ends}")
        lo, hi = errors[0].lower(cells[0]), errors[-1].upper(cells[-1])
        return np.fromiter(lo, object, len(rows)), np.fromiter(hi, object, len(rows))
