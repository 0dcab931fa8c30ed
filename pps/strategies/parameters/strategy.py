"""Splitting the box of parameters of a square family: first the proof that it is regular, then the bounds."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from gauss.common.budget import Budget
from gauss.common.messages import warn
from gauss.exact.family import Family, Floats
from gauss.exact.points import Point
from gauss.exact.rational.constants import constant_unknowns
from gauss.rounded.prepared import prepare
from gauss.rounded.scaling import shifted, shifted_brackets, shifted_number
from pps.run.blas import one_blas_thread
from pps.run.run import Run
from pps.run.strategy import Strategy, Task, Vacancy
from pps.strategies.parameters.forest import Batch, Store, least_of, new_bounds
from pps.strategies.parameters.kernels.loop import DONE, PAUSED
from pps.strategies.parameters.leftovers import leftovers
from pps.strategies.parameters.memory import NoRoomError
from pps.strategies.parameters.start import Start
from pps.strategies.parameters.tasks import most_returned, new_task
from pps.strategies.parameters.warm import load_kernels
from pps.strategies.parameters.worker import Worker

_LONG_NODES = 500  # unknowns, from which one node may outlast the time limit
_SUSPECT = 100  # visits, after which an unknown that no witness has moved may be constant


class ParameterSplitting(Strategy):
    """The run's objectives are the family's unknowns at these places. With `keep`, see `remaining`."""

    worker: Worker  # these two are there once the family is proved regular
    store: Store

    def __init__(self, run: Run, family: Family, places: Sequence[int], keep: bool = False) -> None:
        load_kernels()
        self.slow = family.shape[1] >= _LONG_NODES
        self.regular = False
        self.run = run
        self._family = family
        self._places = list(places)
        self._keep = keep
        self._start: Start | None = None
        self._out: dict[Task, Batch] = {}
        self._out_of_memory = False
        self._examined: set[int] = set()  # the unknowns that have been tested for being constant
        self._known = [math.inf] * (2 * len(places))  # what the store and the ledger both know to be reached

    def work(self, turn: Budget) -> str | None:
        try:
            if not self.regular:
                ended = self._prove_regular(turn)
                if not self.regular or self.slow:
                    return ended
        except NoRoomError as error:
            warn(str(error))
            return "memory"
        self._catch_up()
        if self._out_of_memory:
            return "memory"
        with one_blas_thread(len(self.prepared.scaled.unknown_shifts)):
            outcome = self.advance(turn)
        return None if outcome == PAUSED else "rounding" if outcome == DONE else "memory"

    def advance(self, turn: Budget) -> int:
        """Visit nodes for a turn. Returns an outcome of the kernels' loop."""
        return self.worker.run(self.store, turn)

    def _prove_regular(self, turn: Budget) -> str | None:
        settings = self.run.settings
        if self._start is None:
            self.prepared = prepare(self._family)
            self._start = Start(self.prepared, settings, self._keep)
        with one_blas_thread(len(self.prepared.scaled.unknown_shifts)):
            worker = self._start.find_worker(self.run.budget, turn)
        if worker is None:
            return "rounding" if self._start.has_failed else None
        self.worker = worker
        self.store = worker.new_store(new_bounds(self._places), settings.memory_limit - worker.nbytes)
        if not self._keep:
            self.store.plan_depth_first()
        self._shifts = self.prepared.scaled.unknown_shifts[self.store.forest.bounds["unknown"]]
        self.regular = True
        return None

    def _catch_up(self) -> None:
        """Take over what other strategies have found, and what algebra can add."""
        if not self.store.visits:
            return
        ledger, bounds = self.run.ledger, self.store.forest.bounds
        if ledger.reached != self._known:
            self._known = list(ledger.reached)
            self.store.adopt(shifted(np.array(ledger.reached), -self._shifts, True))
        if not self._keep:
            is_closed = [ledger.is_closed(b) for b in range(len(bounds))]
            bounds["goal"][is_closed] = -math.inf
        self._close_constants()

    def _close_constants(self) -> None:
        """No splitting closes an unknown that a symmetry holds still, since its width is zero. Algebra does."""
        bounds, root, budget = self.store.forest.bounds, self.worker.root, self.run.budget
        best, floor, visits = (bounds[field].reshape(-1, 2).sum(axis=1) for field in ("best", "floor", "visits"))
        still = bounds["unknown"][::2][(np.abs(best) <= floor) & (visits >= _SUSPECT)]
        suspects = set(still.tolist()) - self._examined
        if not suspects:
            return
        self._examined |= suspects
        with budget.share(most=max(1.0, budget.elapsed)):
            values = constant_unknowns(self.prepared.merged.family, suspects)
        for i, value in values.items():
            shift = self.prepared.scaled.unknown_shifts[i : i + 1]
            (root.least[i],), (root.most[i],) = shifted_brackets(np.array([value], dtype=object), -shift)
            bounds["goal"][bounds["unknown"] == i] = -math.inf

    def report(self) -> Sequence[float]:
        self.nodes = self._start.nodes if self._start else 0
        if not self.regular:
            self.run.ledger.evidence = self._start.evidence if self._start else None
            return [-math.inf] * len(self._known)
        self.nodes += self.store.visits
        self._report_witnesses()
        lower, root = self.store.lower_bounds(), self.worker.root
        for batch in self._out.values():
            lower = np.minimum(lower, least_of(batch))
        ends = lower.tolist()
        least, most = root.least.tolist(), root.most.tolist()
        for k, i in enumerate(self._places):
            ends[2 * k] = max(ends[2 * k], least[i])
            ends[2 * k + 1] = max(ends[2 * k + 1], -most[i])
        return [shifted_number(end, shift, False) for end, shift in zip(ends, self._shifts.tolist(), strict=True)]

    def _report_witnesses(self) -> None:
        """Only those that are new to the ledger are copied out of the store."""
        forest, ledger, names = self.store.forest, self.run.ledger, self.prepared.merged.family.names
        bests, floors, slots = (forest.bounds[field].tolist() for field in ("best", "floor", "slot"))
        copies: dict[int, Point] = {}
        for b, shift in enumerate(self._shifts.tolist()):
            value, floor, slot = shifted_number(bests[b], shift, True), shifted_number(floors[b], shift, True), slots[b]
            if slot >= 0 and value < self._known[b]:
                if slot not in copies:
                    copies[slot] = Point(names, functools.partial(self.prepared.values, forest.witnesses[slot].copy()))
                ledger.reach(b, value, floor, copies[slot])
                self._known[b] = value
            elif value == ledger.reached[b]:
                ledger.floor[b] = max(ledger.floor[b], floor)

    def most_threads(self) -> float:
        # A basic method in Python holds the interpreter's lock, so threads would only take turns.
        if not self.regular or self.worker.external:
            return 1
        return self.run.settings.memory_limit / 2 / self.worker.nbytes

    def deal(self, vacancy: Vacancy) -> Task | None:
        if not self.regular or self._keep or self._out_of_memory or self.store.is_crowded:
            return None
        self._catch_up()
        threads = vacancy.workers * vacancy.here
        reserve = threads * (self.worker.nbytes + 4 * vacancy.memory)
        if not self.store.set_reserve(reserve, threads * most_returned(vacancy)):
            return None
        dealt = new_task(self.worker.plan, self.store, vacancy)
        if dealt is None:
            return None
        task, self._out[task] = dealt
        return task

    def collect(self, task: Task, outcome: tuple[Batch, int] | None) -> None:
        sent = self._out.pop(task)
        batch, visits = outcome or (sent, 0)
        self._out_of_memory |= not self.store.put(batch, visits)

    def remaining(self, b: int, budget: Budget) -> tuple[Floats, Floats]:
        """After a run with `keep`, on a regular family: the lower and the upper corners, in rows, of some boxes.

        One of them holds a point where bound b is reached. They are in the merged family's parameters, whose ranges
        count as rounded outward to floats. The budget goes to making them thinner. This uses the search up: ask once
        for each bound, and drive it no more.
        """
        with one_blas_thread(len(self.prepared.scaled.unknown_shifts)):
            lo, hi = leftovers(self.worker, self.store, b, budget)
        shifts = self.prepared.scaled.parameter_shifts
        return shifted(lo, shifts, False), shifted(hi, shifts, True)
