"""Tables and paragraphs as plain text, in which users' text stays text."""

import sys
from collections.abc import Iterable, Sequence

Rows = Iterable[Sequence[str]]

_GUTTER = "   "


def plain(text: str) -> str:
    """The text with nothing that a terminal would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def table_text(header: Sequence[str], rows: Rows, align: str = "") -> str:
    """A table that is never wrapped or cut. `align` has "<" or ">" for each column; by default "<>>>..."."""
    from rich.cells import cell_len  # some characters take two places, and some none

    cells = [[plain(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    sides = align or "<".ljust(len(header), ">")

    def padded(cell: str, width: int, side: str) -> str:
        room = " " * (width - cell_len(cell))
        return cell + room if side == "<" else room + cell

    head, *body = (_GUTTER.join(map(padded, row, widths, sides)).rstrip() for row in cells)
    rule = _dash() * (sum(widths) + len(_GUTTER) * (len(widths) - 1))
    return "\n".join([head, rule, *body])


def _dash() -> str:
    """One that `print` can write."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return "─" if encoding.lower().startswith("utf") else "-"


def paragraphs(*parts: str) -> str:
    """Those that are not empty, with a blank line between them."""
    return "\n\n".join(filter(None, parts))
