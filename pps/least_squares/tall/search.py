"""All wanted extremes of tall data, in turns."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from affine.floats import bracket
from affine.interval import Interval
from affine.kernels.watch import now
from gauss.family import Floats
from gauss.model.scaling import exponent
from gauss.points import Point
from pps.least_squares.tall.bound import Bound
from pps.least_squares.tall.narrowing import first_ball, images, tightened
from pps.least_squares.tall.patch import Fixed, Patch, all_offsets
from pps.least_squares.tall.rows import Rows
from pps.result import Unknown

Functional = dict[int, Fraction]  # a sum of multiples of the unknowns, by place; the place past the last holds a constant

_FIRST_ROUNDS = 30


class Target:
    """A functional in the working coordinates: offset + unit * e . x, with each e_j off by one rounding."""

    def __init__(self, rows: Rows, functional: Functional) -> None:
        n = len(rows.origin)
        self.offset, exact = functional.get(n, Fraction(0)), [Fraction(0)] * n
        for j, weight in functional.items():
            if j < n:
                weight *= Fraction(2) ** int(rows.shifts[j])
                self.offset += weight * Fraction(rows.origin[j])
                exact = [old + weight * Fraction(w) for old, w in zip(exact, rows.whitener[:, j].tolist(), strict=True)]
        self.unit = Fraction(2) ** max(map(exponent, exact)) if any(exact) else Fraction(0)
        self.e: Floats = np.array([float(value / (self.unit or 1)) for value in exact])

    def interval(self, lo: float, hi: float) -> Interval:
        return Interval(*(bracket(self.offset + self.unit * Fraction(end))[k] for k, end in enumerate((lo, hi))))


class TallSearch:
    """`least` is at or below the eigenvalues of N on the whole patch. `original` maps the family's parameter values."""

    def __init__(
        self,
        whole: Patch,
        least: float,
        wanted: dict[str, Functional],
        tol: float,
        original: Callable[[Sequence[Fraction]], list[Fraction]],
    ) -> None:
        self._whole, self._least, self._tol, self._original = whole, least, tol, original
        self._targets = {name: Target(whole.rows, functional) for name, functional in wanted.items()}
        self._bounds: dict[str, tuple[Bound, Bound]] = {}
        self._spent: dict[Bound, float] = {}
        ball = first_ball(whole, np.array([target.e for target in self._targets.values()]), least)
        for _ in range(_FIRST_ROUNDS):
            ball, before = tightened(whole, ball, images(whole, ball)) or ball, ball
            if ball.radius.sum() > 0.9 * before.radius.sum():
                break
        for k, name in enumerate(self._targets, 1):
            up, down = ball.take([k, 0]), ball.take([k, 0])
            down.centre[0], down.rhs[0] = -up.centre[0], -up.rhs[0]
            self._bounds[name] = Bound(whole, down, least), Bound(whole, up, least)

    @property
    def nodes(self) -> int:
        return sum(bound.nodes for pair in self._bounds.values() for bound in pair)

    def run(self, goes_on: Callable[[], bool], memory: float, names: Sequence[str]) -> str | None:
        """Work on these unknowns while `goes_on`. Returns "memory" or "rounding" if that is what ended it."""
        pairs = [self._bounds[name] for name in names]
        while goes_on():
            slacks = {bound: self._tol * max(pair[0].lower + pair[1].lower, 0.0) for pair in pairs for bound in pair}
            waiting = [bound for bound, slack in slacks.items() if bound.is_open(slack)]
            if not waiting:
                return "rounding"
            if sum(bound.nbytes for bound in waiting) > memory:
                return "memory"
            bound, start = min(waiting, key=lambda bound: self._spent.get(bound, 0.0)), now()
            bound.step(slacks[bound])
            self._spent[bound] = self._spent.get(bound, 0.0) + now() - start
        return None

    def _point(self, last: Fixed) -> Point:
        return Point(self._whole.rows.family.names, partial(_values, self._whole.rows, last, self._original))

    def unknowns(self) -> dict[str, Unknown]:
        """What is proved so far."""
        result = {}
        for name, (down, up) in self._bounds.items():
            target = self._targets[name]
            least, most = target.interval(-down.upper, -down.lower), target.interval(up.lower, up.upper)
            floor = bracket(target.unit * Fraction(max(down.floor, up.floor)))[1]
            floor += 4 * math.ulp(max(abs(least.lo), abs(most.hi)))
            result[name] = Unknown(name, least, most, self._point(down.witness.point), self._point(up.witness.point), floor)
        return result


def _values(rows: Rows, last: Fixed, original: Callable[[Sequence[Fraction]], list[Fraction]]) -> list[Fraction]:
    return original(rows.values(all_offsets(rows, last)))
