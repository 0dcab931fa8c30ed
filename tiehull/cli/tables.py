"""Tables for people and for spreadsheets. In both, users' text stays text."""

import contextlib
import csv
import io
import os
import sys
from collections.abc import Sequence

from affine.errors import InputError
from gauss.common.text_tables import Rows, table_text
from gauss.common.text_tables import plain as plain
from gauss.written.files.source import label_of


def print_table(header: Sequence[str], rows: Rows, align: str = "") -> None:
    print(table_text(header, rows, align))


def check_target(path: str, source: str) -> None:
    """Refuse, before any work is done, an output file that cannot be written or that is the input."""
    if path == "-":
        return
    with contextlib.suppress(OSError):  # one of the two is absent
        if os.path.samestat(os.stat(path), os.stat(0 if source == "-" else source)) and os.path.isfile(path):
            raise InputError(f"{label_of(path)}: this is the input; choose another name for the output")
    folder = os.path.dirname(path) or "."
    if not path or os.path.isdir(path) or not os.path.isdir(folder):
        raise InputError(f"{label_of(path)}: cannot be written: give a file's name, in a folder that exists")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"{label_of(path)}: cannot be written: permission denied")


def write_csv(path: str, header: Sequence[str], rows: Rows) -> None:
    """Write to a file, or to standard output for "-". The first column is text, which no spreadsheet may compute."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([header, *([_inert(name), *rest] for name, *rest in rows)])
    text = buffer.getvalue()
    if path == "-":
        sys.stdout.write(text)
        return
    try:
        # Without a byte-order mark, Excel takes the file for a legacy code page.
        with open(path, "w", encoding="utf-8" if text.isascii() else "utf-8-sig") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{label_of(path)}: cannot be written: {str(error.strerror).lower()}") from None


def _inert(name: str) -> str:
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
