"""Parts of a search for other workers: some nodes and the best values so far go out, and what is left comes back."""

import copy
import math
from collections.abc import Sequence
from typing import NamedTuple

from affine.floats import require_ieee
from gauss.common.budget import Budget
from gauss.exact.family import Floats
from pps.run.ledger import Ledger
from pps.run.strategy import Vacancy
from pps.strategies.solutions.equations import Solution
from pps.strategies.solutions.kernels.queue import LOWER
from pps.strategies.solutions.search import Search

_MOST_BYTES = 2**22  # of the nodes that one task gets


class Outcome(NamedTuple):
    left: dict[int, tuple[Floats, float, int]]  # for each bound: its nodes, its `stuck`, and the visits made
    known: Ledger
    found: dict[int, Solution]
    nodes: int


class Part:
    """A task, with nodes that it takes out of these open bounds. `limit` is the run's, for exact arithmetic."""

    def __init__(self, search: Search, bounds: Sequence[int], vacancy: Vacancy, limit: Budget) -> None:
        # Whole bounds while there are enough of them; else each worker gets a share of every bound.
        whole = len(bounds) >= 2 * vacancy.workers
        chosen = sorted(bounds, key=lambda b: search.queues[b].visits)
        chosen = chosen[: math.ceil(len(bounds) / vacancy.workers)] if whole else chosen
        self._nodes: dict[int, Floats] = {}
        for b in chosen:
            queue = search.queues[b]
            share = math.ceil(queue.count / (1 if whole else vacancy.workers))
            most = max(_MOST_BYTES // queue.table.strides[0] // len(chosen), 1)
            self._nodes[b] = queue.take(min(share, most), search.target(b))
            queue.away.append(self._nodes[b].item(0, LOWER))
        # A short task comes back soon, with more nodes to share.
        short = vacancy.idle > 1 and not any(map(search.is_open, bounds))
        self._seconds = vacancy.seconds / (8 if short else 1)
        self._memory = vacancy.memory + search.space.nbytes + 4 * _MOST_BYTES
        self._limit = limit if vacancy.here else limit.left  # another process has another clock
        self._space = search.space.twin()
        self._known = copy.deepcopy(search.known)
        self._places = [queue.k for queue in search.queues[::2]]
        self._visits = [queue.visits for queue in search.queues]
        self._sharp = search.sharp

    def __call__(self) -> Outcome:
        require_ieee()
        turn = Budget(self._seconds)
        search = Search(self._space.twin(), self._places, copy.deepcopy(self._known), self._sharp)
        for b, nodes in self._nodes.items():
            queue = search.queues[b]
            queue.put(nodes)
            queue.away.append(-math.inf)  # these nodes alone prove nothing of the whole space
            queue.visits = self._visits[b]
        with self._limit.share() if isinstance(self._limit, Budget) else Budget(self._limit):
            search.run(list(self._nodes), turn, self._memory)
        queues = {b: search.queues[b] for b in self._nodes}
        left = {b: (q.table[: q.count], q.stuck, q.visits - self._visits[b]) for b, q in queues.items()}
        return Outcome(left, search.known, search.found, search.nodes)

    def give_back(self, search: Search, outcome: Outcome | None) -> None:
        """Return what is left of the nodes to the search that they came from. Without an outcome, that is all."""
        for b, sent in self._nodes.items():
            queue = search.queues[b]
            nodes, stuck, visits = outcome.left[b] if outcome else (sent, math.inf, 0)
            queue.put(nodes)
            queue.away.remove(sent.item(0, LOWER))
            queue.stuck = min(queue.stuck, stuck)
            queue.visits += visits
        if outcome:
            search.nodes += outcome.nodes
            for b, solution in outcome.found.items():
                search.offer(b, outcome.known.reached[b], solution)
            for b in self._nodes:
                if outcome.known.floor[b] != self._known.floor[b]:
                    search.known.floor[b] = outcome.known.floor[b]
