"""A fit, for people."""

from __future__ import annotations

import math
from decimal import Decimal
from typing import TYPE_CHECKING

from gauss.common.digits import approx_beside, one_format
from gauss.common.messages import listing
from gauss.common.text_tables import paragraphs, table_text
from pps.report.hull import gap_cells, verdict_text

if TYPE_CHECKING:
    from pps.regression.result import Fit

_SIGNS = {
    "undecided": "The errors in the data leave the sign undecided for: {}.",
    "unproved": "The search ended before it settled the sign for: {}.",
}


def fit_cells(result: Fit) -> list[list[str]]:
    """For each coefficient: its name, midpoint fit, least value, greatest value, gap and sign."""
    rows, names = result._rows, result.names
    numbers = [
        (approx_beside(result.midpoint[name], row.ends), *row.ends) for name, row in zip(names, rows, strict=True)
    ]
    columns = zip(result.signs.items(), one_format(numbers), gap_cells(rows), strict=True)
    return [[name, *cells, gap, sign] for (name, sign), cells, gap in columns]


def fit_text(result: Fit) -> str:
    table, lines, signs = "", [], result.signs
    if any(side.is_bounded for side in result.outer):
        header = ["unknown", "midpoint fit", "least", "greatest", "gap", "sign"]
        table = table_text(header, fit_cells(result), "<>>>><")
        for sign, line in _SIGNS.items():
            if names := [name for name in signs if signs[name] == sign]:
                lines.append(line.format(listing(names)))
    elif result.status == "undecided" and all(map(math.isfinite, result.midpoint.values())):
        cells = one_format([[Decimal(f"{value:.7g}")] for value in result.midpoint.values()])
        rows = [[name, *cell] for name, cell in zip(result.midpoint, cells, strict=True)]
        table = table_text(["unknown", "midpoint fit"], rows)
    return paragraphs(table, "\n".join([*lines, verdict_text(result)]))
