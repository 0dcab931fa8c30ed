"""Deals the tasks of strategies out to threads, or to the user's executor.

A task that is lost or late goes back to its strategy. While the executor does no work, the run's own thread does it.
"""

import math
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from gauss.common.budget import Budget
from gauss.common.messages import warn
from pps.options import Settings
from pps.run.strategy import Strategy, Task, Vacancy

_THREAD_TASK = 0.1  # seconds
_REMOTE_TASK = 0.5  # seconds
_PATIENCE = 3.0  # seconds before a remote task is late, at first. A late task wastes its work, a hung one our time.
_GRACE = 0.5  # seconds that tasks get to come back after the run has stopped
_MOST_LOSSES = 8  # in a row


class _Dealt(NamedTuple):
    strategy: Strategy
    task: Task
    patience: float  # seconds
    due: Budget  # once that is spent, the task is late


class Team:
    """The workers of a run, which has this budget."""

    def __init__(self, settings: Settings, budget: Budget) -> None:
        self._settings = settings
        self._budget = budget
        self._own_threads = settings.executor is None
        self._size = settings.threads
        self._out: dict[Future[Any], _Dealt] = {}
        self._late: set[Future[Any]] = set()  # their tasks are back with their strategies; their workers are busy
        self._losses = 0
        self._answered = False
        self._failure: BaseException | None = None  # after which nothing is dealt
        if self._own_threads:
            self._executor: Any = ThreadPoolExecutor(self._size, thread_name_prefix="tiehull")
            self._patience = math.inf
        else:
            self._executor = settings.executor
            self._patience = min(_PATIENCE, max(settings.time_limit / 4, 2 * _REMOTE_TASK))
        if hasattr(self._executor, "get_executor"):
            self._join_dask(self._executor)

    def _join_dask(self, client: Any) -> None:
        try:
            threads = sum(client.nthreads().values())
            self._executor = client.get_executor(pure=False)
        except Exception:  # which kind depends on how far it has got with closing
            self._give_up(ConnectionError("the Dask client is closed, or has lost its scheduler"))
            return
        self._size = self._settings.workers or max(1, threads)
        if not threads:
            self._patience = _REMOTE_TASK  # workers may yet join

    def work(self, strategy: Strategy, turn: Budget) -> bool:
        """Keep the workers on the strategy's tasks until the turn is over. False once none of them is out."""
        while True:
            self._release_late()
            self._deal(strategy)
            at_work = any(dealt.strategy is strategy for dealt in self._out.values())
            waiting = len(self._out) >= self._workers(strategy) > 0  # for the tasks of the turn before
            if not (at_work or waiting):
                return False
            self._collect(turn)
            if turn.late():
                return True

    def _workers(self, strategy: Strategy) -> int:
        """How many may work for a strategy. One thread is no better than the run's own."""
        if not self._own_threads:
            return self._size - len(self._late)
        threads = int(min(self._size, strategy.most_threads()))
        return threads if threads > 1 else 0

    def _deal(self, strategy: Strategy) -> None:
        workers = self._workers(strategy)
        longest = _THREAD_TASK if self._own_threads else _REMOTE_TASK
        memory = self._settings.memory_limit / (16 * self._size if self._own_threads else 8)
        while self._failure is None and len(self._out) < workers:
            seconds = min(longest, self._budget.left)
            task = strategy.deal(Vacancy(workers, workers - len(self._out), seconds, memory, self._own_threads))
            if task is None:
                return
            try:
                future = self._executor.submit(task)
            except Exception as error:
                strategy.collect(task, None)
                self._give_up(error)
            else:
                self._out[future] = _Dealt(strategy, task, self._patience, Budget(self._patience))

    def _collect(self, turn: Budget) -> None:
        """Wait for a task to end, within the turn. Take in those that have, and take back the late ones."""
        wait(self._out, max(turn.left, 0.001), FIRST_COMPLETED)
        for future, dealt in list(self._out.items()):
            outcome = None
            if future.done():
                outcome = future.result() if self._own_threads or self._succeeded(future) else None
            elif self._failure or not dealt.due.left:
                self._late.add(future)
                self._patience = max(self._patience, 2 * dealt.patience)  # so that slow workers come to be waited for
            else:
                continue
            del self._out[future]
            dealt.strategy.collect(dealt.task, outcome)

    def _release_late(self) -> None:
        """The workers of late tasks that have ended are free again. Their results are of no use by now."""
        for future in [future for future in self._late if future.done()]:
            self._late.remove(future)
            self._succeeded(future)

    def _succeeded(self, future: "Future[Any]") -> bool:
        """Whether a task that has ended has a result. Too many in a row without one end the dealing."""
        error = CancelledError() if future.cancelled() else future.exception()
        if error is None:
            self._answered = True
            self._losses = 0
            return True
        self._losses += 1
        if self._losses > _MOST_LOSSES:
            self._give_up(error)
        return False

    def _give_up(self, failure: BaseException) -> None:
        """Deal no more, and say why."""
        if self._failure is None:
            self._failure = failure
            cause = ": ".join([type(failure).__name__, *str(failure).splitlines()[:1]])
            warn(f"the workers failed ({cause}), so the search goes on here, on one thread")

    def recall(self) -> None:
        """Wait a little for the tasks that are out. The nodes of those that stay out keep their lower bounds."""
        grace = Budget(_GRACE)
        while self._out and grace.left:
            self._collect(grace)

    def dismiss(self) -> None:
        self._release_late()
        if self._late and self._failure is None:
            what = "some of its tasks were" if self._answered else "it may have no workers; the search was"
            warn(f"the executor did not answer in time: {what} done here")
        for future in [*self._out, *self._late]:
            future.cancel()
        if self._own_threads:
            self._executor.shutdown(wait=False)
