"""What `enclose` returns."""

import math
from dataclasses import dataclass
from typing import Any

from affine.interval import Interval
from gauss.common.aliases import resolved
from gauss.common.digits import column_text, seconds_text
from gauss.common.display import Table, Tabular
from gauss.common.text_tables import paragraphs, table_text
from gauss.exact.objectives import UnknownNameError
from gauss.exact.points import Evidence
from gauss.methods.verdicts import NONE_INSIDE, failure_text, worth_a_table


def json_pair(interval: Interval) -> list[float | None]:
    return [end if math.isfinite(end) else None for end in (interval.lo, interval.hi)]


def position(names: tuple[str, ...], key: str | int) -> int:
    if not isinstance(key, str):
        return key
    key = resolved(key, names)
    if key not in names:
        raise UnknownNameError(f"no unknown is named {key!r}; there are {', '.join(names[:20])}")
    return names.index(key)


@dataclass(frozen=True)
class Enclosure(Tabular):
    """A box that holds every solution. `enclosure["x1"]` and `enclosure[0]` give one side of it.

    `status` is "enclosed", which also proves every matrix regular; "singular", with `evidence`; or "undecided". For
    the last two, each side is the whole line.

    If `partial` is true, a start box was given that may have left out solutions. The result then speaks only of those
    inside it, and not of regularity. With the status "empty" there are none, and each side is empty.
    """

    status: str
    names: tuple[str, ...]
    outer: tuple[Interval, ...]
    method: str
    seconds: float
    evidence: Evidence | None = None
    partial: bool = False

    def __getitem__(self, key: str | int) -> Interval:
        return self.outer[position(self.names, key)]

    def _table(self) -> Table:
        rows = [] if self.status == "empty" else list(zip(self.names, self.outer, strict=True))
        return Table(["unknown", "lower", "upper"], rows, f"Status: {self.status}, by the method {self.method}.")

    def _cells(self, share: float = 1e-6) -> list[list[str]]:
        if self.status == "empty":
            return []
        return [[name, *ends] for name, ends in zip(self.names, column_text(self.outer, share), strict=True)]

    def __str__(self) -> str:
        lines = {
            "enclosed": "Proved: every solution lies in these ranges, which may be wider than the hull",
            "undecided": "Undecided: this method found no finite box, which proves nothing; try a search for the hull",
        }
        if self.partial:
            lines["enclosed"] = (
                "Proved: every solution inside the start box lies in these ranges; others may lie outside"
            )
            lines["empty"] = NONE_INSIDE
        line = lines.get(self.status) or failure_text(self.status, self.evidence)
        table = table_text(self._table().header, self._cells(1e-4)) if worth_a_table(self.status, self.outer) else ""
        return paragraphs(table, f"{line} ({self.method}, {seconds_text(self.seconds)}).", str(self.evidence or ""))

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        unknowns = [{"name": name, "outer": json_pair(side)} for name, side in zip(self.names, self.outer, strict=True)]
        result = {"format": 1, "status": self.status, "method": self.method, "seconds": self.seconds}
        if self.partial:
            result["partial"] = True
        return {**result, "unknowns": unknowns, **({"evidence": self.evidence.to_dict()} if self.evidence else {})}
