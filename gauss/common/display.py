"""A result as one table, from which come its CSV rows, its DataFrame and its HTML."""

import html
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from affine.decimals import format_bound
from affine.interval import Interval
from gauss.common.digits import ends_text
from gauss.common.extras import require

Cell = str | float | Interval

_MOST_ROWS = 200  # in HTML


@dataclass(frozen=True)
class Table:
    """An Interval fills two columns. The first `keys` columns name a row. `brief` formats a column in HTML."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    brief: Mapping[str, Callable[[float], str]] = field(default_factory=dict)
    keys: int = 1

    def _flat(self, ends: Callable[[Interval], tuple[Any, Any]]) -> Iterator[list[Any]]:
        for row in self.rows:
            yield [part for cell in row for part in (ends(cell) if isinstance(cell, Interval) else [cell])]

    def text(self) -> list[list[str]]:
        """The rows with all their digits. Bounds are rounded outward."""
        rows = self._flat(lambda bounds: (format_bound(bounds.lo, 17, up=False), format_bound(bounds.hi, 17, up=True)))
        return [list(map(str, row)) for row in rows]

    def brief_text(self) -> Iterator[list[str]]:
        """The rows for people. Bounds are rounded outward."""
        for row in self._flat(lambda bounds: ends_text(bounds, 1e-6)):
            yield [self.brief.get(title, str)(cell) for title, cell in zip(self.header, row, strict=True)]

    def frame(self) -> Any:
        rows = list(self._flat(lambda bounds: (bounds.lo, bounds.hi)))
        frame = require("pandas", "pandas", "to_frame").DataFrame(rows, columns=self.header)
        return frame.set_index(list(self.header[: self.keys]))

    def html(self, cells: Iterable[Sequence[str]] | None = None) -> str:
        """With `cells`, these stand for the rows."""
        shown = self.brief_text() if cells is None else cells
        rows = [_row("td", row) for row, _ in zip(shown, range(min(len(self.rows), _MOST_ROWS)), strict=False)]
        rest = len(self.rows) - len(rows)
        caption = self.caption + (f" {rest:,} more rows are in to_frame()." if rest else "")
        # The classes keep MathJax from reading dollar signs as formulas.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f'<caption style="caption-side: bottom; text-align: left">{_escaped(caption)}</caption>'
            f"<thead>{_row('th', self.header)}</thead><tbody>{''.join(rows)}</tbody></table>"
        )


def _escaped(text: str) -> str:
    return html.escape(text).replace("$", "<span>$</span>")  # for renderers that ignore those classes


def _row(tag: str, cells: Sequence[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{_escaped(cell)}</{tag}>' for cell in cells)}</tr>"


class Tabular:
    """A result that shows as a table in Jupyter and converts to a DataFrame."""

    def _table(self) -> Table:
        raise NotImplementedError

    def _cells(self) -> Iterable[Sequence[str]]:
        """The rows of that table as people read them."""
        return self._table().brief_text()

    def to_frame(self) -> Any:
        """The table as a pandas DataFrame, indexed by name. Its bounds are the proved floats, not rounded."""
        return self._table().frame()

    def _repr_html_(self) -> str:
        return self._table().html(self._cells())


def table_of(result: Tabular) -> Table:
    return result._table()
