"""What a search returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from affine.interval import Interval
from gauss.common.display import Table, Tabular
from gauss.common.text_tables import paragraphs, table_text
from gauss.exact.points import Evidence, as_text
from gauss.exact.system import System
from gauss.methods.result import json_pair, position
from gauss.methods.verdicts import worth_a_table
from pps.report.hull import Row, hull_cells, hull_rows, verdict_text

if TYPE_CHECKING:
    from pps.estimates.explain import Explanation


@dataclass(frozen=True)
class Unknown:
    """The two extremes of one unknown. `min` encloses its least value and `max` its greatest.

    At the parameter values `min_at` the unknown lies in `min`, and likewise for `max_at`. They are None if the search
    found no such values.
    """

    name: str
    min: Interval
    max: Interval
    min_at: Mapping[str, Fraction] | None = field(default=None, repr=False, compare=False)
    max_at: Mapping[str, Fraction] | None = field(default=None, repr=False, compare=False)
    _floor: float = field(default=0.0, repr=False, compare=False)  # a distance that counts as rounding

    @property
    def outer(self) -> Interval:
        """Holds every value of the unknown."""
        return self.min | self.max

    @property
    def inner(self) -> Interval:
        """Lies inside the hull. It is empty where `min` and `max` overlap."""
        return Interval(self.min.hi, self.max.lo) if self.min.hi <= self.max.lo else Interval.empty()

    @property
    def gap(self) -> float:
        """The larger of the widths of `min` and `max`, above rounding level, as a share of the width of `outer`."""
        return self._share(max(self.min.width, self.max.width))

    def _share(self, distance: float) -> float:
        width = self.outer.width
        return max(distance - self._floor, 0.0) / width if 0 < width < math.inf else width

    def to_dict(self, witnesses: bool = False) -> dict[str, Any]:
        result: dict[str, Any] = {"name": self.name, "outer": json_pair(self.outer)}
        result.update(min=json_pair(self.min), max=json_pair(self.max))
        for key, point in (("min_at", self.min_at), ("max_at", self.max_at)) if witnesses else ():
            result[key] = None if point is None else as_text(point)
        return result


@dataclass(frozen=True)
class Hull(Tabular):
    """The least and the greatest value of each unknown. `hull["x1"]` and `hull[0]` give one of `unknowns`.

    `status` is "optimal" or "limit" where the bounds are finite, as the gap is or is not within the tolerance;
    "singular", with `evidence`; "empty" if there is no solution; or "undecided". If the search did not close,
    `stopped` says why: "time", "memory", "interrupt", or "rounding" where floating point can resolve no more.

    If `partial` is true, a start box was given that may have left out solutions, and the result speaks only of those
    inside it. A system that is not square may have no solution: there, only a witness proves that it has one.
    """

    status: str
    unknowns: tuple[Unknown, ...]
    nodes: int
    seconds: float
    stopped: str | None = None
    evidence: Evidence | None = None
    partial: bool = False
    _system: System | None = field(default=None, repr=False, compare=False)
    _least_squares: bool = field(default=False, repr=False, compare=False)  # whether `_system` was solved so
    _tol: float | None = field(default=None, repr=False, compare=False)  # that the search was given

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(unknown.name for unknown in self.unknowns)

    @property
    def outer(self) -> tuple[Interval, ...]:
        """A box that holds every solution."""
        return tuple(unknown.outer for unknown in self.unknowns)

    @property
    def inner(self) -> tuple[Interval, ...]:
        """A box that lies inside the hull."""
        return tuple(unknown.inner for unknown in self.unknowns)

    def __getitem__(self, key: str | int) -> Unknown:
        return self.unknowns[position(self.names, key)]

    def explain(self) -> "Explanation":
        """For each unknown, the parameters ranked by their estimated shares of its width: `hull.explain()["x1"]`."""
        from pps.estimates.explain import Explanation

        return Explanation(self)

    def _table(self) -> Table:
        rows = [] if self.status == "empty" else [(u.name, u.outer, u.gap) for u in self.unknowns]
        caption = f"Status: {self.status}" + (f", stopped by {self.stopped}." if self.stopped else ".")
        caption += " Only solutions inside the start box count." * self.partial
        return Table(["unknown", "least", "greatest", "gap"], rows, caption)

    @cached_property
    def _rows(self) -> list[Row]:
        return [] if self.status == "empty" else hull_rows(self)

    def _cells(self) -> list[list[str]]:
        return hull_cells(self) if self._rows else []

    def __str__(self) -> str:
        table = table_text(self._table().header, self._cells()) if worth_a_table(self.status, self.outer) else ""
        return paragraphs(table, verdict_text(self))

    def to_dict(self, witnesses: bool = False) -> dict[str, Any]:
        """What the command prints with --json."""
        result = {"format": 1, "status": self.status, "nodes": self.nodes, "seconds": self.seconds}
        result["unknowns"] = [unknown.to_dict(witnesses) for unknown in self.unknowns]
        if self.partial:
            result["partial"] = True
        if self.stopped:
            result["stopped"] = self.stopped
        if self.evidence:
            result["evidence"] = self.evidence.to_dict()
        return result
