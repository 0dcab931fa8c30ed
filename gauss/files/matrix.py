"""A table as a system: its last column is b, and its header names the unknowns."""

import re
from typing import Any

from affine.decimals import quoted
from affine.errors import InputError
from gauss.assembly.values import read_range
from gauss.expressions.numerals import is_literal
from gauss.files.cells import is_missing, looks_numeric
from gauss.files.table import Table
from gauss.messages import at, warn

_NOT_ARITHMETIC = {
    re.compile(r"[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}"): "looks like a date",
    re.compile(r"\( ?[0-9][0-9.,' ]*\)"): "may be an accountant's negative number; write it with no brackets",
    re.compile(r"[0-9.,]+ ?- ?[0-9.,]+"): 'may be a range or a difference; write an interval as "[1, 2]"',
}


def problem_of(table: Table) -> dict[str, Any]:
    """The arguments of System."""
    columns = [j for j in range(len(table.column_numbers)) if not _is_decoration(table, j)]
    if len(columns) < 2:
        raise InputError("a table needs a column for each unknown and a last one for b, but this has only one")
    rows = [[_entry(table, i, j) for j in columns] for i in range(len(table.rows))]
    if not table.header and len(rows) >= len(columns) and table.rows[0] == [str(j) for j in range(len(columns))]:
        warn(f"row {table.row_numbers[0]} is read as an equation; if it only numbers the columns, delete it")
    names = [table.header[j] for j in columns[:-1]] if table.header else []
    unknowns = names if names and all(names) and len(set(names)) == len(names) else None
    return {"A": [row[:-1] for row in rows], "b": [row[-1] for row in rows], "unknowns": unknowns, "title": table.title}


def _is_decoration(table: Table, j: int) -> bool:
    """Whether a column holds only "=", or is a first column that labels the rows."""
    cells = [row[j] for row in table.rows]
    if set(cells) == {"="}:
        return True
    if j > 0:
        return False
    if table.header and not table.header[0] and cells[0] in ("0", "1"):
        return cells == [str(int(cells[0]) + i) for i in range(len(cells))]
    words = all(cell[:1].isalpha() and not looks_numeric(cell) and not is_missing(cell) for cell in cells)
    return words and len(set(cells)) == len(cells) and "pi" not in cells


def _entry(table: Table, i: int, j: int) -> Any:
    text = table.rows[i][j]
    ends = table.cell(i, j)[:2] if text and (is_literal(text) or not (looks_numeric(text) or text == "pi")) else None
    with at(table.place(i, j)):
        if not text:
            raise InputError("the cell is empty; write 0 for a zero")
        if ends:
            return read_range(ends)
        for pattern, doubt in _NOT_ARITHMETIC.items():
            if pattern.fullmatch(text):
                raise InputError(f"{quoted(text)} {doubt}")
    return text
