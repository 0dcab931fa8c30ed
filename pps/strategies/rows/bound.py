"""The best-first search for one extreme."""

import copy
import heapq
import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from gauss.common.budget import Budget
from gauss.exact.family import Floats
from pps.strategies.rows import cells as grid
from pps.strategies.rows.narrowing import Ball, shaved, tightened, upper_bound
from pps.strategies.rows.patch import Patch
from pps.strategies.rows.rounding import gamma, up
from pps.strategies.rows.witness import climb, witness_at

_MOST_AXES = 9  # unknowns, past which a cell has too many corners
_FEW_ROWS = 12  # that still vary, up to which a narrowed patch is split rather than covered with cells
# Shares of the ball that a round of narrowing must get below to be followed by another. A slow round often frees the
# next ones, and with many rows it is cheap beside what comes after.
_PROGRESS, _SLOW_PROGRESS = 0.85, 0.99
_STEP = 16_000_000  # corners times rows that one step may treat: about 0.15 s


class Node(NamedTuple):
    """A greatest point may lie in the patch, with its pair in the ball and its y in one of the cells."""

    patch: Patch
    ball: Ball
    split: bool = False  # whether there are other nodes
    cells: grid.Cells | None = None


class Bound:
    """Closes in on the greatest e . x, where the ball holds the pairs of the whole patch and `least` is as for them."""

    def __init__(self, patch: Patch, ball: Ball, least: float) -> None:
        self._least, self._e, self._size = least, ball.rhs[0], ball.radius.sum(axis=1)
        self._heap: list[tuple[float, int, Node]] = []
        self._sharers: Counter[Patch] = Counter()
        self._corners: grid.Known = {}  # of the cells of the one patch that has not been split
        self._order = 0  # of the next node, to break ties
        self._settled = -math.inf  # at or above the values of the nodes that were dropped
        self._rival = -math.inf
        self._slack = 0.0
        self.nodes = 1
        self.nbytes = 0
        self.steps = 0
        self.seconds = 0.0
        self.witness = witness_at(patch, patch.middle, ball, least)
        x, radius = ball.centre[1, :-1], ball.radius[1, :-1]
        reach = up(np.abs(self._e) @ (radius + gamma(len(x)) * np.abs(x)), len(x))
        self._put(float(self._e @ x + reach), Node(patch, ball))

    @property
    def lower(self) -> float:
        """At or below the value at the witness."""
        return math.nextafter(self.witness.value - self.witness.error, -math.inf)

    @property
    def upper(self) -> float:
        """At or above every value."""
        own = math.nextafter(self.witness.value + self.witness.error, math.inf)
        return max(own, self._settled, -self._heap[0][0] if self._heap else -math.inf)

    @property
    def floor(self) -> float:
        """A gap that counts as rounding."""
        return 8 * self.witness.error

    def is_open(self, tol: float, rival: float, opposite: float) -> bool:
        """Whether a step could bring the gap nearer to the tolerance.

        Witnesses found elsewhere have about e . x = rival and -e . x = opposite. They only say where to stop: a node
        that is dropped keeps its share in `upper`.
        """
        level = max(self.lower + self.floor, rival)
        return bool(self._heap) and -self._heap[0][0] > level + self._allowed(tol, rival, opposite)

    def _allowed(self, tol: float, rival: float, opposite: float) -> float:
        return tol * max(max(self.lower, rival) + opposite, 0.0)

    def advanced(self, tol: float, rival: float, opposite: float, budget: Budget) -> "Bound":
        """This search after a step, and more while it is open and the budget lasts. This one stays as it is."""
        new = copy.copy(self)
        new._heap = self._heap.copy()
        new._sharers = self._sharers.copy()
        new._corners = self._corners.copy()
        new._rival = rival
        with np.errstate(all="ignore"):
            while new.steps == self.steps or (new.is_open(tol, rival, opposite) and not budget.late()):
                new.step(new._allowed(tol, rival, opposite))
        new.seconds += budget.elapsed
        if not new.is_open(tol, rival, opposite):
            new._corners = {}
        return new

    def step(self, slack: float) -> None:
        self._slack = slack
        self.steps += 1
        key, _, node = heapq.heappop(self._heap)
        self._count(node, -1)
        if node.cells is None:
            self._narrow(-key, node)
        else:
            self._refine(-key, node, node.cells)

    @property
    def _level(self) -> float:
        """Up to which a value counts as reached."""
        return max(self.lower + self.floor, self._rival)

    @property
    def _goal(self) -> float:
        return self._level + 0.99 * self._slack

    @property
    def _aim(self) -> float:
        """For the corners of cells. It leaves room below the goal for the bulge between them."""
        return self._level + 0.3 * self._slack

    def _put(self, upper: float, node: Node) -> None:
        if upper <= self._goal:
            self._settled = max(self._settled, upper)
        else:
            heapq.heappush(self._heap, (-upper, self._order, node))
            self._order += 1
            self._count(node, 1)

    def _count(self, node: Node, change: int) -> None:
        """The memory of a node that joins the heap or leaves it. A patch counts once, however many nodes share it."""
        before = self._sharers.pop(node.patch, 0)
        if before + change:
            self._sharers[node.patch] = before + change
        if not before or not before + change:
            self.nbytes += change * node.patch.nbytes
        self.nbytes += change * (node.cells.nbytes if node.cells else 0)

    def _try(self, node: Node, offsets: Floats, steps: int) -> None:
        found = climb(node.patch, offsets, node.ball, self._least, self._slack / 16, steps)
        if found.value - found.error > self.witness.value - self.witness.error:
            self.witness = found

    def _narrow(self, upper: float, node: Node) -> None:
        self.nodes += 1
        patch = shaved(node.patch, node.ball, node.split)
        ball = tightened(patch, node.ball) if patch else None
        if patch is None or ball is None:
            return
        bound, offsets = upper_bound(patch, ball)
        progress = _PROGRESS if node.split or len(patch.index) <= _FEW_ROWS else _SLOW_PROGRESS
        stalled = (ball.radius.sum(axis=1) > progress * node.ball.radius.sum(axis=1)).all()
        upper, node = min(upper, bound), node._replace(patch=patch, ball=ball)
        if upper > self._goal:
            self._try(node, offsets, 8 if stalled else 0)
        if not stalled or upper <= self._goal:
            self._put(upper, node)
        elif self._suits_cells(node):
            self._put_cells(upper, node._replace(cells=grid.first_cell(patch, ball, self.witness.pair, self._aim)))
        else:
            slopes = np.abs(ball.centre @ patch.slope) + ball.radius @ np.abs(patch.slope)
            sizes = np.abs(ball.centre @ patch.z) + ball.radius @ patch.magnitude
            scores = (slopes * sizes[::-1]).sum(axis=1) + slopes.prod(axis=1) * patch.radius
            for half in self._halves(upper, patch, scores * patch.radius):
                self._put(upper, Node(half, ball, True))

    def _suits_cells(self, node: Node) -> bool:
        n, rows = len(self._e), len(node.patch.index)
        nearly_settled = rows <= _FEW_ROWS and (node.ball.radius.sum(axis=1) < 0.02 * self._size).all()
        return n <= _MOST_AXES and 2**n * rows <= _STEP and not node.split and not nearly_settled

    def _halves(self, upper: float, patch: Patch, scores: Floats) -> tuple[Patch, ...]:
        """The patch cut across the parameter of the highest score. If none can be cut, its bound stands."""
        scores = np.where((patch.lo < patch.middle) & (patch.middle < patch.hi), scores, -1.0)
        if not scores.max(initial=-1.0) >= 0:
            self._settled = max(self._settled, upper)
            return ()
        return patch.halves(*divmod(int(scores.argmax()), scores.shape[1]))

    def _put_cells(self, upper: float, node: Node) -> None:
        """Drop the cells that are low enough. The others go back, in two parts if one step could not take them."""
        cells = node.cells
        assert cells is not None
        self.nodes += len(cells.corners)
        bounds = np.minimum(grid.upper_bounds(cells, grid.bulges(cells, node.patch)), upper)
        low = bounds <= self._goal
        self._settled, kept = max(self._settled, bounds[low].max(initial=-math.inf)), np.flatnonzero(~low)
        large = len(cells.ys) * (len(node.patch.index) + 160) > _STEP and len(kept) > 1
        kept = kept[np.argsort(bounds[kept])]  # the lower part may then wait
        for part in np.array_split(kept, 1 + large) if len(kept) else ():
            self._put(float(bounds[part].max()), node._replace(cells=cells.only(part)))

    def _refine(self, upper: float, node: Node, cells: grid.Cells) -> None:
        patch, top, bulge = node.patch, int(cells.values.argmax()), grid.bulges(cells, node.patch).max(axis=0)
        if cells.values[top] > self._aim:
            self._try(node, grid.best_point(patch, self._e, cells.pair(top)), 4)
        excess = cells.values[top] - self._level
        if excess < max(2 * bulge.sum(), 0.9 * self._slack) and bulge.sum() > self.floor / 8:
            halved = grid.halved(
                cells, bulge.argmax(), patch, self._e, self._aim, None if node.split else self._corners
            )
            self._put_cells(upper, node._replace(cells=halved))
            return
        for half in self._halves(upper, patch, grid.wavering(cells, top, patch, self._e)):
            self._put_cells(upper, Node(half, node.ball, True, grid.revalued(cells, half, self._e, self._aim)))
