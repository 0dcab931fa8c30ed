"""What a search returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gauss.common.display import Table, Tabular
from gauss.common.text_tables import paragraphs, plain, table_text
from gauss.methods.verdicts import worth_a_table
from pps.estimates.explain import Explanation
from pps.findings import Findings, Unknown
from pps.report.hull import Row, hull_cells, hull_rows, room_text, verdict_text

__all__ = ["Hull", "Unknown"]


@dataclass(frozen=True)
class Hull(Findings, Tabular):
    """The least and the greatest value of each unknown. `hull["x1"]` and `hull[0]` give one of `unknowns`.

    `status` is "optimal" or "limit" where the bounds are finite, as the gap is or is not within the tolerance;
    "unbounded" if an output has a pole or is otherwise undefined somewhere, which its `note` explains;
    "singular", with `evidence`; "empty" if there is no solution; or "undecided". If the search did not close,
    `stopped` says why: "time", "memory", "interrupt", or "rounding" where floating point can resolve no more.

    If `partial` is true, a start box was given that may have left out solutions, and the result speaks only of those
    inside it. A system that is not square may have no solution: there, only a witness proves that it has one.

    Only the result of `tolerable` has a `room`, with a `point`, a `distance` and a `box`.
    """

    def explain(self) -> Explanation:
        """For each unknown, the parameters ranked by their estimated shares of its width: `hull.explain()["x1"]`."""
        return Explanation(self)

    def _table(self) -> Table:
        rows = [] if self.status == "empty" else [(u.name, u.outer, u.gap) for u in self.unknowns]
        caption = f"Status: {self.status}" + (f", stopped by {self.stopped}." if self.stopped else ".")
        caption += " Only solutions inside the start box count." * self.partial
        caption += " The bounds need not be reached: a quantity was linearised." * self.linearised
        return Table(["unknown", "least", "greatest", "gap"], rows, caption)

    @cached_property
    def _rows(self) -> list[Row]:
        return [] if self.status == "empty" else hull_rows(self)

    def _cells(self) -> list[list[str]]:
        return hull_cells(self.names, self._rows) if self._rows else []

    def __str__(self) -> str:
        notes = "\n".join(plain(f"{unknown.name}: {unknown.note}.") for unknown in self.unknowns if unknown.note)
        is_shown = notes or worth_a_table(self.status, self.outer)
        table = table_text(self._table().header, self._cells()) if is_shown else ""
        return paragraphs(table, notes, verdict_text(self, self._rows), room_text(self.room))

    def to_dict(self, witnesses: bool = False) -> dict[str, Any]:
        """What the command prints with --json."""
        result = {"format": 1, "status": self.status, "nodes": self.nodes, "seconds": self.seconds}
        result["unknowns"] = [unknown.to_dict(witnesses) for unknown in self.unknowns]
        if self.room:
            result["room"] = self.room.to_dict()
        if self.partial:
            result["partial"] = True
        if self.linearised:
            result["linearised"] = True
        if self.stopped:
            result["stopped"] = self.stopped
        if self.evidence:
            result["evidence"] = self.evidence.to_dict()
        return result
