"""The columns of a file, a DataFrame or a mapping. Nothing here loads the compiler."""

import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from affine.decimals import MAX_DIGITS, quoted
from affine.errors import InputError
from affine.interval import Interval
from affine.operands import foreign_ends, is_multiprecision, shown
from gauss.common.messages import at, count
from gauss.exact.assembly.labels import Axis
from gauss.written.expressions.numerals import is_literal
from gauss.written.expressions.tokens import canonical
from gauss.written.files.cells import Cell, check_mark, is_missing, read_cell
from gauss.written.files.delimited import tidy_cell
from gauss.written.files.table import decimal_mark, read_table
from gauss.written.values.containers import is_absent, is_list, named_columns, unpacked
from gauss.written.values.entries import read_range
from gauss.written.values.quantities import is_quantity


@dataclass(frozen=True, eq=False)
class Column:
    """`values` are tidy texts, or whatever else the user gave. The name may be empty."""

    name: str
    number: int
    values: Sequence[Any]
    row_numbers: Sequence[int]  # as messages call the rows
    mark: str | None

    def place(self, i: int) -> str:
        return f"row {self.row_numbers[i]}, column {quoted(self.name) if self.name else self.number}"

    def missing(self) -> list[int]:
        return [i for i, value in enumerate(self.values) if _is_missing(value)]

    @property
    def is_numeric(self) -> bool:
        """One number is enough, so that a mistyped cell is an error, and does not cost the column."""
        return any(not _is_missing(value) and _is_number(value) for value in self.values)

    @property
    def counts_rows(self) -> bool:
        """Whether it is an index, as pandas and R write one."""
        first, unnamed = str(self.values[0]), self.name in ("", "Unnamed: 0") and self.number == 1
        return unnamed and first.isdecimal() and all(str(value).isdecimal() for value in self.values)

    def cells(self, rows: Iterable[int], typed: bool) -> list[Cell]:
        """With `typed`, a float is its shortest decimal, which has a last digit. Else it is its binary value."""
        cells = []
        for i in rows:
            try:
                cells.append(_cell(self.values[i], self.mark, typed))
            except InputError:
                with at(self.place(i)):
                    raise
        return cells


def _is_missing(value: Any) -> bool:
    if isinstance(value, str):
        return is_missing(value)
    if isinstance(value, Decimal):
        return value.is_nan()
    return is_absent(value) or (isinstance(value, numbers.Real) and bool(value != value))


def _is_number(value: Any) -> bool:
    if isinstance(value, str):
        return is_literal(value)
    is_own = isinstance(value, numbers.Number | np.bool_ | Interval) or is_quantity(value)
    return is_own or is_list(value) or bool(foreign_ends(value))


def _cell(value: Any, mark: str | None, typed: bool) -> Cell:
    if isinstance(value, str):
        cell = read_cell(value, mark)
        if len(value) > 300 or "e" in value or "E" in value:
            read_range(cell[:2])  # refuses what binary64 cannot hold
        return cell
    if isinstance(value, bool | np.bool_):
        value = Fraction(int(value))
    elif typed and (digits := _digits(value)):
        return _cell(digits, ".", typed)
    elif type(value) is float and value - value == 0:
        return Cell(exact := Fraction(*value.as_integer_ratio()), exact, None)
    return Cell(*read_range(value, prefixes=False), None)


def _digits(value: Any) -> str | None:
    """The shortest decimal that the value's own type reads as this value. None if it has no last digit."""
    if isinstance(value, np.longdouble) and float(value) == value:  # widened, as when it is made from a literal
        value = float(value)
    if isinstance(value, np.longdouble):
        write = np.format_float_positional if 1e-4 <= abs(value) < 1e16 else np.format_float_scientific  # as repr does
        return write(value, trim="-")
    if isinstance(value, np.float32 | np.float16):  # str() would write 2000000 as 2e+06, and so move the last digit
        value = float(np.format_float_scientific(value))
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, numbers.Integral):
        return str(read_range(value)[0])
    return _multiprecision_digits(value) if is_multiprecision(value) else None


def _multiprecision_digits(value: Any) -> str:
    from mpmath.libmp import from_str, to_str

    read_range(value)  # refuses what is not finite
    raw = value._mpf_
    precision = max(value._prec if hasattr(value, "_prec") else value.context.prec, raw[3])
    texts = (to_str(raw, digits, max_fixed=16) for digits in range(1, MAX_DIGITS + 2))
    text = next((text for text in texts if from_str(text, precision, "n") == raw), None)
    if text is None:
        raise InputError(f"{shown(value)} has more than {MAX_DIGITS} digits, which is the limit")
    return text.removesuffix(".0").replace(".0e", "e")


def is_path(table: Any) -> bool:
    return isinstance(table, str | os.PathLike)


def columns_of(table: Any, sheet: str | None, decimal: str | None) -> list[Column]:
    """Of a path, a table of another library, or a mapping from names to columns. There is at least one row."""
    if is_path(table):
        read = read_table(table, sheet=sheet, decimal=decimal)
        names = read.header or [f"column{number}" for number in read.column_numbers]
        parts = zip(names, read.column_numbers, zip(*read.rows, strict=True), strict=True)
        return [Column(*part, read.row_numbers, read.mark) for part in parts]
    named = named_columns(table)
    if named is None:
        raise InputError(f"give a path, a DataFrame or a mapping from names to columns, not {type(table).__name__}")
    if sheet is not None:
        raise InputError("only an xlsx workbook has sheets")
    check_mark(decimal)
    rows = Axis("row")
    given = [(tidy_name(name), _values(name, rows.along(column, f"column {shown(name)}"))) for name, column in named]
    if not any(values for _, values in given):
        raise InputError("the table is empty")
    (first, reference), *others = given
    for name, values in others:
        if len(values) != len(reference):
            sizes = f"{count(len(values), 'row')}, but {quoted(first)} has {len(reference):,}"
            raise InputError(f"column {quoted(name)} has {sizes}")
    mark = decimal or decimal_mark([[value for value in values if isinstance(value, str)] for _, values in given], "")
    return [Column(name, j, values, range(1, len(values) + 1), mark) for j, (name, values) in enumerate(given, 1)]


def tidy_name(name: Any) -> str:
    return canonical(tidy_cell(str(name)))


def _values(name: Any, column: Any) -> list[Any]:
    if isinstance(column, str | bytes | Mapping | set) or not np.iterable(column):
        raise InputError(f"column {quoted(str(name))}: give a list or an array, with a value for each row")
    values = unpacked(column)
    if isinstance(values, np.ndarray) and values.dtype not in (np.float32, np.float16):  # whose digits are their own
        values = values.tolist()
    return [tidy_cell(value) if isinstance(value, str) else value for value in values]
