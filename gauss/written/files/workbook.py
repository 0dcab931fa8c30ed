"""The rows of one sheet of an xlsx workbook."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import MAX_ENTRIES, MAX_FILE_BYTES
from gauss.common.messages import listing, option, unknown, warn
from gauss.written.files.cells import Stored, StoredShare, looks_numeric
from gauss.written.files.delimited import Rows, tidy_cell
from gauss.written.files.markup import Markup, calculation_of, markup_of
from gauss.written.files.number_formats import shows_percent, with_shown_zeros
from gauss.written.files.saved_values import check_formulas

_MOST_UNPACKED = 4 * MAX_FILE_BYTES
_MOST_ROWS = 2**20  # as in a spreadsheet


def sheet_rows(data: bytes, sheet: str | None) -> Rows:
    """The rows of the named sheet, or else of the first visible one that holds a number or a formula with no value."""
    with _reading():
        reader = _opened(data)
        calculation = calculation_of(reader.archive.read(reader.parser.workbook_part_name))
        filled = list(_filled(reader.wb, sheet))
    if not filled:
        raise InputError("no sheet holds a number")
    (title, rows, markup), *others = filled
    if others:
        titles = listing([other[0] for other in others])
        warn(f"read the sheet {quoted(title)}; {option('sheet')} chooses another: {titles}")
    check_formulas(markup.formulas, calculation)
    _warn_of_hidden(rows, markup)
    return rows


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions, which carry no values
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook makes openpyxl raise errors of any kind
        raise InputError(f"not a readable xlsx workbook ({quoted(str(error))}); save it as xlsx or CSV") from None


def _opened(data: bytes) -> Any:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
            raise InputError(f"it unpacks to more than {_MOST_UNPACKED // 2**20} MB, which is the limit")
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
    reader.read()
    return reader


def _filled(book: Any, name: str | None) -> Iterator[tuple[str, Rows, Markup]]:
    """The title and the content of the named sheet, or else of each that could be meant."""
    visible = [each for each in book.worksheets if each.sheet_state == "visible"]
    for sheet in visible if name is None else [_named(book, name)]:
        rows = _rows(sheet)
        with sheet._get_source() as source:
            markup = markup_of(source.read())
        has_numbers = any(any(map(looks_numeric, row)) for _, row in rows)
        if name is not None or has_numbers or None in markup.formulas.values():
            yield sheet.title, rows, markup


def _named(book: Any, name: str) -> Any:
    for sheet in book.worksheets:
        if tidy_cell(sheet.title).casefold() == tidy_cell(name).casefold():
            return sheet
    raise unknown("sheet", name, [sheet.title for sheet in book.worksheets])


def _rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # some programs state them wrongly, and rows would be lost
    rows, size = [], 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if (size := size + len(cells) + 1) > MAX_ENTRIES:
            raise InputError(f"the sheet has more than {MAX_ENTRIES:,} cells, which is the limit")
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows, which is the limit")
        if cells:
            rows.append((number, [_text(cell) for cell in cells]))
    return rows


def _warn_of_hidden(rows: Rows, markup: Markup) -> None:
    """Of those rows and columns that hold something."""
    used = {j for _, row in rows for j, cell in enumerate(row, 1) if cell} if markup.hidden_columns else set()
    hidden = {
        "row": [str(number) for number, row in rows if number in markup.hidden_rows and any(row)],
        "column": [get_column_letter(j) for j in sorted(used) if any(j in span for span in markup.hidden_columns)],
    }
    for kind, names in hidden.items():
        if len(names) == 1:
            warn(f"{kind} {names[0]} is hidden, but is read; to leave it out, delete it")
        elif names:
            warn(f"{kind}s {listing(names)} are hidden, but are read; to leave them out, delete them")


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else tidy_cell(_decoded(str(value)))
    text = str(value) if isinstance(value, int) else _typed(value)
    number_format = cell.number_format or ""
    return (StoredShare if shows_percent(number_format) else Stored)(with_shown_zeros(text, number_format))


def _decoded(text: str) -> str:
    """A workbook writes a carriage return as _x000D_, and may write any unit of UTF-16 in that way."""
    if "_x" not in text:
        return text
    return str(unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace"))


def _typed(value: float) -> str:
    """The shortest decimal that rounds to the float, or a short one beside it: Excel keeps 4.1% as 4.1 / 100."""
    short = f"{value:.12g}"
    return repr(float(short) if abs(float(short) - value) <= math.ulp(value) else value).removesuffix(".0")
