"""A whole search in the space of the unknowns: first a box to start from, then the bounds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from affine.clock import loading
from affine.errors import InputError
from affine.floats import require_ieee
from affine.interval import Interval
from gauss.common.budget import BudgetSpentError
from gauss.exact.points import Evidence
from gauss.exact.system import System, family_of
from pps.options import Settings
from pps.result import Hull, Unknown
from pps.strategies.solutions.budget import SearchBudget
from pps.strategies.solutions.equations import Equations, Range, are_bounded
from pps.strategies.solutions.kernels.layout import Program
from pps.strategies.solutions.reduction import Reduced
from pps.strategies.solutions.search import Search
from pps.strategies.solutions.space import Space
from pps.strategies.solutions.start import enclose_all

_PAPER = "gauss-seidel"  # the paper's estimate is one step of it
_LOOK_NODES = 300  # beyond the first, for the proof that a given start box holds every solution
_LINE = (-math.inf, math.inf)


def _holds(start: Sequence[Range], known: Sequence[Range]) -> bool:
    """Whether the start box, which has no sides for outputs, holds the known one."""
    return all(a <= lo and hi <= b for (a, b), (lo, hi) in zip(start, known, strict=False))


class Run:
    """One call, from its settings to its result. `wanted` maps the names of the unknowns to bound to their places."""

    def __init__(self, wanted: dict[str, int], settings: Settings) -> None:
        require_ieee()
        if settings.basic not in ("auto", _PAPER):
            raise InputError(f"basic: a search in the space of the unknowns takes auto or {_PAPER}")
        if settings.executor is not None:
            raise InputError("executor: a search in the space of the unknowns runs on one thread; leave it out")
        self.wanted, self.budget, self.sharp = wanted, SearchBudget(settings), settings.basic == "auto"
        self.system: System | None = None
        self.partial = False
        self._search: Search | None = None
        if progress := settings.progress:
            self.budget.progress = lambda: progress(self.result())

    def solve_system(self, system: System, start: Sequence[Range] | None) -> Hull:
        """The hull of all solutions, or of those in `start`, which has a range for each unknown but the outputs."""
        self.system = system
        return self._spend(lambda: self._solve_system(system, start))

    def solve_equations(self, equations: Equations, start: Sequence[Range]) -> Hull:
        """The hull of the solutions in `start`."""
        self.partial = True
        return self._spend(lambda: self._solve_equations(equations, start))

    def _spend(self, solve: Callable[[], Hull]) -> Hull:
        try:
            with self.budget, self.budget.vital:
                return solve()
        except BudgetSpentError:
            self.budget.stopped = self.budget.reason
            return self.result()

    def _solve_system(self, system: System, start: Sequence[Range] | None) -> Hull:
        equations = Reduced(family_of(system))
        if (program := self._program(equations)) is None:
            return self.result()
        known = self._enclose(system, equations, program, start is not None)
        if isinstance(known, list) and not are_bounded(equations.ranges):
            return self._unrefined(known, start)
        if isinstance(known, list):
            space = Space(equations, program, known + equations.ranges, self.budget, range(equations.n))
            if (self.sharp or start) and not space.tighten():
                return self.result("empty")
            if start is None:
                return self._bound(space)
            known = list(zip(*space.whole[:, : equations.n].tolist(), strict=True))
        elif start is None:
            return self.result(evidence=known)
        else:
            known, self.budget.stopped = [_LINE] * equations.n, None
        self.partial = not _holds(start, known)
        self.partial |= _LINE in known
        ranges = [(max(a, lo), min(b, hi)) for (a, b), (lo, hi) in zip(start, known, strict=False)]
        if any(lo > hi for lo, hi in ranges):
            return self.result("empty")
        ranges += known[len(ranges) :] + equations.ranges
        for j in range(len(start), equations.n):
            if ranges[j] == _LINE:
                ranges[j] = equations.solved_for(equations.stated - equations.n + j, j, ranges)
        return self._within(equations, program, ranges, len(start) if self.partial else 0)

    def _solve_equations(self, equations: Equations, start: Sequence[Range]) -> Hull:
        if (program := self._program(equations)) is None:
            return self.result()
        return self._within(equations, program, [*start, *equations.ranges], equations.n)

    def _program(self, equations: Equations) -> Program | None:
        if 3 * 8 * equations.size**2 > self.budget.settings.memory_limit:
            self.budget.stopped = "memory"
            return None
        return equations.program()

    def _enclose(
        self, system: System, equations: Reduced, program: Program, brief: bool
    ) -> list[Range] | Evidence | None:
        if equations.stated == equations.n:
            with loading():
                from gauss.methods.enclose import enclose

            enclosure = enclose(system)
            if enclosure.status != "undecided":
                return enclosure.evidence or [(side.lo, side.hi) for side in enclosure.outer]
        if not are_bounded(equations.ranges):
            self.budget.stopped = "rounding"
            return None
        return enclose_all(equations, program, self.budget, 2 * equations.n + _LOOK_NODES if brief else math.inf)

    def _within(self, equations: Equations, program: Program, ranges: list[Range], confined: int) -> Hull:
        """Only the ranges of the first `confined` unknowns may leave solutions out."""
        if not are_bounded(ranges):
            self.budget.stopped = self.budget.stopped or "rounding"
            return self.result()
        space = Space(equations, program, ranges, self.budget, range(confined, equations.n))
        return self.result("empty") if self.sharp and not space.tighten() else self._bound(space)

    def _unrefined(self, known: list[Range], start: Sequence[Range] | None) -> Hull:
        """An enclosure of a regular family as the result, where a tie passes the range of the floats."""
        self.budget.stopped = "rounding"
        if start is not None and not _holds(start, known):
            return self.result()
        sides = {name: Interval(*known[k]) for name, k in self.wanted.items()}
        unknowns = tuple(Unknown(name, side, side) for name, side in sides.items())
        return replace(self.result(), status="limit", unknowns=unknowns)

    def _bound(self, space: Space) -> Hull:
        self._search = Search(space, self.wanted, self.sharp)
        self._search.run()
        self.budget.stopped = self.budget.stopped or "rounding"
        return self.result("empty" if self._search.empty else None)

    def result(self, status: str | None = None, evidence: Evidence | None = None) -> Hull:
        """What is proved so far."""
        search, budget = self._search, self.budget
        if search and not status:
            status, unknowns = "optimal" if search.closed else "limit", search.unknowns()
        else:
            status = status or ("singular" if evidence else "undecided")
            side = Interval.empty() if status == "empty" else Interval.entire()
            unknowns = tuple(Unknown(name, side, side) for name in self.wanted)
        stopped = budget.stopped if status in ("limit", "undecided") else None
        seconds = budget.elapsed
        return Hull(status, unknowns, budget.nodes, seconds, stopped, evidence, self.partial, _system=self.system)
