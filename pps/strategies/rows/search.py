"""All wanted extremes of tall data, in turns."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import numpy as np

from affine.clock import now
from affine.floats import bracket
from affine.interval import Interval
from gauss.common.budget import Budget
from gauss.exact.family import Floats, fractions_of
from gauss.exact.points import Point
from gauss.rounded.merging import Merged
from gauss.rounded.scaling import exponent
from pps.options import Settings
from pps.result import Unknown
from pps.strategies.rows.bound import Bound
from pps.strategies.rows.narrowing import first_ball, tightened
from pps.strategies.rows.patch import Fixed, Patch, all_offsets
from pps.strategies.rows.rows import Rows
from pps.transforms.outputs import Functional

_FIRST_ROUNDS = 30
_MOST_FLOOR = Fraction(1, 10**9)  # of an unknown's value and scale; a wider gap is open, even if rounding caused it
_TURN = 0.5  # seconds. A bound that closes in one turn frees its memory before the next one starts.
_SLICE = 0.05  # seconds between looks at the limits
_LONG_STEP = 0.01  # seconds. Shorter steps are mostly Python, and threads would only take turns.


class Target:
    """A functional in the working coordinates: offset + unit * e . x, with each e_j off by one rounding."""

    def __init__(self, rows: Rows, functional: Functional) -> None:
        n = len(rows.shifts)
        self.offset, exact = functional.get(n, Fraction(0)), [Fraction(0)] * n
        self.scale = Fraction(0)  # its size if each unknown is about that of b over that of its column
        for j, weight in functional.items():
            if j < n:
                weight *= Fraction(2) ** int(rows.shifts[j])
                self.scale += abs(weight)
                *column, origin = weight * (fractions_of(rows.basis.head[:, j]) + fractions_of(rows.basis.tail[:, j]))
                self.offset, exact = self.offset + origin, [old + new for old, new in zip(exact, column, strict=True)]
        self.unit = Fraction(2) ** max(map(exponent, exact)) if any(exact) else Fraction(0)
        self.e: Floats = np.array([float(value / (self.unit or 1)) for value in exact])

    def interval(self, lo: float, hi: float) -> Interval:
        return Interval(*(bracket(self.offset + self.unit * Fraction(end))[k] for k, end in enumerate((lo, hi))))


class TallSearch:
    """`least` is at or below the eigenvalues of N on the whole patch, whose family is that of `merged`."""

    def __init__(
        self, whole: Patch, least: float, merged: Merged, wanted: dict[str, Functional], goes_on: Callable[[], bool]
    ) -> None:
        self._rows, self._merged = whole.rows, merged
        self._targets = {name: Target(whole.rows, functional) for name, functional in wanted.items()}
        self._bounds: dict[str, tuple[Bound, Bound]] = {}
        self._spent: dict[Bound, float] = {}
        ball = first_ball(whole, np.array([target.e for target in self._targets.values()]), least)
        for _ in range(_FIRST_ROUNDS):
            ball, before = tightened(whole, ball) or ball, ball
            if ball.radius.sum() > 0.95 * before.radius.sum() or not goes_on():
                break
        for k, name in enumerate(self._targets, 1):
            up, down = ball.take([k, 0]), ball.take([k, 0])
            down.centre[0], down.rhs[0] = -up.centre[0], -up.rhs[0]
            self._bounds[name] = Bound(whole, down, least), Bound(whole, up, least)

    @property
    def nodes(self) -> int:
        return sum(bound.nodes for pair in self._bounds.values() for bound in pair)

    def run(self, names: Sequence[str], settings: Settings, budget: Budget, goes_on: Callable[[], bool]) -> str | None:
        """Work on these unknowns. Returns "memory" at that limit, and "rounding" if there is nothing left to do.

        No bound is in the middle of a step while `goes_on` runs.
        """
        partners = {pair[k]: pair[1 - k] for pair in map(self._bounds.__getitem__, names) for k in (0, 1)}
        turn, paces = max(min(_TURN, budget.left / (2 * len(partners))), 1e-6), dict[Bound, float]()

        def slack(bound: Bound) -> float:
            return settings.tol * max(bound.lower + partners[bound].lower, 0.0)

        def work(bound: Bound, seconds: float) -> None:
            start, steps = now(), 0
            with np.errstate(all="ignore"):
                while not steps or (now() < start + seconds and bound.is_open(slack(bound))):
                    bound.step(slack(bound))
                    steps += 1
            self._spent[bound], paces[bound] = self._spent.get(bound, 0.0) + now() - start, (now() - start) / steps

        with ThreadPoolExecutor(settings.threads, thread_name_prefix="tiehull") as pool:
            while waiting := [bound for bound in partners if bound.is_open(slack(bound))]:
                if budget.late() or not goes_on():
                    return None
                if sum(bound.nbytes for bound in waiting if bound in self._spent) > settings.memory_limit:
                    return "memory"
                first, *others = sorted(waiting, key=lambda bound: self._spent.get(bound, 0.0) // turn)
                others = [bound for bound in others if min(paces.get(bound, 0), paces.get(first, 0)) > _LONG_STEP]
                seconds = min(_SLICE, turn, budget.left)
                tasks = [pool.submit(work, bound, seconds) for bound in others[: settings.threads - 1]]
                work(first, seconds)
                for task in tasks:
                    task.result()
        return "rounding"

    def unknowns(self) -> dict[str, Unknown]:
        """What is proved so far."""
        result = {}
        for name, (down, up) in self._bounds.items():
            target = self._targets[name]
            least, most = target.interval(-down.upper, -down.lower), target.interval(up.lower, up.upper)
            limit = _MOST_FLOOR * (target.scale + Fraction(max(abs(least).lo, abs(most).lo)))
            floor = bracket(min(target.unit * Fraction(max(down.floor, up.floor)), limit))[1]
            floor += 4 * math.ulp(max(abs(least.hi), abs(most.lo)))
            values = (partial(_values, self._rows, self._merged, bound.witness.point) for bound in (down, up))
            min_at, max_at = (Point(self._merged.family.names, source) for source in values)
            result[name] = Unknown(name, least, most, min_at, max_at, floor)
        return result


def _values(rows: Rows, merged: Merged, last: Fixed) -> list[Fraction]:
    return merged.original(rows.values(all_offsets(rows, last)))
