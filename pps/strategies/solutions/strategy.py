"""Splitting the space of the unknowns: first a box that holds the solutions, then the bounds."""

import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from affine.clock import loading
from affine.errors import InputError
from gauss.common.budget import Budget
from gauss.exact.at_point import shared_atoms
from gauss.exact.points import Point
from gauss.exact.system import System, family_of
from pps.run.ledger import Ledger
from pps.run.run import Run
from pps.run.strategy import Strategy, Task, Vacancy

if TYPE_CHECKING:  # these load the kernels, which wait for the first turn
    from pps.strategies.solutions.equations import Equations, Range
    from pps.strategies.solutions.search import Search
    from pps.strategies.solutions.tasks import Outcome, Part

_PAPER = "gauss-seidel"  # the paper's estimate is one step of it
_MOST_FLOOR = 1e-11  # of the largest unknown; a wider gap is open, even if rounding caused it
_PARTNER_VARIABLES = 40  # up to which a node takes about a millisecond. On wide systems, 80 take fifty times as long.


def _is_small(system: System) -> bool:
    """Each unknown, and each parameter that entries share, is a variable of the search."""
    family = family_of(system)
    room = _PARTNER_VARIABLES - family.shape[1]
    return room >= 0 and len(shared_atoms(family)) <= room


class SolutionSplitting(Strategy):
    """The run's objectives are the problem's unknowns at these places.

    With `start`, a range for each unknown but the outputs, only the solutions in it count. `Equations` need one.
    A `partner` joins another strategy, and has no start box. It enters only witnesses that have a point, and soon gives
    up if it finds no first box, or at once if the system is too large for it to be of help.
    """

    def __init__(
        self,
        run: Run,
        problem: "System | Equations",
        places: Sequence[int],
        start: "Sequence[Range] | None" = None,
        partner: bool = False,
    ) -> None:
        if not partner and run.settings.basic not in ("auto", _PAPER):
            raise InputError(f"basic: a search in the space of the unknowns takes auto or {_PAPER}")
        self._run = run
        self._problem = problem
        self._places = list(places)
        self._start = start
        self._defined = 0  # as in `Equations`
        self.partner = partner
        self._search: Search | None = None
        self._failure: str | None = None  # why there is no search

    def work(self, turn: Budget) -> str | None:
        if self._search is None and self._failure is None:
            self._begin()
        if (search := self._search) is None:
            return self._failure
        if not (bounds := self._catch_up(search)):
            return "rounding"
        if search.nbytes > self._run.settings.memory_limit:
            return "memory"
        if not self._run.budget.late():
            search.run(bounds, turn, self._run.settings.memory_limit)
        return None

    def _begin(self) -> None:
        if self.partner and isinstance(self._problem, System) and not _is_small(self._problem):
            self._failure = "memory"
            return
        with loading():
            from pps.strategies.solutions.opening import Opening
            from pps.strategies.solutions.search import Search

        run, sharp = self._run, self._run.settings.basic != _PAPER
        opening = Opening(run, self._places, sharp, self.partner)
        if isinstance(self._problem, System):
            space = opening.of_system(self._problem, self._start, self._defined)
        else:
            space = opening.of_equations(self._problem, self._start or ())
        if space is None:
            self._failure = opening.failure
        else:
            self._search = Search(space, self._places, Ledger(run.ledger.names, run.ledger.tol), sharp)
            self._search.plant()

    def _catch_up(self, search: "Search") -> list[int]:
        """Take over the witnesses of other strategies. Returns the bounds that have nodes worth a visit."""
        ledger = self._run.ledger
        for b, value in enumerate(ledger.reached):
            if value < search.known.reached[b]:
                search.known.reach(b, value, ledger.floor[b], None)
                search.found.pop(b, None)
        return [b for b in ledger.open_bounds() if search.is_open(b)]

    def report(self) -> Sequence[float]:
        if (search := self._search) is None:
            return [-math.inf] * (2 * len(self._places))
        self.nodes = search.nodes
        # If a solution is known, sides that cross are a fault, which the ledger raises.
        sides_left = [search.shrink(b) for b in range(len(search.queues))]
        if not all(sides_left) and min(search.known.reached) == math.inf:
            self._run.ledger.empty = True
        self._report_witnesses(search)
        return [queue.sign * search.space.whole.item(b % 2, queue.k) for b, queue in enumerate(search.queues)]

    def _report_witnesses(self, search: "Search") -> None:
        ledger, equations = self._run.ledger, search.space.equations
        most_floor = _MOST_FLOOR * float(abs(search.space.whole[:, : equations.n]).max())
        for b, solution in search.found.items():
            value, floor = search.known.reached[b], min(search.known.floor[b], most_floor)
            if value == ledger.reached[b]:
                ledger.floor[b] = max(floor, ledger.floor[b]) if self.partner else floor
            elif value > ledger.reached[b]:
                continue
            elif solution.rational and equations.has_witness(solution):
                ledger.reach(b, value, floor, Point(equations.names, functools.partial(equations.witness, solution)))
            elif not self.partner:
                ledger.reach(b, value, floor, None)

    def most_threads(self) -> float:
        # Derived variables need Python at each node, which holds the interpreter's lock.
        if self._search is None or self._search.space.equations.derived:
            return 1
        return self._run.settings.memory_limit / 4 / self._search.space.nbytes

    def deal(self, vacancy: Vacancy) -> Task | None:
        if (search := self._search) is None or self._run.budget.late():
            return None
        reserve = vacancy.here * vacancy.workers * (2 * search.space.nbytes + vacancy.memory)
        if search.nbytes + reserve > self._run.settings.memory_limit or not (bounds := self._catch_up(search)):
            return None
        from pps.strategies.solutions.tasks import Part

        return Part(search, bounds, vacancy, self._run.budget)

    def collect(self, task: Task, outcome: "Outcome | None") -> None:
        cast("Part", task).give_back(cast("Search", self._search), outcome)
