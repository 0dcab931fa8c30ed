"""The rows of one sheet of an xlsx workbook."""

import io
import math
import re
import warnings
import zipfile
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL

from affine.decimals import quoted
from affine.errors import InputError
from gauss.files.cells import Stored, looks_numeric
from gauss.files.delimited import Rows, tidy_cell
from gauss.limits import MAX_ENTRIES, MAX_FILE_BYTES
from gauss.messages import listing, unknown, warn

_MOST_UNPACKED = 4 * MAX_FILE_BYTES
_MOST_ROWS = 2**20  # as in a spreadsheet
_FIXED = re.compile(r"[#,]*0\.(0+)")


def sheet_rows(data: bytes, sheet: str | None) -> Rows:
    """The rows of the named sheet, or else of the first visible one that holds a number."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions, which carry no values
            filled = _sheets(data, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook makes openpyxl raise errors of any kind
        raise InputError(f"not a readable xlsx workbook ({quoted(str(error))}); save it as xlsx or CSV") from None
    if not filled:
        raise InputError("no sheet holds a number")
    first, *others = filled
    if others:
        warn(f"read the sheet {quoted(first)}; --sheet chooses another: {listing(others)}")
    return filled[first]


def _sheets(data: bytes, sheet: str | None) -> dict[str, Rows]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
            raise InputError(f"it unpacks to more than {_MOST_UNPACKED // 2**20} MB, which is the limit")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if sheet is not None:
        titles = [each.title for each in book.worksheets]
        for title in titles:
            if tidy_cell(title).casefold() == tidy_cell(sheet).casefold():
                return {title: _rows(book[title], data)}
        raise unknown("sheet", sheet, titles)
    visible = {each.title: _rows(each, data) for each in book.worksheets if each.sheet_state == "visible"}
    return {title: rows for title, rows in visible.items() if any(any(map(looks_numeric, row)) for _, row in rows)}


def _rows(sheet: Any, data: bytes) -> Rows:
    sheet.reset_dimensions()  # some programs state them wrongly, and rows would be lost
    rows, blanks, size = {}, set(), 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if (size := size + len(cells) + 1) > MAX_ENTRIES:
            raise InputError(f"the sheet has more than {MAX_ENTRIES:,} cells, which is the limit")
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows, which is the limit")
        if cells:
            rows[number] = [_text(cell) for cell in cells]
            blanks |= {
                (number, c.column) for c in cells if c.value is None and c is not EMPTY_CELL and c.data_type == "n"
            }
    if blanks:
        _refuse_formulas(openpyxl.load_workbook(io.BytesIO(data), read_only=True)[sheet.title], blanks)
    return list(rows.items())


def _refuse_formulas(sheet: Any, blanks: set[tuple[int, int]]) -> None:
    """A formula that was never calculated reads as an empty cell."""
    sheet.reset_dimensions()
    for cells in sheet.iter_rows():
        for cell in cells:
            if cell.data_type == "f" and (cell.row, cell.column) in blanks:
                raise InputError(
                    f"cell {cell.coordinate} holds a formula with no saved value; open and save the workbook in a "
                    "spreadsheet program"
                )


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else tidy_cell(str(value))
    text = str(value) if isinstance(value, int) else _typed(value)
    if (fixed := _FIXED.fullmatch(cell.number_format or "")) and "e" not in text:
        whole, _, decimals = text.partition(".")
        text = f"{whole}.{decimals.ljust(len(fixed[1]), '0')}"  # the zeros that the sheet shows count as typed
    return Stored(text)


def _typed(value: float) -> str:
    """The shortest decimal that rounds to the float, or a short one beside it: Excel keeps 4.1% as 4.1 / 100."""
    short = f"{value:.12g}"
    return repr(float(short) if abs(float(short) - value) <= math.ulp(value) else value).removesuffix(".0")
