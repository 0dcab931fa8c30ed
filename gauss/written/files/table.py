"""A table of cell texts, from CSV, TSV or xlsx."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import MAX_ENTRIES, MAX_FILE_BYTES
from gauss.common.messages import at, warn
from gauss.written.expressions.numerals import is_literal
from gauss.written.expressions.tokens import canonical
from gauss.written.files.cells import Cell, check_mark, is_ambiguous, is_missing, looks_numeric, marks_shown, read_cell
from gauss.written.files.delimited import Rows, split_rows
from gauss.written.files.packed import Packed, packed_columns
from gauss.written.files.source import Path, decode, is_workbook, read_bytes

_SAMPLE = 200  # rows that decide where the header is
_LARGER = 4  # times the limit on a file's size, for a table whose columns can be packed
_HEAD = re.compile(r"(?:.*\n){300}")  # the lines that are always read one by one
_RULE = re.compile(r"[-:=+ ]*(?:---|===)[-:=+ ]*|```[a-z]*")
_AMOUNT = re.compile(r"\W{0,3}\d")
_SUMMARY = re.compile(r"(?:(?:grand )?totals?|sum|mean|average):?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Columns of tidy texts, all of one length, with "" for an empty cell.

    Of what the file holds, only empty rows and columns, rules, lines of "# comment" and the title are left out.
    """

    header: list[str] | None  # None if the table starts with numbers
    columns: list[Sequence[str]]
    row_numbers: Sequence[int]  # in the file, from 1
    column_numbers: list[int]
    mark: str | None  # the decimal mark; None if the file leaves it open
    title: str  # what stands above the header

    @cached_property
    def rows(self) -> list[list[str]]:
        return [list(row) for row in zip(*self.columns, strict=True)]

    def place(self, i: int, j: int) -> str:
        """How messages call the cell rows[i][j]."""
        column = quoted(self.header[j]) if self.header and self.header[j] else self.column_numbers[j]
        return f"row {self.row_numbers[i]}, column {column}"

    def cell(self, i: int, j: int) -> Cell:
        """The number or the interval in rows[i][j]. Anything else is an error that names the place."""
        try:
            return read_cell(self.columns[j][i], self.mark)
        except InputError:
            with at(self.place(i, j)):
                raise


def read_table(path: Path, *, sheet: str | None = None, decimal: str | None = None) -> Table:
    """The table in a file, or for "-" on standard input. Errors do not name the file: see `source.label_of`.

    `decimal` is the decimal mark, "." or ",", for a file whose numbers do not show it.
    """
    return table_of(read_bytes(path, _LARGER), sheet, decimal)


def table_of(data: bytes, sheet: str | None, decimal: str | None) -> Table:
    check_mark(decimal)
    if is_workbook(data):
        _check_size(data, "a workbook")
        from gauss.written.files.workbook import sheet_rows

        return _table(sheet_rows(data, sheet), "", decimal)
    if sheet is not None:
        raise InputError("only an xlsx workbook has sheets")
    text = decode(data)
    if table := _long_table(text, decimal):
        return table
    _check_size(data, "a table with quotes, brackets, comments, empty lines or uneven rows")
    return _table(*split_rows(text), decimal)


def _check_size(data: bytes, kind: str) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than {MAX_FILE_BYTES // 2**20} MB, which is the limit for {kind}")


def _long_table(text: str, decimal: str | None) -> Table | None:
    """If its first lines settle the layout, and the others can be packed."""
    head = _HEAD.match(text)
    if not head or head[0].count('"') % 2 or len(re.findall(r"(?m)^.*?[0-9]", head[0])) < _SAMPLE:
        return None
    rows, delimiter = split_rows(head[0])
    tail = packed_columns(text, head.end(), delimiter)
    last = rows[-_SAMPLE:]
    if not tail or not all(len(row) == len(tail) and _is_data(row) for _, row in last):
        return None
    if not all(column.is_empty or any(row[j] for _, row in last) for j, column in enumerate(tail)):
        return None
    return _table(rows, delimiter, decimal, tail, head[0].count("\n") + 1)


def _table(rows: Rows, delimiter: str, decimal: str | None, tail: Sequence[Packed] = (), line: int = 0) -> Table:
    """`tail` has the columns of further rows, which start at that line."""
    rows = [(number, row) for number, row in rows if any(row) and not _is_rule(row)]
    start, has_header = _start(rows)
    title = "; ".join(" ".join(filter(None, row)) for _, row in rows[:start] if not _is_comment(row))
    head = rows[start : start + has_header]
    body = [(number, row) for number, row in rows[start + has_header :] if not _is_comment(row)]
    used = sorted({j for _, row in head + body for j, cell in enumerate(row) if cell})
    numbers = _numbered([number for number, _ in body], range(line, line + len(tail[0]) if tail else line))
    if len(used) * len(numbers) > MAX_ENTRIES:
        raise InputError(f"the table has more than {MAX_ENTRIES:,} cells, which is the limit")
    if head:
        _check_widths(head[0][1], body, delimiter)
    columns: list[Sequence[str]] = [[row[j] if j < len(row) else "" for _, row in body] for j in used]
    if tail:
        rest = [tail[j] if j < len(tail) else Packed.empty(len(tail[0])) for j in used]
        columns = [packed.after(column) for packed, column in zip(rest, columns, strict=True)]
    header = [canonical(name.removeprefix("# ")) for name in _picked(head[0][1], used)] if head else None
    mark = decimal or decimal_mark([each.shapes() if isinstance(each, Packed) else each for each in columns], delimiter)
    if header and all(map(_AMOUNT.match, header)):
        warn(f"row {head[0][0]} is read as the header; if it holds data, write them as plain numbers")
    if len(numbers) >= len(used) and _SUMMARY.fullmatch(columns[0][-1]):
        warn(f"row {numbers[-1]}, {quoted(columns[0][-1])}, is read as data; if it sums up the others, delete it")
    return Table(header, columns, numbers, [j + 1 for j in used], mark, title)


def _numbered(first: list[int], rest: range) -> Sequence[int]:
    """One after the other, as a range if they make one."""
    if rest and len(first) == rest.start - first[0]:
        return range(first[0], rest.stop)
    return [*first, *rest]


def _start(rows: Rows) -> tuple[int, bool]:
    """The first row that is no part of the title, and whether it is a header."""
    numeric = [_is_data(row) for _, row in rows[:_SAMPLE]]
    if not any(numeric):
        raise InputError("the table holds no numbers" if rows else "the file is empty")
    filled = [sum(map(bool, row)) for _, row in rows[:_SAMPLE]]
    counts = Counter(size for size, is_data in zip(filled, numeric, strict=True) if is_data)
    width = max(counts, key=lambda size: (counts[size], size))
    first = next(k for k, size in enumerate(filled) if numeric[k] and size >= width)
    headers = [k for k in range(first) if not numeric[k] and filled[k] >= min(2, width)]
    if not headers:
        return numeric.index(True), False
    # Titles are often set off by an empty line. Of rows that are otherwise alike the first wins, so no data are lost.
    ranks = {k: (min(filled[k], width), not _is_comment(rows[k][1]), rows[k + 1][0] == rows[k][0] + 1) for k in headers}
    best = max(headers, key=ranks.__getitem__)
    for number, row in rows[:best]:
        if sum(map(bool, row)) > 1 and all(looks_numeric(cell) for cell in row if cell):
            raise InputError(f"row {number} holds numbers, but stands above the header in row {rows[best][0]}")
    return best, True


def _is_data(row: list[str]) -> bool:
    """Whether a row holds a number, or only signs for missing ones."""
    if _is_comment(row):
        return False
    return any(map(looks_numeric, row)) or (sum(map(bool, row)) > 1 and all(map(is_missing, row)))


def _is_rule(row: list[str]) -> bool:
    """Whether a row is a line such as Markdown draws below a header, or around a block of code."""
    return all(_RULE.fullmatch(cell[:200]) for cell in row if cell)


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith("# ") and not any(map(looks_numeric, row[1:]))


def _check_widths(header: list[str], body: Rows, delimiter: str) -> None:
    width = max(j for j, name in enumerate(header) if name) + 1
    for number, row in body:
        if any(row[width:]):
            hint = "; put numbers that hold a comma in quotes" if delimiter == "," else ""
            raise InputError(f"row {number} has a cell beyond the last column of the header{hint}")


def _picked(row: list[str], columns: list[int]) -> list[str]:
    return [row[j] if j < len(row) else "" for j in columns]


def decimal_mark(cells: Sequence[Sequence[str]], delimiter: str) -> str | None:
    """The mark that the numbers show, or else the point, unless the delimiter casts doubt on it.

    Semicolons come from countries that write one thousand as 1.000, and commas from those that do not.
    """
    shown = marks_shown(chain.from_iterable(cells))
    if shown == {","}:
        return None if delimiter == "," and _in_doubt(cells, ".") else ","
    if shown:
        return None if "," in shown or (delimiter == ";" and _in_doubt(cells, ",")) else "."
    return None if delimiter == ";" or _in_doubt(cells, ",") else "."


def _in_doubt(cells: Sequence[Sequence[str]], mark: str) -> bool:
    return any(mark in cell and is_literal(cell) and is_ambiguous(cell) for row in cells for cell in row)
