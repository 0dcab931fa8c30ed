"""The energy bound as a strategy: a heap of parts for each bound, and the lowest part of each in turn."""

import heapq
import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from gauss.common.budget import GRACE, Budget
from gauss.exact.points import Point
from gauss.exact.sparse import SparseFamily, joined_numbers
from gauss.rounded.springs.build import springs_of
from pps.run.run import Run
from pps.run.strategy import Strategy, Task, Vacancy
from pps.strategies.energy.footing import Footing, footing_of
from pps.strategies.energy.objectives import objectives_of
from pps.strategies.energy.parts import Advance, Corner, Part, halves

_LEAST_SHARE = 0.05  # of what is missing to close a bound: a split of a parameter that loses less is not worth it
_FIRST_REVIEW = 16  # splits. Each time that their number has doubled, what is missing must have shrunk by:
_SHRINKING = 0.8
_BYTES = 3_000  # for each unknown, in one step on a plane mesh
_LEAST_THREADED = 2_000  # unknowns; below that a step is mostly Python's own work


@dataclass
class _Search:
    """For one bound. Its parts and those of the tasks that are out cover the box."""

    parts: list[Part] = field(default_factory=lambda: [Part()])  # a heap
    best: Corner | None = None  # that the ledger has not seen
    splits: int = 0
    reviewed: float = math.inf  # what was missing at the last review
    ended: str | None = None


class EnergyBound(Strategy):
    """Bounds the unknowns and outputs at these places of a family with n unknowns.

    Making one raises InputError if the family lacks the structure, and says where.
    """

    slow = True

    def __init__(self, run: Run, family: SparseFamily, n: int, places: Mapping[str, int]) -> None:
        self._run = run
        self._family = family
        self._springs = springs_of(family, n)
        self.rank = len(self._springs.owner)  # of all the parameters' matrices, added up
        objectives = objectives_of(family, self._springs, places)
        self._objectives = [each for objective in objectives for each in (objective, objective.negated())]
        self._searches = [_Search() for _ in self._objectives]
        self._queue = deque(range(len(self._searches)))
        self._out: dict[Task, tuple[int, Part]] = {}
        self._footing: Footing | None = None

    def work(self, turn: Budget) -> str | None:
        if self._footing is None:
            with self._run.budget.share(least=GRACE), np.errstate(all="ignore"):
                self._footing = footing_of(self._springs)
            if self._footing is None:
                return "indefinite"
        while (task := self._next(0.0)) is not None:
            self.collect(task, task())
            if turn.late() or any(search.best for search in self._searches):
                return None
        return "stalled" if any(search.ended == "stalled" for search in self._searches) else "rounding"

    def report(self) -> list[float]:
        for b, search in enumerate(self._searches):
            if search.best is not None and math.isfinite(search.best.value):
                _, _, value, floor = corner = search.best
                witness = Point(self._family.names, partial(_values, self._family, corner))
                self._run.ledger.reach(b, value, floor, witness)
            search.best = None
        lower = [search.parts[0].lower if search.parts else math.inf for search in self._searches]
        for b, part in self._out.values():
            lower[b] = min(lower[b], part.lower)
        return lower

    def most_threads(self) -> float:
        n = len(self._springs.load)
        return 1 if n < _LEAST_THREADED else self._run.settings.memory_limit / (2 * _BYTES * n)

    def deal(self, vacancy: Vacancy) -> Task | None:
        return self._next(vacancy.seconds)

    def collect(self, task: Task, outcome: Any) -> None:
        b, part = self._out.pop(task)
        search = self._searches[b]
        if outcome is not None:
            part, steps = outcome
            self.nodes += steps
        heapq.heappush(search.parts, part)
        if part.best is not None and part.best.value < self._reached(b):
            search.best = part.best

    def _reached(self, b: int) -> float:
        best = self._searches[b].best
        return min(self._run.ledger.reached[b], math.inf if best is None else best.value)

    def _next(self, seconds: float) -> Task | None:
        """A task for the next bound that wants one."""
        for _ in range(len(self._queue) if self._footing else 0):
            b = self._queue[0]
            self._queue.rotate(-1)
            if (part := self._take(b)) is not None:
                assert self._footing is not None
                task = Advance(self._springs, self._footing, self._objectives[b], part, self._enough(b), seconds)
                self._out[task] = b, part
                return task
        return None

    def _enough(self, b: int) -> float:
        """The ledger's, which is no number before there is a witness."""
        return self._run.ledger.enough(b) if self._run.ledger.reached[b] < math.inf else math.inf

    def _take(self, b: int) -> Part | None:
        """The lowest part of a bound, after a split if it is finished."""
        search = self._searches[b]
        if search.ended or not search.parts or search.parts[0].lower >= self._enough(b):
            return None
        if search.parts[0].finished:
            if any(other == b for other, _ in self._out.values()):
                return None  # its witness or its lower end may change what is worth doing
            self._split(b)
        return None if search.ended or search.parts[0].finished else heapq.heappop(search.parts)

    def _split(self, b: int) -> None:
        """Split lowest parts until the lowest has work left, unless that has ceased to pay."""
        search = self._searches[b]
        while search.parts[0].finished and not search.ended:
            share, lower = search.parts[0].worst[1], search.parts[0].lower
            gap = self._reached(b) - lower
            missing = min(self._enough(b) - lower, gap)
            children = halves(self._springs, self._objectives[b], search.parts[0]) if share else []
            search.splits += 1
            review = search.splits.bit_count() == 1
            if not children:
                search.ended = "rounding"
            elif share * gap < _LEAST_SHARE * missing or (
                review and search.splits >= _FIRST_REVIEW and missing > _SHRINKING * search.reviewed
            ):
                search.ended = "stalled"
            else:
                search.reviewed = missing if review else search.reviewed
                heapq.heapreplace(search.parts, children[0])
                heapq.heappush(search.parts, children[1])


def _values(family: SparseFamily, corner: Corner) -> list[Fraction]:
    """The exact parameters at a corner."""
    count = len(family.lo)
    ends = joined_numbers(family.lo, family.hi, np.array([Fraction(0)]))[:-1].reshape(2, count)  # all in Fractions
    for parameter, side, value in corner.cuts:
        ends[side, parameter] = ends[1 - side, parameter] if value is None else Fraction(value)
    return ends[np.unpackbits(corner.high, count=count), np.arange(count)].tolist()
