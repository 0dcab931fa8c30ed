"""The search for one least value, best first."""

import heapq
import math

import numpy as np

from gauss.common.budget import Budget
from gauss.exact.family import Floats
from pps.strategies.matrix.descent import approx_minimum
from pps.strategies.matrix.objective import Examined, Objective

Node = tuple[float, bytes]  # a lower bound, and the two ends of a box of positions

_NARROWED = 0.6  # a node that keeps less than this share of its scores is examined again before it is split
_NARROWEST = 2.0**-50  # a range of positions that is not worth splitting
_FLOOR = 8  # widths of a witness's enclosure that count as rounding


class Tree:
    """In the objective's units: the least value is at least `lower`, and is at most `reached`, at `point`."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.open: list[Node] = [(-math.inf, objective.space.whole().tobytes())]
        self.closed = math.inf  # the least bound of the nodes that were set aside
        self.point: Floats | None = None
        self.reached = math.inf
        self.floor = 0.0
        self.nodes = 0
        self._to_beat = math.inf  # an approximate value, below which a point is worth a descent

    @property
    def lower(self) -> float:
        return min(self.open[0][0] if self.open else math.inf, self.closed, self.reached)

    def branch(self, nodes: list[Node]) -> "Tree":
        """A tree of these nodes, with the same witness."""
        tree = Tree(self.objective)
        tree.open = sorted(nodes)
        tree.take_witness(self)
        return tree

    def graft(self, branch: "Tree") -> None:
        """Take back a branch."""
        for node in branch.open:
            heapq.heappush(self.open, node)
        self.closed = min(self.closed, branch.closed)
        self.nodes += branch.nodes
        self.take_witness(branch)

    def take_witness(self, other: "Tree") -> None:
        if other.reached < self.reached:
            self.point, self.reached, self.floor = other.point, other.reached, other.floor
            self._to_beat = other._to_beat

    @np.errstate(all="ignore")
    def descend(self, start: Floats) -> None:
        """Try for a better witness."""
        point = approx_minimum(self.objective, start)
        value = float(self.objective.approx_values(point[None])[0])
        if self.point is not None and not value < self._to_beat:
            return
        lo, hi = self.objective.at_witness(point)
        if hi < self.reached and lo > -math.inf:
            self.point, self.reached, self.floor = point, hi, _FLOOR * (hi - lo)
        self._to_beat = value - self.floor / (4 * _FLOOR)

    def grow(self, enough: float, turn: Budget) -> "Tree":
        """Take a step, and more until the turn is over, or every node has a bound that is `enough`."""
        self.step(enough)
        while self.open and self.open[0][0] < min(enough, self.reached) and not turn.late():
            self.step(enough)
        return self

    @np.errstate(all="ignore")
    def step(self, enough: float) -> None:
        """Examine the nodes of the least bounds."""
        batch = [heapq.heappop(self.open)]
        while self.open and len(batch) < self.objective.batch and self.open[0][0] < enough:
            batch.append(heapq.heappop(self.open))
        known = np.array([lower for lower, _ in batch])
        boxes = np.frombuffer(b"".join(box for _, box in batch)).reshape(len(batch), 2, self.objective.space.count)
        level = self.reached
        try:
            found = self.objective.examine(boxes[:, 0], boxes[:, 1], known, level, self.point)
        except BaseException:
            self.closed = min(self.closed, batch[0][0])
            raise
        self.nodes += len(batch)
        # What the narrowing has dropped is above the level, and so above `reached`.
        lower = np.fmax(found.lower, known)
        alive = (lower < level) & (found.lo <= found.hi).all(axis=1)
        if alive.any():
            found = Examined(*(part[alive] for part in found._replace(lower=lower)))
            self._split(found, boxes[alive, 1] - boxes[alive, 0])
            values = np.nan_to_num(self.objective.approx_values(found.guesses), nan=np.inf)
            if values.min() < self._to_beat:
                self.descend(found.guesses[values.argmin()])

    def _overflows(self, found: Examined) -> bool:
        """Whether a node without a bound has a point where a tie passes the floats. No split can then give one."""
        points = found.guesses[found.lower == -math.inf]
        return bool(len(points)) and not np.isfinite(self.objective.space.approx_atoms(points)).all()

    def _split(self, found: Examined, old_widths: Floats) -> None:
        lo, hi = found.lo, found.hi
        if not lo.size or self._overflows(found):
            self.closed = min(self.closed, float(found.lower.min()))
            return
        old_scores = np.where(np.isfinite(found.scores), found.scores + 1e-200 * old_widths, 1e30 * old_widths)
        old_scores = np.where(old_widths > _NARROWEST, old_scores, 0.0)
        scores = np.where(hi - lo > _NARROWEST, old_scores * (hi - lo) / old_widths, 0.0)
        again = scores.sum(axis=1) < _NARROWED * old_scores.sum(axis=1)
        parted = ~again & scores.any(axis=1)
        self.closed = min(self.closed, float(found.lower[~again & ~parted].min(initial=math.inf)))
        boxes = np.stack([lo, hi], axis=1)
        left, right, k = boxes[parted], boxes[parted], scores[parted].argmax(axis=1)
        rows, ends = np.arange(len(k)), self.objective.two_ends[k]
        middle = left[rows, :, k].mean(axis=1)
        left[rows, 1, k] = np.where(ends, left[rows, 0, k], middle)
        right[rows, 0, k] = np.where(ends, right[rows, 1, k], middle)
        for children, chosen in ((boxes[again], again), (left, parted), (right, parted)):
            for lower, box in zip(found.lower[chosen].tolist(), children, strict=True):
                heapq.heappush(self.open, (lower, box.tobytes()))
