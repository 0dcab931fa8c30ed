"""Splitting the box of parameters of a square family: first the proof that it is regular, then the bounds."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from affine.floats import bracket
from gauss.common.budget import Budget
from gauss.common.messages import warn
from gauss.exact.family import Family, Floats
from gauss.exact.points import Point
from gauss.exact.rational.constants import constant_unknowns
from gauss.exact.rational.identities import constant_formula
from gauss.rounded.prepared import prepare
from gauss.rounded.scaling import shifted, shifted_brackets, shifted_number
from gauss.written.expressions.algebra import Expression
from pps.run.blas import one_blas_thread
from pps.run.run import Run
from pps.run.strategy import Strategy, Task, Vacancy
from pps.strategies.parameters.forest import Batch, Store, least_of, new_bounds
from pps.strategies.parameters.kernels.loop import DONE, PAUSED
from pps.strategies.parameters.leftovers import leftovers
from pps.strategies.parameters.memory import NoRoomError
from pps.strategies.parameters.outputs import Ends, Outputs
from pps.strategies.parameters.start import Start
from pps.strategies.parameters.tasks import most_returned, new_task
from pps.strategies.parameters.warm import load_kernels
from pps.strategies.parameters.worker import Worker

_LONG_NODES = 500  # unknowns, from which one node may outlast the time limit
_SUSPECT = 100  # visits, after which an unknown that no witness has moved may be constant
_LEAST_VISITS, _FIRST_VISITS = 16, 1000  # where the run sets the goals: in one turn, and in all that are in short turns


class ParameterSplitting(Strategy):
    """Each of the run's objectives is the place of an unknown of the family, or an expression in such places.

    An expression must be defined at every solution. With `keep`, see `remaining`.
    """

    worker: Worker  # these two are there once the family is proved regular
    store: Store

    def __init__(self, run: Run, family: Family, objectives: Sequence[int | Expression], keep: bool = False) -> None:
        load_kernels()
        self.slow = family.shape[1] >= _LONG_NODES
        self.regular = False
        self.run = run
        self._family = family
        self._outputs = Outputs(objectives, family.shape[1])
        self._is_steered = not (self._outputs.is_plain and run.ledger.by_tolerance)
        self._keep = keep
        self._start: Start | None = None
        self._out: dict[Task, Batch] = {}
        self._out_of_memory = False
        self._examined: set[int] = set()  # the places that have been tested for being constant
        self._constants: dict[int, tuple[float, float]] = {}  # the value of a formula, by its place
        self._known = [math.inf] * (2 * len(objectives))  # what the store and the ledger both know to be reached

    def work(self, turn: Budget) -> str | None:
        try:
            if not self.regular:
                ended = self._prove_regular(turn)
                if not self.regular or self.slow or not self.run.ledger.by_tolerance:
                    return ended  # the first box may be enough for a claim
        except NoRoomError as error:
            warn(str(error))
            return "memory"
        self._catch_up()
        if self._out_of_memory:
            return "memory"
        with one_blas_thread(len(self.prepared.scaled.unknown_shifts)):
            before = self.store.visits
            outcome = self.advance(turn)
        if self._is_steered and outcome == DONE and self.store.visits > before:
            return None  # these goals are reached, but the next may be others
        return None if outcome == PAUSED else "rounding" if outcome == DONE else "memory"

    def advance(self, turn: Budget) -> int:
        """Visit nodes for a turn. Returns an outcome of the kernels' loop."""
        if self._is_steered and self.store.visits < _FIRST_VISITS:
            return self.worker.advance(self.store, max(self.store.visits // 2, len(self._shifts), _LEAST_VISITS))
        return self.worker.run(self.store, turn)

    def _prove_regular(self, turn: Budget) -> str | None:
        settings = self.run.settings
        if self._start is None:
            self.prepared = prepare(self._family)
            self._start = Start(self.prepared, settings, self._keep, self._outputs.formulas)
        with one_blas_thread(len(self.prepared.scaled.unknown_shifts)):
            worker = self._start.find_worker(self.run.budget, turn)
        if worker is None:
            return "rounding" if self._start.has_failed else None
        self.worker = worker
        self.store = worker.new_store(new_bounds(self._outputs.places), settings.memory_limit - worker.nbytes)
        if not self._keep:
            self.store.plan_depth_first()
        shifts = self.prepared.scaled.unknown_shifts.tolist() + [0] * len(self._outputs.formulas)
        self._shifts = [shifts[place] for place in self._outputs.places for _ in range(2)]
        if self._is_steered:
            self.store.forest.bounds["share"] = 0.0
        self.regular = True
        return None

    def _catch_up(self) -> None:
        """Take over what other strategies have found, and what algebra can add."""
        ledger, bounds = self.run.ledger, self.store.forest.bounds
        if not self.store.visits and ledger.by_tolerance:
            return
        if self._outputs.is_plain and ledger.reached != self._known:
            self._known = list(ledger.reached)
            self.store.adopt(shifted(np.array(ledger.reached), -np.array(self._shifts), True))
        self._close_constants()
        if self._is_steered:
            bounds["goal"] = self._goals()
        elif not self._keep:
            bounds["goal"][[ledger.is_closed(b) for b in range(len(bounds))]] = -math.inf

    def _goals(self) -> list[float]:
        """For each of the kernels' bounds, the lower bound that the run wants of it."""
        ledger, known = self.run.ledger, self._ends()
        goals = [-math.inf] * len(known)
        for b in ledger.open_bounds():
            self._outputs.parts[b // 2].ask(b % 2, ledger.enough(b), known, goals)
        goals = [-math.inf if ends.lower >= goal else goal for ends, goal in zip(known, goals, strict=True)]
        return [shifted_number(goal, -shift, True) for goal, shift in zip(goals, self._shifts, strict=True)]

    def _close_constants(self) -> None:
        """No splitting closes an objective that a symmetry holds still, since its width is zero. Algebra does."""
        bounds, root, budget = self.store.forest.bounds, self.worker.root, self.run.budget
        best, floor, visits = (bounds[field].reshape(-1, 2).sum(axis=1) for field in ("best", "floor", "visits"))
        still = bounds["place"][::2][(np.abs(best) <= floor) & (visits >= _SUSPECT)]
        suspects = set(still.tolist()) - self._examined
        if not suspects:
            return
        self._examined |= suspects
        with budget.share(most=max(1.0, budget.elapsed)):
            family, n = self.prepared.merged.family, self._family.shape[1]
            values = constant_unknowns(family, [i for i in suspects if i < n]) if min(suspects) < n else {}
            for i in sorted(suspects - values.keys()):
                formula = Expression.of(i) if i < n else self._outputs.formulas[i - n]
                if (value := constant_formula(family, formula)) is not None:
                    values[i] = value
        for i, value in values.items():
            if i < n:
                shift = self.prepared.scaled.unknown_shifts[i : i + 1]
                (root.least[i],), (root.most[i],) = shifted_brackets(np.array([value], dtype=object), -shift)
            else:
                self._constants[i] = bracket(value)
            bounds["goal"][bounds["place"] == i] = -math.inf

    def report(self) -> Sequence[float]:
        self.nodes = self._start.nodes if self._start else 0
        if not self.regular:
            self.run.ledger.evidence = self._start.evidence if self._start else None
            return [-math.inf] * len(self._known)
        self.nodes += self.store.visits
        known = self._ends()
        if not self._outputs.is_plain:
            known = [part.ends(side, known) for part in self._outputs.parts for side in (0, 1)]
        self._report_witnesses(known)
        return [ends.lower for ends in known]

    def _ends(self) -> list[Ends]:
        """Of each of the kernels' bounds, in the user's units."""
        bounds, lower = self.store.forest.bounds, self.store.lower_bounds()
        for batch in self._out.values():
            lower = np.minimum(lower, least_of(batch))
        least, most = self.worker.ranges()
        for place, ends in self._constants.items():
            least[place], most[place] = ends
        columns = lower.tolist(), bounds["place"].tolist(), bounds["best"].tolist(), bounds["floor"].tolist()
        return [
            Ends(
                shifted_number(max(end, -most[place] if b % 2 else least[place]), shift, False),
                shifted_number(best, shift, True),
                shifted_number(floor, shift, True),
                b,
            )
            for b, (end, place, best, floor, shift) in enumerate(zip(*columns, self._shifts, strict=True))
        ]

    def _report_witnesses(self, known: list[Ends]) -> None:
        """Only those that are new to the ledger are copied out of the store."""
        forest, ledger, names = self.store.forest, self.run.ledger, self.prepared.merged.family.names
        slots = forest.bounds["slot"].tolist()
        copies: dict[int, Point] = {}
        for b, (_, value, floor, bound) in enumerate(known):
            slot = slots[bound]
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
        if not self.regular or self._keep or self._out_of_memory:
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
