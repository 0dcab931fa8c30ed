"""Deals a search's nodes out to workers, as tasks of an executor.

A task owns nothing: it gets some nodes and the best values so far, searches for a while, and returns the nodes that
are left, with its witnesses. Until it does, the lower bounds of the nodes that it got stand.
A lost task is dealt again.
"""

import math
import threading
import uuid
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

import numpy as np

from affine.floats import require_ieee
from affine.kernels.watch import now
from gauss.family import Floats
from pps.search.blas import one_blas_thread
from pps.search.forest import Batch, Store, least_of
from pps.search.kernels.loop import DONE, NO_ROWS, PAUSED
from pps.search.kernels.state import VISITS
from pps.search.worker import Plan, Worker

_MOST_BYTES = 2**22  # of the nodes that one task gets
_MOST_LOSSES = 8  # in a row
_local = threading.local()


def run_task(token: str, plan: Plan, batch: Batch, seconds: float, memory: float) -> tuple[Batch, int]:
    """Returns what is left of the batch, and the number of visits."""
    require_ieee()
    start = now()
    with one_blas_thread(plan.prepared):
        if getattr(_local, "token", None) != token:
            _local.worker, _local.token = Worker(plan), token
        bounds = batch.bounds.copy()
        store = _local.worker.new_store(bounds, memory + batch.rows.nbytes * 2)
        store.put(batch)
        _local.worker.run(store, start + seconds)
    return store.take_all(plan.tol), store.visits


class Team:
    def __init__(self, plan: Plan, store: Store, executor: Any, size: int, longest: float, memory: float) -> None:
        """Keeps up to `size` tasks going, each for at most `longest` seconds and in so many bytes."""
        self._plan, self._store, self._executor = plan, store, executor
        self._size, self._longest, self._memory = size, longest, memory
        self._token, self._losses = uuid.uuid4().hex, 0
        self._out: dict[Future[tuple[Batch, int]], Batch] = {}

    def lower_bounds(self) -> Floats:
        """Of the nodes that are with the workers."""
        return np.min([np.full(len(self._store.forest.bounds), math.inf), *map(least_of, self._out.values())], axis=0)

    def _deal(self, deadline: float) -> None:
        store = self._store
        while len(self._out) < self._size and (waiting := store.open_bounds(self._plan.tol)):
            idle = self._size - len(self._out)
            # Whole bounds while there are enough of them; else each idle worker gets a share of every bound.
            whole = len(waiting) >= 2 * self._size
            chosen = waiting[: math.ceil(len(waiting) / (idle + 1))] if whole else waiting
            share = math.ceil(store.live / len(waiting) / (1 if whole else self._size))
            most = _MOST_BYTES // store.forest.rows.strides[0] // len(chosen)
            batch = store.take(self._plan.tol, chosen, max(1, min(share, most)))
            # A short task comes back soon, with more nodes to share.
            short = len(self._out) + 1 < self._size and not store.open_bounds(self._plan.tol)
            seconds = min(self._longest / (8 if short else 1), deadline - now())
            try:
                self._out[self._executor.submit(run_task, self._token, self._plan, batch, seconds, self._memory)] = (
                    batch
                )
            except BaseException:
                store.put(batch)
                raise

    def run(self, until: float, deadline: float) -> int:
        """Like Worker.run. No task runs on past the deadline by more than one visit."""
        while True:
            self._deal(deadline)
            if not self._out:
                return DONE
            if not self._collect(max(until - now(), 0.001)):
                return NO_ROWS
            if now() >= until:
                return PAUSED

    def _collect(self, timeout: float) -> bool:
        within = True
        for future in wait(self._out, timeout, FIRST_COMPLETED).done:
            try:
                (batch, visits), self._losses = future.result(), 0
            except Exception:
                batch, visits, self._losses = self._out[future], 0, self._losses + 1
                if self._losses > _MOST_LOSSES:
                    raise
            within &= self._store.put(batch)
            self._store.forest.counts[VISITS] += visits
            del self._out[future]
        return within

    def finish(self, grace: float) -> None:
        """Wait so long for the tasks that are out. The nodes of those that stay out keep their lower bounds."""
        until = now() + grace
        while self._out and now() < until:
            self._collect(max(until - now(), 0.001))
        for future in self._out:
            future.cancel()
