"""Picks among the routes to a least-squares hull, shares the time between them, and joins what they prove."""

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from affine.clock import loading
from affine.errors import InputError
from affine.floats import bracket, require_ieee
from affine.interval import Interval
from gauss.common.budget import GRACE, Budget, BudgetSpentError
from gauss.common.messages import count
from gauss.exact.family import Floats
from gauss.exact.members import instance_bounds
from gauss.exact.points import Evidence, Point
from gauss.exact.system import System, family_of
from gauss.rounded.merging import Merged, merge
from gauss.written.expressions.ranges import NoBoundError
from pps.least_squares import singular
from pps.least_squares.rational import normal_equations, null_space
from pps.options import Settings
from pps.result import Hull, Unknown
from pps.run.run import Run
from pps.strategies.rows import definite
from pps.strategies.rows.patch import Patch
from pps.strategies.rows.rows import Layout, layout_of, rows_of
from pps.strategies.rows.search import TallSearch, Target
from pps.transforms.extended import balanced_weight, extend
from pps.transforms.outputs import data_of, functionals

# Sizes of the extended system: up to which it goes first, up to which it gets a turn, and the most that is formed.
_SMALL, _MODERATE, MOST_EXTENDED = 40, 250, 3000
_FIRST_TRY, _TRIAL = 0.25, 3.0  # seconds
# Exact data with so few unknowns go to rationals: at once, or after the search has bounded them.
_EXACT_UNKNOWNS, _QUICK_PRODUCTS, _MOST_PRODUCTS = 20, 300_000, 3_000_000
_QUICK_SECONDS = 1.0  # that those which go at once get, however short the limit
_MOST_DIRECTIONS = 12  # unknowns, up to which full rank is sought by splitting directions
_REPORT = 0.1  # seconds between reports of progress


def joined(old: Unknown, new: Unknown) -> Unknown:
    """What two proofs about one unknown show together."""
    low = min(new, old, key=lambda unknown: (unknown.min_at is None, unknown.min.hi))
    high = min(new, old, key=lambda unknown: (unknown.max_at is None, -unknown.max.lo))
    least = Interval(max(old.min.lo, new.min.lo), min(low.min.hi, old.max.hi, new.max.hi))
    most = Interval(max(high.max.lo, old.min.lo, new.min.lo), min(old.max.hi, new.max.hi))
    floor = min(new, old, key=lambda unknown: unknown.min.width + unknown.max.width)._floor
    return Unknown(old.name, least, most, low.min_at, high.max_at, floor)


def _given_up() -> contextlib.suppress:
    """Ends exact work that outlasts its budget, or meets a number too large to hold. Neither proves anything."""
    return contextlib.suppress(BudgetSpentError, NoBoundError)


class Driver:
    """`suspects` are parameter values at which the caller expects A to lack full rank, if it does anywhere."""

    def __init__(
        self, system: System, wanted: dict[str, int], settings: Settings, suspects: Iterable[Sequence[Fraction]] = ()
    ) -> None:
        require_ieee()
        self._budget = Budget(settings.time_limit, catch_interrupt=True)
        self._quiet = Budget(_REPORT)
        self._system, self._wanted, self._settings, self._suspects = system, wanted, settings, suspects
        self._size = sum(system.shape) + len(system.outputs)
        self._known = {name: Unknown(name, Interval.entire(), Interval.entire()) for name in wanted}
        self._closed: set[str] = set()
        self._nodes = 0
        self._stopped: str | None = None
        self._evidence: Evidence | None = None
        self._tall: TallSearch | None = None
        self._family, self._outputs = family_of(system), len(system.outputs)
        self._functionals = functionals(self._family, self._outputs, wanted)

    def run(self) -> Hull:
        (m, n), settings = self._system.shape, self._settings
        if m < n:
            raise InputError(f"{count(m, 'equation')} cannot determine {count(n, 'unknown')}; give at least as many")
        # These options mean something only to the search on the extended system.
        asked = (settings.basic, settings.executor, settings.sign_test, settings.split) != (
            "auto",
            None,
            True,
            "derivative",
        )
        with self._budget, np.errstate(all="ignore"):
            if m == n:
                self._search(self._budget)
            elif not (self._is_cheap(_QUICK_PRODUCTS) and self._solve_exactly()):
                self._decide(asked)
        return self._snapshot()

    def approx_middle(self, places: Iterable[int]) -> list[float]:
        """These unknowns at the middle of the box, if the rows vary independently. Else NaN."""
        wanted = {str(place): place for place in places}
        with np.errstate(all="ignore"):
            whole, parts = self._whole, functionals(self._family, self._outputs, wanted)
        if not whole or not parts:
            return [math.nan] * len(wanted)
        x = -np.linalg.pinv(whole.gram[:-1, :-1]) @ whole.gram[:-1, -1]
        targets = (Target(whole.rows, part) for part in parts.values())
        return [target.interval(*[float(target.e @ x)] * 2).lo for target in targets]

    def _decide(self, asked: bool) -> None:
        rowwise = not asked and self._functionals is not None
        if self._size <= _SMALL and not asked:
            self._search(self._share(_FIRST_TRY))
        if self._finished:
            return
        if self._size > MOST_EXTENDED and not (rowwise and self._layout):
            reason = "these options need" if asked else "ties between rows, functions and outputs with parameters need"
            raise InputError(
                f"{reason} the extended system, whose {self._size:,} equations are past the limit of {MOST_EXTENDED:,}"
            )
        least = self._prove_rank(rowwise)
        if least and self._whole and self._functionals and rowwise:
            self._tall = TallSearch(self._whole, least, self._merged, self._functionals, self._goes_on)
            self._take_turns()
            if self._is_cheap(_MOST_PRODUCTS) and not self._open and not len(self._whole.index):
                self._solve_exactly()  # for the last digits
        elif not self._finished and not self._solve_exactly() and self._size <= MOST_EXTENDED:
            self._search(self._budget)

    def _take_turns(self) -> None:
        """Each route gets a trial, and the one that leaves the smaller gaps gets the rest of the time."""
        if self._size > _MODERATE:
            self._search_rows(self._budget)
            return
        self._search_rows(self._share(_TRIAL))
        exhausted, names = self._stopped in ("rounding", "memory"), self._open
        gaps = sum(self._known[name].gap for name in names)
        other = self._search(self._budget if exhausted else self._share(_TRIAL))
        if other and not exhausted:
            (self._search if sum(unknown.gap for unknown in other.unknowns) < gaps else self._search_rows)(self._budget)

    @cached_property
    def _merged(self) -> Merged:
        return merge(data_of(self._family, self._outputs))

    @cached_property
    def _layout(self) -> Layout | None:
        return layout_of(self._merged.family)

    @cached_property
    def _whole(self) -> Patch | None:
        rows = rows_of(self._merged.family, self._layout) if self._layout else None
        return Patch.whole(rows) if rows else None

    @property
    def _open(self) -> list[str]:
        return [name for name in self._wanted if name not in self._closed]

    @property
    def _finished(self) -> bool:
        return not self._open or self._evidence is not None or self._budget.interrupted

    def _share(self, most: float) -> Budget:
        """The budget of a trial."""
        return self._budget.share(1 / 4, most=most)

    def _goes_on(self) -> bool:
        if self._quiet.late():
            self._report()
        self._stopped = self._budget.reason
        return self._stopped is None

    def _report(self, nodes: int = 0) -> None:
        if progress := self._settings.progress:
            snapshot = self._snapshot()
            self._budget.report(lambda: progress(replace(snapshot, nodes=snapshot.nodes + nodes, stopped=None)))
        self._quiet = Budget(_REPORT)

    def _learn(self, unknowns: Iterable[Unknown], closed: bool = False) -> None:
        for unknown in unknowns:
            known = self._known[unknown.name] = joined(self._known[unknown.name], unknown)
            if closed or (known.min_at is not None and known.max_at is not None and known.gap <= self._settings.tol):
                self._closed.add(unknown.name)

    def _snapshot(self) -> Hull:
        if self._tall:
            self._learn(self._tall.unknowns().values())
        unknowns, nodes = tuple(self._known.values()), self._nodes + (self._tall.nodes if self._tall else 0)
        bounded = all(unknown.outer.is_bounded for unknown in unknowns)
        status = "singular" if self._evidence else "undecided" if not bounded else "limit" if self._open else "optimal"
        stopped = (
            None if status in ("singular", "optimal") else "interrupt" if self._budget.interrupted else self._stopped
        )
        result = Hull(status, unknowns, nodes, self._budget.elapsed, stopped, self._evidence)
        return replace(result, _system=self._system, _least_squares=True)

    def _search(self, budget: Budget) -> Hull | None:
        """Run the search of square systems: on the extended one, unless A is square."""
        if self._finished:
            return None
        with loading():
            from pps.strategies.parameters.strategy import ParameterSplitting

        def progress(partial: Hull) -> None:
            self._learn(partial.unknowns)
            self._report(partial.nodes)
            if self._budget.interrupted:
                raise KeyboardInterrupt

        family, (m, n) = self._family, self._system.shape
        square = family if m == n else extend(family, self._outputs, balanced_weight(family))
        settings = replace(self._settings, time_limit=budget.left, progress=progress)
        with Run(self._open, settings) as run:
            run.drive(ParameterSplitting(run, square, [self._wanted[name] for name in self._open]))
        result = run.result()
        self._learn(result.unknowns, result.status == "optimal")
        self._nodes, self._stopped, self._evidence = self._nodes + result.nodes, result.stopped, result.evidence
        return result

    def _search_rows(self, budget: Budget) -> None:
        if self._tall and not self._finished:
            ended = self._tall.run(self._open, self._settings, budget, self._goes_on)
            self._stopped = ended or "time"
            self._learn(self._tall.unknowns().values())

    def _is_cheap(self, products: int) -> bool:
        m, n = self._system.shape
        return n <= _EXACT_UNKNOWNS and m * n * n <= products

    def _solve_exactly(self) -> bool:
        """Whether the data are exact and rational, and so have been solved in rationals."""
        family, n = data_of(self._family, self._outputs), self._system.shape[1]
        if self._functionals is None or (family.lo != family.hi).any():
            return False
        basis = None
        with self._budget.share(least=_QUICK_SECONDS if self._is_cheap(_QUICK_PRODUCTS) else 0.0), _given_up():
            values = singular.middle_of(family)
            matrix, upper = instance_bounds(family, values)
            if matrix is upper:
                basis = null_space(normal_equations(matrix), n + 1)
        if basis is None:
            self._stopped = self._budget.reason or self._stopped
            return False
        point = Point(family.names, values)
        if list(basis) != [n]:
            self._evidence = Evidence((point,))
            return True
        x = [*(-value for value in basis[n][:n]), Fraction(1)]
        for name, functional in self._functionals.items():
            value = Interval(*bracket(sum((weight * x[j] for j, weight in functional.items()), Fraction(0))))
            self._learn([Unknown(name, value, value, point, point, value.width)], closed=True)
        self._stopped = "rounding"  # if a value overflows
        return True

    def _prove_rank(self, rowwise: bool) -> float:
        """A positive bound on the eigenvalues of N in the working coordinates, or zero. It may find evidence."""
        whole, family = self._whole, self._merged.family
        least = definite.by_norms(whole) if whole else 0.0
        if least or not all(self._known[name].outer == Interval.entire() for name in self._wanted):
            self._stopped = "rounding"
            return least or (self._split_directions(whole) if whole and rowwise else 0.0)
        original = data_of(self._family, self._outputs)
        with self._budget.share(least=GRACE), _given_up():
            for values in chain([singular.middle_of(original)], self._suspects):
                if self._evidence is None and singular.dependence(original, values):
                    self._evidence = Evidence((Point(family.names, values),))
        if self._evidence is None and whole is None:
            self._look(self._share(_TRIAL), lambda: singular.among_ties(family, self._goes_on))
        elif self._evidence is None and whole is not None:
            self._look_among_rows(whole, whole.rows.approx_whitener.T)
        self._stopped = self._stopped or "rounding"
        return self._split_directions(whole) if whole and not self._finished else 0.0

    def _look_among_rows(self, whole: Patch, starts: Floats) -> None:
        if len(whole.rows.taylor) == 1 and len(whole.index):
            self._look(self._share(math.inf), lambda: singular.among_rows(whole.rows, starts, self._goes_on))

    def _split_directions(self, whole: Patch) -> float:
        if self._system.shape[1] > _MOST_DIRECTIONS:
            return 0.0
        budget = self._share(_TRIAL) if self._size <= _MODERATE else self._budget
        least, direction, nodes = definite.by_directions(whole, lambda: self._goes_on() and not budget.late())
        self._nodes += nodes
        if direction is not None:
            self._look_among_rows(whole, direction[None])
        self._stopped = self._stopped or "rounding"
        return least

    def _look(self, budget: Budget, look: Callable[[], Sequence[Fraction] | None]) -> None:
        """Keep the point of lower rank that `look` finds within the budget, if any."""
        values = None
        with budget, _given_up():
            values = look()
        self._stopped = self._budget.reason
        if values is not None:
            self._evidence = Evidence((Point(self._family.names, self._merged.original(values)),))
