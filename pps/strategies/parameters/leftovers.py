"""The nodes that a search could not discard."""

import math

import numpy as np

from gauss.common.budget import Budget
from gauss.exact.family import Floats
from pps.strategies.parameters.forest import Store
from pps.strategies.parameters.kernels.state import UNSTARTED
from pps.strategies.parameters.kernels.transfer import put_rows
from pps.strategies.parameters.worker import Worker

_FEW_OPEN = 4  # parameters of rank one that a node may leave free
_MOST_NODES = 1024


def leftovers(worker: Worker, store: Store, b: int, budget: Budget) -> tuple[Floats, Floats]:
    """The corners of bound b's nodes, one of which holds the minimiser. They leave the store.

    A sharp enclosure closes a node whose parameters are nearly all still free. Within the budget, such nodes are split
    at their ends and searched again; if that makes very many, or rules nothing out, the first nodes stand.
    """
    bounds, count = store.forest.bounds, len(worker.root.lo)
    lo, hi = slice(2, 2 + count), slice(2 + count, 2 + 2 * count)

    def drain() -> Floats:
        above = math.nextafter(bounds["best"][b], math.inf)
        return np.concatenate([store.drain(b, heap, above) for heap in ("kept", "heap")])

    def free_count(rows: Floats) -> int:
        return int((rows[:, lo] < rows[:, hi]).sum())

    first = rows = worker.root.row[None] if bounds["heap"][b] == UNSTARTED else drain()
    flat = True
    while len(rows) <= _MOST_NODES and not budget.late():
        free = (rows[:, lo] < rows[:, hi]) & worker.plan.prepared.parameters["two_ends"].astype(bool)
        wide = free.sum(axis=1) > _FEW_OPEN
        if not wide.any() and not flat:
            return rows[:, lo], rows[:, hi]
        if not wide.any() or not store.make_room(2 * len(rows)):
            break
        left, right, node, k = rows[wide], rows[wide], np.arange(wide.sum()), free[wide].argmax(axis=1)
        left[:, hi][node, k], right[:, lo][node, k] = left[:, lo][node, k], right[:, hi][node, k]
        children = np.concatenate([left, right])
        children[:, 0], bounds["settled"][b] = -math.inf, math.inf
        put_rows(store.forest, children)
        worker.run(store, budget)
        found = drain()
        flat = flat and len(found) == len(children) and free_count(found) == free_count(children)
        rows = np.concatenate([rows[~wide], found])
    return first[:, lo], first[:, hi]
