"""The hull in closed form."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from affine.errors import InputError
from gauss.common.budget import Budget
from gauss.exact.family import Family
from gauss.exact.points import Evidence, Point
from gauss.exact.system import System, family_of, is_linearised, output_rows, places_of
from gauss.rounded.merging import Merged
from pps.exact.algebra.points import Reached, rational_solution, reach
from pps.exact.algebra.reals import UnsettledError, bounds
from pps.exact.algebra.settle import Goal, settle
from pps.exact.problem import posed, square_family
from pps.exact.process import Algebra, AlgebraError
from pps.exact.remains import Remains, remains
from pps.exact.result import ExactHull, ExactUnknown, Extreme
from pps.exact.units import Units, in_float_units
from pps.least_squares.solve import lstsq as least_squares
from pps.options import Settings
from pps.result import Hull
from pps.run.run import Run
from pps.strategies.parameters.strategy import ParameterSplitting

_TOL = 1e-9
_MEMORY = 3e8  # bytes; more nodes than fit in these are beyond the algebra
_MOST_ROWS = 100  # of a least-squares problem whose extremes may be proved
_QUICK = 1.0  # seconds for the first search
_GRACE = 5.0  # seconds past the limit in which the system may still be solved at the witnesses

Key = tuple[str, int]  # an unknown, and 1 for its least value or -1 for its greatest


def exact_hull(
    system: System, *, lstsq: bool = False, time_limit: float = 60.0, unknowns: Iterable[str] | str | None = None
) -> ExactHull:
    """The least and the greatest value of each unknown as exact numbers, with parameter values that reach them.

    lstsq: of the least-squares solutions; otherwise the system must be square.
    time_limit: seconds for the search and the algebra, which runs in a second process. An extreme that is not proved
        by then, or by Ctrl-C, is the best value attained. If even that takes five seconds more, AlgebraError is raised.
    unknowns: the names of those to find; by default all.
    """
    Settings(time_limit=time_limit)
    system = posed(system, lstsq)
    if is_linearised(system):
        raise InputError(
            "a Quantity in the data holds the error of a nonlinear step; "
            "for the exact hull, write such entries as text or in SymPy"
        )
    wanted, budget, (m, n) = places_of(system, unknowns, "exact"), Budget(time_limit), system.shape
    family = family_of(system)
    with Algebra() as algebra:
        if n <= _MOST_ROWS and _is_thin(family) and not family.monomials:
            return _point_hull(algebra, system, wanted, budget)
        if m > max(n, _MOST_ROWS):
            return _fitted_hull(algebra, system, wanted, budget)
        work = _Work(algebra, wanted, budget, in_float_units(square_family(system)))
        try:
            stopped = work.run(0.9 if m == n else 0.5)
        except KeyboardInterrupt:
            stopped = "interrupt"
            if len(work.best) < 2 * len(wanted):
                raise
        result = work.result()
        if result.status == "undecided" and m > n and stopped != "interrupt":  # `lstsq` has more tests of the rank
            return _fitted_hull(algebra, system, wanted, budget)
    return result


def _is_thin(family: Family) -> bool:
    return bool((family.lo == family.hi).all())


def _value(algebra: Algebra, budget: Budget, *task: Any) -> Any:
    try:
        value, _ = algebra.run(budget.left, *task)
    except UnsettledError:
        raise AlgebraError("with these irrational entries, an exact value is too long a formula") from None
    if value is None:
        raise AlgebraError("the time ran out before each extreme had an exact value; give a longer time limit")
    return value


def _start(algebra: Algebra, family: Family, budget: Budget) -> Budget:
    """Returns the budget for solving at points."""
    algebra.context = replace(family, names=())
    algebra.prepare()
    return Budget(budget.left + _GRACE)


def _point_hull(algebra: Algebra, system: System, wanted: dict[str, int], budget: Budget) -> ExactHull:
    """Rational data need no search, so they may be too ill-conditioned for one."""
    family = family_of(system)
    point = tuple(map(Fraction, family.lo.tolist()))
    x = _value(algebra, _start(algebra, family, budget), rational_solution, output_rows(system), point)
    if not x:
        return ExactHull("singular", evidence=Evidence((Point(family.names, point),)))
    values = {name: Extreme(x[i], family.names, partial(list, point), True) for name, i in wanted.items()}
    return ExactHull("proved", tuple(ExactUnknown(name, value, value) for name, value in values.items()))


def _fitted_hull(algebra: Algebra, system: System, wanted: dict[str, int], budget: Budget) -> ExactHull:
    """The values at the witnesses of `lstsq`. Where no parameter varies, they are proved."""
    family = family_of(system)
    hull = least_squares(system, time_limit=budget.left / 2, unknowns=wanted)
    if hull.status not in ("optimal", "limit"):
        return ExactHull(hull.status, evidence=hull.evidence)
    budget, thin = _start(algebra, family, budget), _is_thin(family)

    def extreme(name: str, witness: Mapping[str, Fraction] | None) -> Extreme:
        point = tuple(witness.values() if witness else map(Fraction, family.lo.tolist()))
        x = _value(algebra, budget, rational_solution, output_rows(system), point)
        return Extreme(x[wanted[name]], family.names, partial(list, point), thin)

    unknowns = (ExactUnknown(u.name, extreme(u.name, u.min_at), extreme(u.name, u.max_at)) for u in hull.unknowns)
    return ExactHull("proved" if thin else "attained", tuple(unknowns))


def _original(units: Units, merged: Merged, point: Sequence[Any]) -> list[Any]:
    return units.original(merged.original(point))


class _Work:
    """A quick search is enough for most bounds, and for those whose flat directions no search would close."""

    def __init__(self, algebra: Algebra, wanted: dict[str, int], budget: Budget, units: Units) -> None:
        self.algebra, self.wanted, self.budget, self.units = algebra, wanted, budget, units
        self.best: dict[Key, Reached] = {}
        self.evidence: Evidence | None = None

    def _open(self, key: Key) -> bool:
        return key not in self.best or not self.best[key].proved

    def run(self, share: float) -> str | None:
        """That share of the time may go to proving the family regular. Says what stopped the last search."""
        stopped = self._round(min(_QUICK, self.budget.left / 4), min(5 * _QUICK, self.budget.left / 4))
        if stopped == "time" and self.budget.left:
            return self._round(self.budget.left * (0.5 if self.best else share), math.inf)
        return stopped

    def _round(self, seconds: float, patience: float) -> str | None:
        """Search, then settle: for `patience` at most, if a longer search may help. Says what stopped the search."""
        wanted = {name: i for name, i in self.wanted.items() if self._open((name, 1)) or self._open((name, -1))}
        if not wanted:
            return None
        with Run(wanted, Settings(_TOL, seconds, workers=1, memory_limit=_MEMORY)) as run:
            search = ParameterSplitting(run, self.units.family, list(wanted.values()), keep=True)
            run.drive(search)
        hull = run.result()
        self.evidence = hull.evidence
        if hull.status in ("optimal", "limit"):
            self.merged = search.prepared.merged
            tasks = self._attain(search, hull)
            if hull.stopped != "interrupt":
                self._settle(tasks, min(self.budget.left, patience if hull.stopped == "time" else math.inf))
        return hull.stopped

    def _attain(self, search: ParameterSplitting, hull: Hull) -> dict[Key, tuple[Goal, Remains]]:
        """Solve at each witness."""
        tasks, budget, forest = {}, _start(self.algebra, self.merged.family, self.budget), search.store.forest
        keys = [(unknown, sense) for unknown in hull.unknowns for sense in (1, -1)]
        for b, (unknown, sense) in enumerate(keys):
            key, slot = (unknown.name, sense), forest.bounds["slot"][b]
            if not self._open(key):
                continue
            floats = forest.witnesses[slot] if slot >= 0 else search.prepared.parameters["lo"]
            point, i = tuple(search.prepared.merged_values(floats)), self.wanted[unknown.name]
            goal = Goal(i, sense, Fraction(unknown.min.lo if sense > 0 else -unknown.max.hi))
            if key not in self.best:
                self._keep(key, goal, _value(self.algebra, budget, reach, i, point))
            elif self.budget.left and (reached := self._improve(self.budget.left, reach, i, point)[0]):
                self._keep(key, goal, reached)
            if self.budget.left:
                seconds = 0.0 if hull.stopped == "time" else self.budget.left / 4 / len(keys)
                tasks[key] = goal, remains(search, b, point, Budget(seconds))
        return tasks

    def _improve(self, seconds: float, *task: Any) -> tuple[Reached | None, bool]:
        """As `Algebra.run`, for a bound that has a value. If the algebra fails, that value stands, as attained."""
        try:
            return self.algebra.run(seconds, *task)
        except (AlgebraError, UnsettledError):
            return None, True

    def _keep(self, key: Key, goal: Goal, reached: Reached) -> None:
        ends = [goal.sense * end for end in bounds(reached.value, 128)]
        if max(ends) < goal.floor:
            raise ArithmeticError(f"an exact value of {key[0]} lies outside its proved bounds")
        old = self.best.get(key)
        if old is None or min(ends) <= max(goal.sense * end for end in bounds(old.value, 128)):
            self.best[key] = reached

    def _settle(self, tasks: dict[Key, tuple[Goal, Remains]], seconds: float) -> None:
        """The easy bounds go first. One that runs out of its share is tried again if far more time is left for it."""
        budget, spent = Budget(seconds), dict.fromkeys(tasks, 0.0)
        waiting = sorted(tasks, key=lambda key: tasks[key][1].effort)
        while waiting and budget.left:
            key = waiting.pop(0)
            self.algebra.prepare()
            goal, (boxes, complete) = tasks[key]
            share = budget.left / min(len(waiting) + 1, 4)
            if share > 2 * spent[key]:
                reached, ended = self._improve(share, settle, goal, self.best[key], boxes, complete)
                if reached is not None:
                    self._keep(key, goal, reached)
                if not ended:
                    spent[key] = share
                    waiting.append(key)

    def result(self) -> ExactHull:
        names = self.units.family.names
        if self.evidence is not None:
            points = (Point(names, self.units.original(list(point.values()))) for point in self.evidence.points)
            return ExactHull("singular", evidence=Evidence(tuple(points)))
        if not self.best:
            return ExactHull("undecided")
        extremes = {
            key: Extreme(value, names, partial(_original, self.units, self.merged, point), proved)
            for key, (value, point, proved) in self.best.items()
        }
        unknowns = tuple(ExactUnknown(name, extremes[name, 1], extremes[name, -1]) for name in self.wanted)
        return ExactHull("attained" if any(map(self._open, self.best)) else "proved", unknowns)
