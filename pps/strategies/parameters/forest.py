"""The open nodes, the bounds and the witnesses of a search, within a memory limit."""

import math
from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats
from gauss.rounded.layout import Records
from pps.strategies.parameters.kernels.state import BOUND, CROWDED, FRESH, LIVE, NONE, SLOT, UNSTARTED, VISITS, Forest
from pps.strategies.parameters.kernels.targets import target
from pps.strategies.parameters.kernels.transfer import put_rows, take_open, take_rows

_FIRST_BYTES = 2**16
# The share of the memory for nodes past which a search goes on depth first. With a good witness that takes as many
# nodes to close a bound, so a larger share would buy only a smaller gap for a search that is stopped.
_BEST_FIRST = 0.25
_NEVER = 2**62
_NEW_BOUND = np.array(
    [(0, 1.0, math.inf, 0.0, 0.0, NONE, math.inf, math.inf, UNSTARTED, NONE, NONE, 0, 0)], dtype=BOUND
)


class Batch(NamedTuple):
    """A part of a search, on its way to a worker or back. A bound's `heap` here is NONE or UNSTARTED."""

    bounds: Records
    rows: Floats
    witnesses: Floats  # those that the bounds' slots name


def new_bounds(places: list[int]) -> Records:
    bounds = _NEW_BOUND.repeat(2 * len(places))
    bounds["place"] = [i for i in places for _ in range(2)]
    return bounds


class Store:
    """Owns a Forest, and grows it."""

    def __init__(self, bounds: Records, row_length: int, parameters: int, memory: float) -> None:
        rows = max(8, _FIRST_BYTES // (8 * row_length))
        slots = int(max(2, min(len(bounds) + 1, memory / 2 / (8 * parameters + 8))))
        self._memory = memory - 8 * slots * parameters
        self._reserve = 0.0  # bytes of that which other threads need
        self._row_bytes = 8 * row_length + 16  # with its links
        self.forest = Forest(
            np.empty((rows, row_length)),
            np.empty((rows, 2), dtype=np.int64),
            np.array([NONE, 0, 0, _NEVER, 0, 0, 0]),
            bounds,
            np.empty((slots, parameters)),
            np.zeros(slots, dtype=np.int64),
        )

    @property
    def live(self) -> int:
        return int(self.forest.counts[LIVE])

    @property
    def visits(self) -> int:
        return int(self.forest.counts[VISITS])

    @property
    def most_rows(self) -> float:
        return (self._memory - self._reserve) / self._row_bytes

    def plan_depth_first(self) -> None:
        """Let the search go on depth first once its share of the memory is in use."""
        self.forest.counts[CROWDED] = min(max(_BEST_FIRST * self.most_rows, 0), _NEVER)

    def go_depth_first(self) -> None:
        self.forest.counts[CROWDED] = 0

    def set_reserve(self, reserve: float, coming: float) -> bool:
        """Leave so many bytes to other threads. False, with no change, if `coming` more of nodes might not fit."""
        if self.live * self._row_bytes + 2 * coming > self._memory - reserve:
            return False
        self._reserve = reserve
        self.plan_depth_first()
        return True

    @property
    def is_crowded(self) -> bool:
        """Whether the search is going depth first."""
        return self.live >= self.forest.counts[CROWDED] or bool((self.forest.bounds["stack"] != NONE).any())

    def make_room(self, rows: int) -> bool:
        """For so many more nodes. False if that would pass the memory limit, or the machine refuses."""
        forest, needed = self.forest, self.live + rows
        if needed <= len(forest.rows):
            return True
        if needed > self.most_rows:
            return False
        # Rows take memory only once they are used. The last step is long, so that a table and its copy both fit.
        length, used = max(needed, 8 * len(forest.rows)), forest.counts[FRESH]
        length = length if 2 * length <= self.most_rows else int(self.most_rows)
        try:
            table, links = np.empty((length, forest.rows.shape[1])), np.empty((length, 2), dtype=np.int64)
        except MemoryError:
            return False
        table[:used], links[:used] = forest.rows[:used], forest.links[:used]
        self.forest = forest._replace(rows=table, links=links)
        return True

    def lower_bounds(self) -> Floats:
        """For each bound, the least lower bound of its nodes, open or set aside."""
        bounds, rows, links = self.forest.bounds, self.forest.rows, self.forest.links
        lower = bounds["settled"].tolist()
        for b, (heap, stack) in enumerate(zip(bounds["heap"].tolist(), bounds["stack"].tolist(), strict=True)):
            if heap != NONE:
                lower[b] = min(lower[b], -math.inf if heap == UNSTARTED else rows.item(heap, 0))
            if stack != NONE:
                lower[b] = min(lower[b], rows.item(links[stack, 1], 0))
        return np.array(lower)

    def open_bounds(self, tol: float) -> list[int]:
        """Those with a node that is worth splitting, the least visited first."""
        bounds, lower = self.forest.bounds, self.lower_bounds().tolist()
        stacked = (bounds["stack"] != NONE).tolist()
        order = np.argsort(bounds["visits"], kind="stable").tolist()
        return [b for b in order if stacked[b] or lower[b] < target(bounds, b, tol)]

    def drain(self, b: int, heap: str, below: float) -> Floats:
        """Remove a bound's least nodes from its "heap" or from those "kept"."""
        bounds, rows = self.forest.bounds, np.empty((self.live, self.forest.rows.shape[1]))
        bounds[heap][b], count = take_rows(self.forest, int(bounds[heap][b]), below, rows)
        return rows[:count]

    def take(self, tol: float, chosen: list[int], most: int) -> Batch:
        """Hand over the chosen bounds' next nodes that are worth splitting, up to so many for each."""
        bounds = self.forest.bounds
        sent = bounds.copy()
        for field in ("heap", "stack", "slot", "kept"):
            sent[field] = NONE
        rows, filled = np.empty((min(most * len(chosen), self.live), self.forest.rows.shape[1])), 0
        for b in chosen:
            if bounds["heap"][b] == UNSTARTED:
                sent["heap"][b], bounds["heap"][b] = UNSTARTED, NONE
            else:
                filled += take_open(self.forest, b, target(bounds, b, tol), rows[filled : filled + most])
        return Batch(sent, rows[:filled], self.forest.witnesses[:0])

    def take_all(self, tol: float) -> Batch:
        """Hand over everything. Nodes that are not worth splitting count as set aside."""
        batch = self.take(tol, list(range(len(self.forest.bounds))), self.live)
        slots = self.forest.bounds["slot"]
        used = np.unique(slots[slots >= 0])
        batch.bounds["settled"] = self.lower_bounds()
        batch.bounds["slot"] = np.where(slots >= 0, np.searchsorted(used, slots), NONE)
        return batch._replace(witnesses=self.forest.witnesses[used])

    def adopt(self, reached: Floats) -> None:
        """Take over the values of better witnesses that are kept elsewhere."""
        bounds = self.forest.bounds
        better = reached < bounds["best"]
        bounds["best"][better] = reached[better]
        bounds["slot"][better] = NONE
        self._count_users()

    def _count_users(self) -> None:
        forest, slots = self.forest, self.forest.bounds["slot"]
        forest.users[:] = np.bincount(slots[slots >= 0], minlength=len(forest.users))
        forest.counts[SLOT] = NONE if forest.users.all() else forest.users.argmin()

    def put(self, batch: Batch, visits: int = 0) -> bool:
        """Take in a batch. False if memory ran out; then its nodes are set aside, so their lower bounds stand."""
        forest, bounds, theirs = self.forest, self.forest.bounds, batch.bounds
        bounds["settled"] = np.minimum(bounds["settled"], theirs["settled"])
        for field in ("floor", "visits", "next_descent"):
            bounds[field] = np.maximum(bounds[field], theirs[field])
        bounds["heap"][theirs["heap"] == UNSTARTED] = UNSTARTED
        for slot, witness in enumerate(batch.witnesses):
            better, free = (theirs["slot"] == slot) & (theirs["best"] < bounds["best"]), forest.counts[SLOT]
            if better.any() and free != NONE:
                forest.witnesses[free] = witness
                bounds["best"][better], bounds["blur"][better] = theirs["best"][better], theirs["blur"][better]
                bounds["slot"][better] = free
                self._count_users()
        forest.counts[VISITS] += visits
        if self.make_room(len(batch.rows)):
            put_rows(self.forest, batch.rows)
            return bool(forest.counts[SLOT] != NONE)
        bounds["settled"] = np.minimum(bounds["settled"], least_of(batch))
        return False


def least_of(batch: Batch) -> Floats:
    """For each bound, the least lower bound of the batch's nodes."""
    least = np.where(batch.bounds["heap"] == UNSTARTED, -math.inf, math.inf)
    np.minimum.at(least, batch.rows[:, 1].astype(np.int64), batch.rows[:, 0])
    return least
