"""What `fit` returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from affine.errors import InputError
from gauss.common.digits import approx_beside, one_format
from gauss.common.display import Table
from gauss.common.messages import listing
from gauss.common.text_tables import paragraphs, plain, table_text
from gauss.exact.system import objectives_of
from pps.estimates.explain import Explanation
from pps.regression.model import Model
from pps.report.hull import Row, gap_cells, hull_rows, verdict_text
from pps.result import Hull, Unknown

_SIGNS = {
    "undecided": "The errors in the data leave the sign undecided for: {}.",
    "unproved": "The search ended before it settled the sign for: {}.",
}


def _sign(unknown: Unknown, linearised: bool) -> str:
    outer = unknown.outer
    if outer.lo > 0 or outer.hi < 0:
        return "positive" if outer.lo > 0 else "negative"
    if outer.lo == outer.hi:
        return "zero"
    return "undecided" if unknown.min.hi <= 0 <= unknown.max.lo and not linearised else "unproved"


@dataclass(frozen=True)
class Fit(Hull):
    """The hull of a fit's coefficients. It bounds what errors in the data can do, and is no confidence interval.

    `midpoint` has each coefficient of the ordinary fit to the middles of the data, unproved, and NaN if there is none.
    `dropped` names the rows that lack a value: lines of the file, or labels of the frame's index.
    With the status "singular", `collinear` names terms
    that the data, or some within their errors, make linearly dependent.
    """

    midpoint: Mapping[str, float] = field(default_factory=dict, compare=False)
    dropped: tuple[Any, ...] = ()
    collinear: tuple[str, ...] = ()
    _exactly: bool = field(default=False, repr=False, compare=False)  # whether that is so at the middles of the data
    _model: Model | None = field(default=None, repr=False, compare=False)
    _answer: Callable[[Any], "Fit"] | None = field(default=None, repr=False, compare=False)  # with other predictions

    def predict(self, points: Any = None, /, **point: Any) -> "Fit":
        """The same fit, with the range of the fitted value at each point after the coefficients: `fit.predict(x=2)`.

        `points` is a mapping from the predictors to values or to columns, a DataFrame, the path of a table, text such
        as "x=2,site=b", a number if there is one predictor, or a list of those. A new search finds the ranges.
        """
        if self._answer is None:
            raise InputError("only the result of fit can predict")
        if (points is None) != bool(point):
            raise InputError("give either points or the values of one, as in predict(x=2)")
        return self._answer(point or points)

    def _searched(self) -> "Fit":
        """Without the inverses of readings, which come last and are no outputs of the system."""
        known = objectives_of(self._system) if self._system else self.names
        return replace(self, unknowns=tuple(each for each in self.unknowns if each.name in known))

    def explain(self) -> Explanation:
        """As for a `Hull`. The x of a reading has no ranking; ask for that of the prediction there."""
        return Explanation(self._searched())

    @cached_property
    def _rows(self) -> list[Row]:
        """Exact extremes are sought in the system, which only approximates a weighted fit."""
        own = self._searched()
        rest = replace(self, unknowns=self.unknowns[len(own.unknowns) :], _system=None)
        is_weighted = self._model is not None and self._model.weights is not None
        return hull_rows(replace(own, _system=None) if is_weighted else own) + hull_rows(rest)

    @property
    def signs(self) -> dict[str, str]:
        """For each coefficient "positive", "negative" or "zero", if that holds for all data within the errors.

        Else "undecided" if some such data make it zero, or "unproved" if the search showed neither.
        """
        return {unknown.name: _sign(unknown, self.linearised) for unknown in self.unknowns}

    def _table(self) -> Table:
        table = super()._table()
        signs = dict.fromkeys(self.names, "singular") if self.status == "singular" else self.signs
        caption = f"{self._model.heading} {table.caption}" if self._model else table.caption
        rows = [(*row, self.midpoint[name], signs[name]) for row, name in zip(table.rows, self.names, strict=True)]
        return replace(table, header=[*table.header, "midpoint", "sign"], rows=rows, caption=caption)

    def _cells(self) -> list[list[str]]:
        return [[name, *bounds, midpoint, sign] for name, midpoint, *bounds, sign in self._printed_cells()]

    def _printed_cells(self) -> list[list[str]]:
        """For each coefficient: its name, midpoint fit, least value, greatest value, gap and sign."""
        rows, names = self._rows, self.names
        numbers = [
            (approx_beside(self.midpoint[name], row.ends), *row.ends) for name, row in zip(names, rows, strict=True)
        ]
        columns = zip(self.signs.items(), one_format(numbers), gap_cells(rows), strict=True)
        return [[name, *cells, gap, sign] for (name, sign), cells, gap in columns]

    def __str__(self) -> str:
        table, lines, signs = "", [], self.signs
        if any(side.is_bounded for side in self.outer):
            header = ["unknown", "midpoint fit", "least", "greatest", "gap", "sign"]
            table = table_text(header, self._printed_cells(), "<>>>><")
            for sign, line in _SIGNS.items():
                if names := [name for name in signs if signs[name] == sign]:
                    lines.append(line.format(listing(names)))
        elif self.status == "undecided" and all(map(math.isfinite, self.midpoint.values())):
            cells = one_format([[Decimal(f"{value:.7g}")] for value in self.midpoint.values()])
            rows = [[name, *cell] for name, cell in zip(self.midpoint, cells, strict=True)]
            table = table_text(["unknown", "midpoint fit"], rows)
        heading = plain(self._model.heading) if self._model else ""
        return paragraphs(heading, table, "\n".join([*lines, verdict_text(self, self._rows)]))

    def to_dict(self, witnesses: bool = False) -> dict[str, Any]:
        result = super().to_dict(witnesses)
        for entry, (name, sign) in zip(result["unknowns"], self.signs.items(), strict=True):
            entry.update(midpoint=self.midpoint[name] if math.isfinite(self.midpoint[name]) else None, sign=sign)
        if self._model:
            result.update(response=self._model.variables[-1], rows=len(self._model.rows))
        result["dropped"] = [name if isinstance(name, int | str) else str(name) for name in self.dropped]
        if self.collinear:
            result["collinear"] = list(self.collinear)
        return result
