"""What `fit` returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gauss.common.display import Table
from pps.regression.model import Model
from pps.report.fit import fit_cells, fit_text
from pps.result import Hull, Unknown


def _sign(unknown: Unknown) -> str:
    outer = unknown.outer
    if outer.lo > 0 or outer.hi < 0:
        return "positive" if outer.lo > 0 else "negative"
    if outer.lo == outer.hi:
        return "zero"
    return "undecided" if unknown.min.hi <= 0 <= unknown.max.lo else "unproved"


@dataclass(frozen=True)
class Fit(Hull):
    """The hull of a fit's coefficients. It bounds what errors in the data can do, and is no confidence interval.

    `midpoint` has each coefficient of the ordinary fit to the middles of the data, unproved, and NaN if there is none.
    `dropped` has the numbers of the rows that were left out. With the status "singular", `collinear` names terms
    that the data, or some within their errors, make linearly dependent.
    """

    midpoint: Mapping[str, float] = field(default_factory=dict, compare=False)
    dropped: tuple[int, ...] = ()
    collinear: tuple[str, ...] = ()
    _exactly: bool = field(default=False, repr=False, compare=False)  # whether that is so at the middles of the data
    _model: Model | None = field(default=None, repr=False, compare=False)

    @property
    def signs(self) -> dict[str, str]:
        """For each coefficient "positive", "negative" or "zero", if that holds for all data within the errors.

        Else "undecided" if some such data make it zero, or "unproved" if the search showed neither.
        """
        return {unknown.name: _sign(unknown) for unknown in self.unknowns}

    def _table(self) -> Table:
        table, signs = super()._table(), self.signs
        rows = [(*row, self.midpoint[name], signs[name]) for row, name in zip(table.rows, self.names, strict=True)]
        return replace(table, header=[*table.header, "midpoint", "sign"], rows=rows)

    def _cells(self) -> list[list[str]]:
        return [[name, *bounds, midpoint, sign] for name, midpoint, *bounds, sign in fit_cells(self)]

    def __str__(self) -> str:
        return fit_text(self)

    def to_dict(self, witnesses: bool = False) -> dict[str, Any]:
        result = super().to_dict(witnesses)
        for entry, (name, sign) in zip(result["unknowns"], self.signs.items(), strict=True):
            entry.update(midpoint=self.midpoint[name] if math.isfinite(self.midpoint[name]) else None, sign=sign)
        if self._model:
            result.update(response=self._model.variables[-1], rows=len(self._model.rows))
        result["dropped"] = list(self.dropped)
        if self.collinear:
            result["collinear"] = list(self.collinear)
        return result
