"""Deals a search's nodes out to workers, as tasks of an executor.

A task owns nothing: it gets some nodes and the best values so far, searches for a while, and returns the nodes that
are left, with its witnesses. Until it does, the lower bounds of the nodes that it got stand.
A task that is lost or late is dealt again. While the executor does no work, this thread does it.
"""

import math
import threading
import uuid
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from typing import Any, NamedTuple

import numpy as np

from affine.clock import now
from affine.floats import require_ieee
from gauss.common.messages import warn
from gauss.exact.family import Floats
from pps.options import Settings
from pps.strategies.parameters.blas import one_blas_thread
from pps.strategies.parameters.forest import Batch, Store, least_of
from pps.strategies.parameters.kernels.loop import DONE, NO_ROWS, PAUSED
from pps.strategies.parameters.kernels.state import VISITS
from pps.strategies.parameters.worker import Plan, Worker

_MOST_BYTES = 2**22  # of the nodes that one task gets
_MOST_LOSSES = 8  # in a row
_REMOTE_TASK = 0.5  # seconds
_PATIENCE = 3.0  # seconds before a remote task is late, at first. A late task wastes its work, a hung one our time.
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


class _Task(NamedTuple):
    batch: Batch
    dealt: float  # the time
    patience: float  # seconds until it is late


class Team:
    def __init__(
        self, worker: Worker, store: Store, executor: Any, size: int, longest: float, memory: float, patience: float
    ) -> None:
        """Keeps up to `size` tasks going, each for at most `longest` seconds and in so many bytes.

        A task that is not back after `patience` seconds is late. `worker` is this thread's.
        """
        self._worker = worker
        self._plan, self._store, self._executor = worker.plan, store, executor
        self._size, self._longest, self._memory = size, longest, memory
        self._patience = patience
        self._token, self._losses = uuid.uuid4().hex, 0
        self._out: dict[Future[tuple[Batch, int]], _Task] = {}
        self._late: set[Future[tuple[Batch, int]]] = set()  # their nodes are back in the store; their workers are busy
        self._answered = False
        self._failure: BaseException | None = None  # after which nothing is dealt

    def lower_bounds(self) -> Floats:
        """Of the nodes that are with the workers."""
        none = np.full(len(self._store.forest.bounds), math.inf)
        return np.min([none, *(least_of(task.batch) for task in self._out.values())], axis=0)

    def give_up(self, failure: BaseException) -> None:
        """Deal no more, and say why."""
        if self._failure is None:
            self._failure = failure
            cause = ": ".join([type(failure).__name__, *str(failure).splitlines()[:1]])
            warn(f"the workers failed ({cause}), so the search goes on here, on one thread")

    def _deal(self, deadline: float) -> None:
        store, size = self._store, self._size - len(self._late)
        while self._failure is None and len(self._out) < size and (waiting := store.open_bounds(self._plan.tol)):
            idle = size - len(self._out)
            # Whole bounds while there are enough of them; else each idle worker gets a share of every bound.
            whole = len(waiting) >= 2 * size
            chosen = waiting[: math.ceil(len(waiting) / (idle + 1))] if whole else waiting
            share = math.ceil(store.live / len(waiting) / (1 if whole else size))
            most = _MOST_BYTES // store.forest.rows.strides[0] // len(chosen)
            batch = store.take(self._plan.tol, chosen, max(1, min(share, most)))
            # A short task comes back soon, with more nodes to share.
            short = idle > 1 and not store.open_bounds(self._plan.tol)
            seconds = min(self._longest / (8 if short else 1), deadline - now())
            try:
                future = self._executor.submit(run_task, self._token, self._plan, batch, seconds, self._memory)
            except BaseException as error:
                store.put(batch)
                if not isinstance(error, Exception):
                    raise
                self.give_up(error)
            else:
                self._out[future] = _Task(batch, now(), self._patience)

    def run(self, until: float, deadline: float) -> int:
        """Like Worker.run. No task runs on past the deadline by more than one visit."""
        while True:
            self._release_late()
            self._deal(deadline)
            if not self._out:
                return self._worker.run(self._store, until) if self._failure or self._late else DONE
            if not self._collect(max(until - now(), 0.001)):
                return NO_ROWS
            if now() >= until:
                return PAUSED

    def _release_late(self) -> None:
        """The workers of late tasks that have ended are free again. Their results are of no use by now."""
        for future in [future for future in self._late if future.done()]:
            self._late.remove(future)
            self._succeeded(future)

    def _succeeded(self, future: "Future[tuple[Batch, int]]") -> bool:
        """Whether a task that has ended has a result. Too many in a row without one end the dealing."""
        error = CancelledError() if future.cancelled() else future.exception()
        if error is None:
            self._answered, self._losses = True, 0
            return True
        self._losses += 1
        if self._losses > _MOST_LOSSES:
            self.give_up(error)
        return False

    def _collect(self, timeout: float) -> bool:
        """Take in the tasks that have ended, and take back the nodes of late ones. False if memory ran out."""
        wait(self._out, timeout, FIRST_COMPLETED)
        within = True
        for future, task in list(self._out.items()):
            batch, visits = task.batch, 0
            if future.done():
                if self._succeeded(future):
                    batch, visits = future.result()
            elif self._failure or now() > task.dealt + task.patience:
                self._late.add(future)
                self._patience = max(self._patience, 2 * task.patience)  # so that slow workers come to be waited for
            else:
                continue
            within &= self._store.put(batch)
            self._store.forest.counts[VISITS] += visits
            del self._out[future]
        return within

    def finish(self, grace: float) -> None:
        """Wait so long for the tasks that are out. The nodes of those that stay out keep their lower bounds."""
        until = now() + grace
        while self._out and now() < until:
            self._collect(max(until - now(), 0.001))
        self._release_late()
        if self._late and self._failure is None:
            what = "some of its tasks were" if self._answered else "it may have no workers; the search was"
            warn(f"the executor did not answer in time: {what} done here")
        for future in [*self._out, *self._late]:
            future.cancel()


def remote_team(worker: Worker, store: Store, settings: Settings) -> Team:
    """The team of the user's executor or Dask client."""
    executor, size, failure = settings.executor, settings.threads, None
    patience = min(_PATIENCE, max(settings.time_limit / 4, 2 * _REMOTE_TASK))
    if hasattr(executor, "get_executor"):
        try:
            threads = sum(executor.nthreads().values())
            executor = executor.get_executor(pure=False)
        except Exception:  # which kind depends on how far it has got with closing
            threads, failure = 0, ConnectionError("the Dask client is closed, or has lost its scheduler")
        size = settings.workers or max(1, threads)
        patience = patience if threads else _REMOTE_TASK  # workers may yet join
    team = Team(worker, store, executor, size, _REMOTE_TASK, settings.memory_limit / 8, patience)
    if failure:
        team.give_up(failure)
    return team
