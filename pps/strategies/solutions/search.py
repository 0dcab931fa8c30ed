"""Branch and bound in the space of the unknowns: one best-first search for each bound, taking turns."""

import math
from collections.abc import Sequence

import numpy as np

from gauss.common.budget import Budget
from gauss.exact.family import Floats
from pps.run.ledger import Ledger
from pps.strategies.solutions.equations import Solution
from pps.strategies.solutions.kernels.queue import (
    BOX,
    DEPTH,
    IDLE,
    LOWER,
    pop_below,
    push_all,
    push_halves,
    visit_plain,
)
from pps.strategies.solutions.space import Space

_MOST_VISITS = 64  # between two looks for a witness
_MOST_WORK = 2**22  # operations, roughly, between two looks at the clock
_MOST_IDLE = 6  # splits in a row for which the relaxation gave no reason
_FLOOR = 8  # times the rounding noise at a witness


class Queue:
    """The nodes of the search for the least value of sign * z[k], among so many variables."""

    def __init__(self, k: int, sign: float, size: int) -> None:
        self.k = k
        self.sign = sign
        self.table = np.empty((1, BOX + 2 * size))
        self.count = 0
        self.stuck = math.inf  # the least lower bound of the nodes that were given up
        self.away: list[float] = []  # the same for each set of nodes that is searched elsewhere
        self.visits = 0  # that did not drop their node
        self.due = 0  # the visit at which to look for a better witness

    @property
    def top(self) -> float:
        return self.table.item(0, LOWER) if self.count else math.inf

    def make_room(self, more: int) -> None:
        if self.count + more > len(self.table):
            table = np.empty((2 * self.count + more, self.table.shape[1]))
            table[: self.count] = self.table[: self.count]
            self.table = table

    def put(self, nodes: Floats) -> None:
        self.make_room(len(nodes))
        self.count = push_all(self.table, self.count, np.array(nodes))  # a copy, as one from afar may be read-only

    def take(self, most: int, target: float) -> Floats:
        """The best nodes below the target, in order."""
        nodes, before = np.empty((most, self.table.shape[1])), self.count
        self.count = pop_below(self.table, before, nodes, target)
        return nodes[: before - self.count]


class Search:
    """Bounds the variables at these places. Without `sharp`, boxes are estimated and split as in the paper.

    It prunes by a ledger of its own, `known`: that also has solutions and floors which the run's may not take.
    """

    def __init__(self, space: Space, places: Sequence[int], known: Ledger, sharp: bool) -> None:
        size = space.equations.size
        self.space = space
        self.known = known
        self.sharp = sharp
        self.queues = [Queue(k, sign, size) for k in places for sign in (1.0, -1.0)]
        self.found: dict[int, Solution] = {}  # for the bounds whose best solution is this search's
        self.nodes = 0
        self._next = 0  # the bound whose turn it is
        self._node = np.zeros(BOX + 2 * size)
        self._box = self._node[BOX:].reshape(2, size)
        work = size * (size**2 + len(space.program.terms))
        self._stride = 1 if space.equations.derived else min(max(_MOST_WORK // work, 1), 2 * _MOST_VISITS)

    def plant(self) -> None:
        """Give each bound the whole space as its first node."""
        self._box[:] = self.space.whole
        for queue in self.queues:
            self._node[LOWER] = min(queue.sign * self._box[:, queue.k])
            queue.put(self._node[None])

    def lower(self, b: int) -> float:
        """At or below the minimum: a solution that is in no node is no better than the best one known."""
        queue = self.queues[b]
        return min(queue.top, queue.stuck, self.known.reached[b], *queue.away)

    def target(self, b: int) -> float:
        """A node whose lower bound is here or above does not keep bound b open."""
        reached, allowance = self.known.reached[b], self.known.allowance(b)
        target = reached - allowance
        return math.nextafter(target, math.inf) if reached - target > allowance else target

    def is_open(self, b: int) -> bool:
        return self.queues[b].top < self.target(b)

    @property
    def nbytes(self) -> int:
        """With room for the tables to grow."""
        return self.space.nbytes + 2 * sum(queue.table.nbytes for queue in self.queues)

    def run(self, bounds: Sequence[int], turn: Budget, memory: float) -> None:
        """Take a step, and more until the turn is over, the memory is used, or none of these bounds is open."""
        while bounds := [b for b in bounds if self.is_open(b)]:
            for b in sorted(bounds, key=lambda b: b < self._next):
                self._advance(b)
                self._next = b + 1
                if not self.shrink(b) or turn.late():
                    return
            if self.nbytes > memory:
                return

    def shrink(self, b: int) -> bool:
        """Narrow the space by what is proved of bound b. False if nothing is left of it."""
        queue, whole = self.queues[b], self.space.whole
        place = b % 2, queue.k
        whole[place] = queue.sign * max(queue.sign * whole.item(place), self.lower(b))
        return whole.item(0, queue.k) <= whole.item(1, queue.k)

    def offer(self, b: int, value: float, solution: Solution) -> None:
        if value < self.known.reached[b]:
            self.known.reached[b] = value
            self.found[b] = solution

    def _advance(self, b: int) -> None:
        space, queue = self.space, self.queues[b]
        queue.make_room(max(queue.due - queue.visits, 1))  # each survivor adds at most one node
        if derived := space.equations.derived:  # these need Python at each node
            space.derive(queue.table[0, BOX:].reshape(2, -1))
        objective = queue.k, queue.sign, self.known.reached[b], self.target(b)
        visits = queue.visits, 0 if derived else queue.due, self._stride
        queue.count, examined, queue.visits, j, lower = visit_plain(
            space.program, queue.table, queue.count, self._node, self._box, space.whole, objective, visits, self.sharp
        )
        self.nodes += examined
        if lower < math.inf:
            if queue.visits >= queue.due or (j < 0 and space.equations.smooth):
                queue.due = queue.visits + 1 + min(queue.visits // 8, _MOST_VISITS)
                self._improve(b)
            self._finish(b, lower, j)

    def _improve(self, b: int) -> None:
        known, queue = self.known, self.queues[b]
        below = known.reached[b] - known.allowance(b) / 8
        solution, value, noise = self.space.solution(self._box, queue.k, queue.sign, below)
        if solution:
            lo, hi = solution.box.tolist()
            for c, other in enumerate(self.queues):
                self.offer(c, hi[other.k] if other.sign > 0 else -lo[other.k], solution)
        if abs(value - known.reached[b]) <= _FLOOR * noise:
            known.floor[b] = _FLOOR * noise

    def _finish(self, b: int, lower: float, j: int) -> None:
        """Keep, split or drop the node in hand, for which `examine` has found this lower bound and variable."""
        space, queue, node, box = self.space, self.queues[b], self._node, self._box
        before, best = node.item(LOWER), self.known.reached[b]
        node[LOWER] = lower = max(lower, before)
        if lower >= self.target(b):
            queue.put(node[None])
            return
        j = space.choose(box, j, int(node[DEPTH]))
        if j < 0:
            if not node[IDLE] and space.is_void(box):
                return
            # A box that was far too wide has blurred the bound: a second look at what is left of it is sharper.
            if abs(before) > 4 * abs(lower) > 0 or 4 * (best - lower) < best - before:
                queue.put(node[None])
                return
            j = space.widest(box)
            node[IDLE] += 1
        if j < 0 or node[IDLE] > _MOST_IDLE:
            queue.stuck = min(queue.stuck, lower)
        else:
            queue.count = push_halves(space.program, queue.table, queue.count, node, j, self.sharp)
