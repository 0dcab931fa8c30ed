"""A table as a system: its last column is b, and its header names the unknowns."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at, count, listing, state_layout, warn
from gauss.written.expressions.doubts import check_cell, check_entry
from gauss.written.expressions.numerals import is_literal
from gauss.written.expressions.tokens import canonical
from gauss.written.files.cells import Typed, is_missing, is_share, looks_numeric
from gauss.written.files.table import Table
from gauss.written.values.entries import read_range
from gauss.written.values.parameters import Parameters
from gauss.written.values.places import check_shape

_RIGHT_SIDES = ("b", "rhs")
_LABELS = re.compile(r"|code|id|no\.?|sector|industry|state", re.IGNORECASE)  # what stands above a column of them
_MARGIN = re.compile(r"(?:grand )?totals?\b|sum\b|(?:gross )?value[ _-]added|gross output", re.IGNORECASE)


def problem_of(table: Table, fixed_point: bool = False, needs_b: bool = True) -> dict[str, Any]:
    """The arguments of System. For x = A x + b, each row belongs to an unknown, and its label may say to which."""
    if fixed_point:
        table = _with_codes(table)
    columns = [j for j in range(len(table.column_numbers)) if not _is_decoration(table, j)]
    if fixed_point:
        columns = _square(table, columns)
    elif not needs_b and len(columns) == len(table.rows):
        return _matrix_of(table, columns)
    if len(columns) < 2:
        raise InputError("a table needs a column for each unknown and a last one for b, but this has only one")
    check_shape(len(table.rows), len(columns) - 1)
    _warn_of_doubts(table, columns, fixed_point)
    rows = [[_entry(table, i, j) for j in columns] for i in range(len(table.rows))]
    names = [table.header[j] for j in columns[:-1]] if table.header else []
    if fixed_point and _are_flows(rows):
        warn(
            "A is read as it stands; if it holds flows and not coefficients, divide each column by its sector's output"
        )
    if fixed_point and columns[0] > 0:
        labels = [canonical(text) for text in table.columns[0]]
        if any(names):
            rows = [rows[i] for i in _row_order(table, labels, names)]
        elif not labels[0].isdecimal():
            names = labels
    unknowns = names if names and all(names) and len(set(names)) == len(names) else None
    if any(names) and not unknowns:
        warn("the header has an empty or a repeated name, so the unknowns are called x1, x2, ...")
    state_layout(len(rows), len(table.column_numbers), "x = A x + b, with " * fixed_point + _roles(table, columns))
    return {"A": [row[:-1] for row in rows], "b": [row[-1] for row in rows], "unknowns": unknowns, "title": table.title}


def _matrix_of(table: Table, columns: list[int]) -> dict[str, Any]:
    """A square table that is all A. Rows that have the labels of the columns are put in their order."""
    check_shape(len(columns), len(columns))
    order: Sequence[int] = range(len(columns))
    if table.header and table.header[columns[-1]].lower() == "rhs":
        raise InputError('without its column "rhs", the matrix is not square')
    if table.header and _is_bare_matrix(table, columns):
        order = _row_order(table, [canonical(text) for text in table.columns[0]], [table.header[j] for j in columns])
    state_layout(len(columns), len(table.column_numbers), "a square matrix, and no right-hand side")
    return {"A": [[_entry(table, i, j) for j in columns] for i in order], "title": table.title}


def _with_codes(table: Table) -> Table:
    """A first row such as "code, 11, 21, demand" is a header, though it holds numbers."""
    first = table.rows[0]
    if table.header or len(table.rows) < 2 or looks_numeric(first[0]) or not _has_words(first[-1:]):
        return table
    header, columns = [canonical(text) for text in first], [column[1:] for column in table.columns]
    return replace(table, header=header, columns=columns, row_numbers=table.row_numbers[1:])


def _are_flows(rows: list[list[Any]]) -> bool:
    """Whether no number is negative, and each column of A adds up to more than the 1 that a sector puts out."""
    if not all(isinstance(cell, tuple) and cell[0] >= 0 for row in rows for cell in row):
        return False
    sums = [sum(row[j][0] for row in rows) for j in range(len(rows))]
    return any(sums) and all(total > 1 for total in sums if total)


def _square(table: Table, columns: list[int]) -> list[int]:
    """The columns of A and b in x = A x + b. A first one that is too many holds labels, such as "01 Farming"."""
    rows, labels = len(table.rows), table.columns[0]
    for i, label in enumerate(labels):
        if _MARGIN.match(label):
            raise InputError(f"row {table.row_numbers[i]}, {quoted(label)}, belongs to no unknown; delete it")
    are_codes = table.header and _LABELS.fullmatch(table.header[0])
    if columns[:1] == [0] and len(columns) == rows + 2 and (are_codes or not any(map(looks_numeric, labels))):
        return columns[1:]
    if len(columns) != rows + 1:
        lack = "; b seems to be missing" * (len(columns) == rows)
        lack += "; if b has several parts, add them up" * (len(columns) > rows)
        raise InputError(
            f"for x = A x + b, {count(rows, 'row')} must have {rows + 1} columns of numbers, one for each row and a "
            f"last one for b, but there are {len(columns)}{lack}"
        )
    if table.header and _MARGIN.match(name := table.header[columns[-1]]) and "demand" not in name.lower():
        warn(f"the last column, {quoted(name)}, is read as b; if it holds sums, put b in its place")
    return columns


def _row_order(table: Table, labels: list[str], names: list[str]) -> Sequence[int]:
    """The row of each unknown. Labels that are not the names of the columns must not speak against their order."""
    rows = {label.casefold(): i for i, label in enumerate(labels)}
    order = [rows.get(name.casefold(), -1) for name in names]
    if sorted(order) == list(range(len(names))):
        return order
    for j, i in enumerate(order):
        if i not in (j, -1):
            raise InputError(
                f"row {table.row_numbers[i]}, {quoted(labels[i])}, is not in the place of its column, and the other "
                "labels do not match; give the rows and the columns the same labels"
            )
    if not all(label.isdecimal() for label in labels):
        i = order.index(-1) if -1 in order else 0
        warn(f"rows and columns are paired by position, such as {quoted(labels[i])} with {quoted(names[i])}")
    return range(len(names))


def _roles(table: Table, columns: list[int]) -> str:
    def spelled(group: list[int]) -> str:
        if table.header:
            return listing([table.header[j] or f"column {table.column_numbers[j]}" for j in group])
        numbers = [table.column_numbers[j] for j in group]
        if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
            return f"columns {numbers[0]} to {numbers[-1]}"
        return f"column{'s' * (len(numbers) > 1)} {listing([str(number) for number in numbers])}"

    roles = f"coefficients in {spelled(columns[:-1])}; right-hand side in {spelled(columns[-1:])}"
    others = sorted(set(range(len(table.column_numbers))) - set(columns))
    return f"{roles}; left out {spelled(others)}" if others else roles


def _is_bare_matrix(table: Table, columns: list[int]) -> bool:
    """Whether the rows have the same labels as the columns, in any order."""
    if not table.header or columns[0] == 0:
        return False
    labels = sorted(canonical(row[0]).casefold() for row in table.rows)
    return labels == sorted(table.header[j].casefold() for j in columns)


def _warn_of_doubts(table: Table, columns: list[int], fixed_point: bool) -> None:
    tall = len(table.rows) >= len(columns)
    if table.header and _is_bare_matrix(table, columns):
        warn(
            "b seems to be missing, since the rows and the columns have the same labels; "
            f"the last column, {quoted(table.header[columns[-1]])}, is read as the right-hand side"
        )
    elif tall and columns[0] > 0:
        warn(f"column {table.column_numbers[0]} is taken for labels of the rows, and left out")
    if tall and not table.header and table.rows[0] == [str(j) for j in range(len(columns))]:
        warn(f"row {table.row_numbers[0]} is read as an equation; if it only numbers the columns, delete it")
    names = [table.header[j] for j in columns] if table.header else [""]
    for name in names[:-1] if names[-1].lower() not in _RIGHT_SIDES and not fixed_point else ():
        if name.lower() in _RIGHT_SIDES:
            warn(
                f"the last column, {quoted(names[-1])}, is read as the right-hand side, and {quoted(name)} as part of A"
            )


def _is_decoration(table: Table, j: int) -> bool:
    """Whether a column holds only "=", labels the rows from the left, or holds remarks to the right of b."""
    cells = [row[j] for row in table.rows]
    if set(cells) == {"="}:
        return True
    if j > 0:
        after_b = table.header and j == len(table.header) - 1 and table.header[j - 1].lower() in _RIGHT_SIDES
        return bool(after_b) and j > 1 and not any(re.search("[0-9]", cell) for cell in cells) and _has_words(cells)
    if table.header and not table.header[0] and cells[0] in ("0", "1"):
        return cells == [str(int(cells[0]) + i) for i in range(len(cells))]
    words = all(cell[:1].isalpha() and not looks_numeric(cell) and not is_missing(cell) for cell in cells)
    return words and len(set(cells)) == len(cells) and "pi" not in cells


def _has_words(cells: list[str]) -> bool:
    return any(not is_missing(cell) and not looks_numeric(cell) and cell != "pi" for cell in cells)


def _entry(table: Table, i: int, j: int) -> Any:
    text = table.rows[i][j]
    is_formula = (looks_numeric(text) or text == "pi") and not is_literal(text) and not is_share(text)
    is_dash = text in ("-", "--", "—")
    cell = table.cell(i, j) if text and not is_formula and not is_dash else None
    with at(table.place(i, j)):
        if not text:
            raise InputError("the cell is empty; write 0 for a zero")
        if is_dash:
            raise InputError(f"{quoted(text)} is not a number; write 0 for a zero")
        if cell and cell.unit:
            number = Typed(read_range(cell[:2]))
            number.unit = cell.unit
            return number
        if cell:
            return read_range(cell[:2])
        check_cell(text, table.mark)
        check_entry(text)
    Parameters(None, imaginary=True).read(
        [text], table.place(i, j)
    )  # so that a fault is named by its place in the file
    return text
