"""The columns of a file, a DataFrame or a mapping. Nothing here loads the compiler."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError
from affine.operands import is_instance, shown
from gauss.common.messages import at, count, listing, warn
from gauss.exact.assembly.labels import Axis
from gauss.exact.family import Indices
from gauss.written.circuits import is_netlist
from gauss.written.expressions.tokens import canonical
from gauss.written.files.cells import check_mark
from gauss.written.files.dates import is_date
from gauss.written.files.delimited import tidy_cell
from gauss.written.files.packed import Decimals, Packed
from gauss.written.files.table import decimal_mark, read_table
from gauss.written.values.containers import named_columns, unpacked
from gauss.written.values.ratios import Ratios
from pps.regression.cells import Cells, are_truths, cell_of, is_absent_level, is_absent_number, is_gap, is_number

_SAMPLE = 15  # values that tell whether a column holds dates
_WORTH_PACKING = 40  # rows; fewer are read faster one by one
_DASHES = ("-", "--", "—")  # the unit of a pure number
_DATE_NAME = re.compile(r"(?:.*[ _])?(?:date|datum|fecha)(?:[ _].*)?", re.IGNORECASE)
_SERIAL = re.compile(r"[2-6][0-9]{4}(?:[.,][0-9]+)?")  # days since 1899-12-30, for the years 1954 to 2091
_COMPACT_DATE = re.compile(r"(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])[0-3][0-9](?:\.0)?")
_UNIT = re.compile(r"(?![-+.,]?[0-9])|1 ?/|10\^")  # how one starts


@dataclass(frozen=True, eq=False)
class Column:
    """`values` are tidy texts, an array of float64, or whatever else the user gave. The name may be empty."""

    name: str
    number: int
    values: Any
    row_names: Sequence[Any]  # as the user sees the rows: the lines of a file, the index of a frame, or from 1
    mark: str | None
    is_category: bool = False  # by its type
    unit: str = ""  # from a row of units

    @property
    def title(self) -> str:
        return self.name or f"column {self.number}"

    def place(self, i: int) -> str:
        row = self.row_names[i]
        column = quoted(self.name) if self.name else self.number
        return f"row {quoted(row) if isinstance(row, str) else row}, column {column}"

    @cached_property
    def _decimals(self) -> Decimals | None:
        values = self.values
        is_long_list = isinstance(values, list) and len(values) >= _WORTH_PACKING
        if is_long_list and all(isinstance(value, str) and value.isprintable() for value in values):
            values = Packed.empty(0).after(values)
        return values.decimals(self.mark) if isinstance(values, Packed) else None

    def unusual(self, rows: Indices) -> list[int]:
        """Those of the rows whose cells are not known, as a block, to be plain numbers."""
        if self._decimals is not None:
            rows = rows[~self._decimals.is_plain[rows]]
        elif isinstance(self.values, np.ndarray):
            rows = rows[~np.isfinite(self.values[rows])]
        return list(rows.tolist())

    def missing(self) -> list[int]:
        """Among words, "none" and "ND" are levels like any other. Among numbers, they are gaps."""
        is_absent = is_absent_level if self.kind == "labels" or self.is_category else is_absent_number
        return [i for i in self.unusual(np.arange(len(self.values))) if is_absent(self.values[i])]

    def _present(self) -> Iterator[Any]:
        return (value for value in self.values if not is_gap(value))

    @cached_property
    def kind(self) -> str:
        """ "dates", "truths", "levels", "numbers" or "labels".

        One number is enough for numbers, so that a mistyped cell is an error, and does not cost the column.
        """
        sample = list(islice(self._present(), _SAMPLE))
        if 2 * sum(map(is_date, sample)) > len(sample) or self.holds_serials or self.holds_compact_dates:
            return "dates"
        if are_truths(self._present(), answers=False):
            return "truths"
        if not any(is_number(value) and not is_date(value) for value in self._present()):
            return "labels"
        return "levels" if self.is_category else "numbers"

    @cached_property
    def holds_serials(self) -> bool:
        """Whether it holds a spreadsheet's dates that have lost their format, as its name and its numbers say."""
        return self._holds_dates_like(_SERIAL)

    @cached_property
    def holds_compact_dates(self) -> bool:
        """Such as 20250330."""
        return self._holds_dates_like(_COMPACT_DATE)

    def _holds_dates_like(self, shape: re.Pattern[str]) -> bool:
        if not _DATE_NAME.fullmatch(self.name) or next(self._present(), None) is None:
            return False
        return all(shape.fullmatch(str(value)) for value in self._present())

    @property
    def counts_rows(self) -> bool:
        """Whether it is an index, as pandas and R write one."""
        unnamed = self.name in ("", "Unnamed: 0") and self.number == 1
        return unnamed and all(str(value).isdecimal() for value in self.values)

    def cells(self, rows: Indices, typed: bool) -> Cells:
        """Of these rows, which are in order. `typed` as for `cell_of`."""
        others = rows.tolist() if typed and self._decimals is None else self.unusual(rows)
        if len(others) == len(rows):
            return self._one_by_one(others, typed)
        is_other = np.isin(rows, others)
        block = self._block(rows[~is_other])
        if not others:
            return block
        order = np.argsort(np.argsort(is_other, kind="stable"))
        return Cells(
            *(Ratios.joined(parts)[order] for parts in zip(block, self._one_by_one(others, typed), strict=True))
        )

    def _block(self, rows: Indices) -> Cells:
        if self._decimals is None:
            mantissas, exponents = np.frexp(self.values[rows])
            whole = np.ldexp(mantissas, 53).astype(np.int64)  # exact: a float has 53 bits
            exact = Ratios.scaled(whole, 2, exponents - 53)
            return Cells(exact, exact, Ratios(np.zeros_like(whole)))
        digits, exponents = self._decimals.digits[rows], -self._decimals.places[rows].astype(np.int64)
        exact = Ratios.scaled(digits, 10, exponents)
        return Cells(exact, exact, Ratios.scaled(np.ones_like(digits), 10, exponents))

    def _one_by_one(self, rows: list[int], typed: bool) -> Cells:
        return Cells.of(self.read(rows, lambda value: cell_of(value, self.mark, typed)))

    def read(self, rows: list[int], reader: Any) -> list[Any]:
        """What the reader makes of each value. Its complaints get the place."""
        found = []
        for i in rows:
            try:
                found.append(reader(self.values[i]))
            except InputError:
                with at(self.place(i)):
                    raise
        return found


def is_path(table: Any) -> bool:
    return isinstance(table, str | os.PathLike)


def columns_of(table: Any, sheet: str | None, decimal: str | None) -> list[Column]:
    """Of a path, a table of another library, or a mapping from names to columns. There is at least one row."""
    if not is_path(table):
        if sheet is not None:
            raise InputError("only an xlsx workbook has sheets")
        return _without_units(_given_columns(table, decimal))
    if is_netlist(table) or os.path.splitext(table)[1].lower() in (".toml", ".json"):
        kind, command = ("a netlist", "solve") if is_netlist(table) else ("a problem file", "lstsq")
        raise InputError(f"this is {kind}, which {command} takes; a fit needs a CSV, TSV or xlsx table")
    read = read_table(table, sheet=sheet, decimal=decimal)
    names = read.header or [f"column{number}" for number in read.column_numbers]
    parts = zip(names, read.column_numbers, read.columns, strict=True)
    columns = [Column(*part, read.row_numbers, read.mark) for part in parts]
    return _without_units(columns) if read.header else columns


def _given_columns(table: Any, decimal: str | None) -> list[Column]:
    named = named_columns(table)
    if named is None:
        raise InputError(f"give a path, a DataFrame or a mapping from names to columns, not {type(table).__name__}")
    check_mark(decimal)
    rows = Axis("row")
    paired = [rows.along(column, f"column {shown(name)}") for name, column in named]
    given = [(tidy_name(name), values_of(name, column)) for (name, _), column in zip(named, paired, strict=True)]
    if not any(len(values) for _, values in given):
        raise InputError("the table is empty")
    (first, reference), *others = given
    for name, values in others:
        if len(values) != len(reference):
            sizes = f"{count(len(values), 'row')}, but {quoted(first)} has {len(reference):,}"
            raise InputError(f"column {quoted(name)} has {sizes}")
    texts = [[value for value in values if isinstance(value, str)] for _, values in given if isinstance(values, list)]
    mark = decimal or decimal_mark(texts, "")
    indexes = (column.index.tolist() for column in paired if is_instance(column, "pandas", "Series"))
    row_names = next(indexes, range(1, len(reference) + 1))
    return [
        Column(name, j + 1, values, row_names, mark, _is_category(paired[j])) for j, (name, values) in enumerate(given)
    ]


def _is_category(column: Any) -> bool:
    """In pandas, polars or Arrow."""
    name = str(getattr(column, "dtype", getattr(column, "type", ""))).lower()
    return name.startswith(("categor", "dictionary", "enum"))


def _without_units(columns: list[Column]) -> list[Column]:
    """The first row holds units if it has no number or date, and has words, or only dashes, above numbers."""
    first = [column.values[0] for column in columns]
    if not all(is_gap(value) or _may_be_unit(value) for value in first) or len(columns[0].values) < 2:
        return columns
    rest = [replace(column, values=column.values[1:], row_names=column.row_names[1:]) for column in columns]
    written = [unit if isinstance(unit, str) and (unit in _DASHES or not is_gap(unit)) else "" for unit in first]
    if not any(column.kind == "numbers" and unit for column, unit in zip(rest, written, strict=True)):
        return columns
    units = listing([unit for unit in written if unit])
    warn(f"row {columns[0].row_names[0]} is taken for units, and skipped: {units}")
    return [column if is_gap(unit) else replace(column, unit=unit) for column, unit in zip(rest, first, strict=True)]


def _may_be_unit(value: Any) -> bool:
    return isinstance(value, str) and bool(_UNIT.match(value)) and not is_number(value) and not is_date(value)


def tidy_name(name: Any) -> str:
    return canonical(tidy_cell(str(name)))


def values_of(name: Any, column: Any) -> Any:
    """As a Column holds them."""
    if isinstance(column, str | bytes | Mapping | set) or not np.iterable(column):
        raise InputError(f"column {quoted(str(name))}: give a list or an array, with a value for each row")
    values = unpacked(column)
    if isinstance(values, np.ndarray) and values.dtype == np.float64 and values.ndim == 1:
        return values
    if isinstance(values, np.ndarray) and values.dtype not in (np.float32, np.float16):  # whose digits are their own
        values = values.tolist()
    return [tidy_cell(value) if isinstance(value, str) else value for value in values]
