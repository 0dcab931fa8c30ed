"""Parts of a search for other workers: some nodes and the best values so far go out, and what is left comes back."""

import functools
import math
import threading

from affine.floats import require_ieee
from gauss.common.budget import Budget
from pps.run.blas import one_blas_thread
from pps.run.strategy import Task, Vacancy
from pps.strategies.parameters.forest import Batch, Store
from pps.strategies.parameters.kernels.state import NONE
from pps.strategies.parameters.worker import Plan, Worker

_MOST_BYTES = 2**22  # of the nodes that one task gets
_DEEP_NODES = 8  # that it gets where the search goes depth first, from a bound that has begun a subtree if any has
_local = threading.local()


def _most_sent(vacancy: Vacancy) -> int:
    return int(min(_MOST_BYTES, vacancy.memory / 2))


def most_returned(vacancy: Vacancy) -> float:
    """The bytes of nodes that one task may bring back: as many as its own store holds."""
    return vacancy.memory + 2 * _most_sent(vacancy)


def new_task(plan: Plan, store: Store, vacancy: Vacancy) -> tuple[Task, Batch] | None:
    """A task, and the nodes that it has taken out of the store. None if no node is worth splitting."""
    waiting = store.open_bounds(plan.tol)
    if not waiting:
        return None
    # Whole bounds while there are enough of them; else each idle worker gets a share of every bound.
    whole = len(waiting) >= 2 * vacancy.workers
    chosen = waiting[: math.ceil(len(waiting) / (vacancy.idle + 1))] if whole else waiting
    share = math.ceil(store.live / len(waiting) / (1 if whole else vacancy.workers))
    most = _most_sent(vacancy) // store.forest.rows.strides[0] // len(chosen)
    deep = store.is_crowded
    if deep:
        stacks = store.forest.bounds["stack"]
        chosen, most = [max(waiting, key=lambda b: stacks[b] != NONE)], min(most, _DEEP_NODES)
    batch = store.take(plan.tol, chosen, max(1, min(share, most)))
    # A short task comes back soon, with more nodes to share.
    short = vacancy.idle > 1 and not store.open_bounds(plan.tol)
    seconds = vacancy.seconds / (8 if short else 1)
    return functools.partial(_search, plan, batch, seconds, vacancy.memory, deep), batch


def _search(plan: Plan, batch: Batch, seconds: float, memory: float, deep: bool) -> tuple[Batch, int]:
    """Returns what is left of the batch, and the number of visits."""
    require_ieee()
    budget = Budget(seconds)
    with one_blas_thread(len(plan.prepared.scaled.unknown_shifts)):
        if getattr(_local, "token", None) != plan.token:
            _local.worker = Worker(plan)
            _local.token = plan.token
        store = _local.worker.new_store(batch.bounds.copy(), memory + batch.rows.nbytes * 2)
        if deep:
            store.go_depth_first()
        store.put(batch)
        _local.worker.run(store, budget)
    return store.take_all(plan.tol), store.visits
