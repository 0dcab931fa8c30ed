"""One linear program for each bound, as a strategy of the run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from affine.floats import bracket
from affine.interval import Interval
from gauss.common.budget import Budget
from gauss.exact.family import Family
from gauss.exact.points import Evidence, Point
from pps.findings import Paths
from pps.run.run import Run
from pps.run.strategy import Strategy
from pps.strategies.tolerable.points import echelon, inside
from pps.strategies.tolerable.polytope import Exact, Row, dot, rooms, rows_of
from pps.strategies.tolerable.programs import Programs, Solution

_FLOOR = 2.0**-44  # the share of an unknown's size that counts as rounding


class TolerablePrograms(Strategy):
    """Bounds the unknowns at these places. A witness is a point of the set, under the `names` of all unknowns."""

    def __init__(self, run: Run, family: Family, names: Sequence[str], places: Sequence[int]) -> None:
        self._run, self._family, self._names, self._places = run, family, names, places
        self._rows = rows_of(family)
        self._programs = Programs(self._rows, len(names))
        self._lower = [-math.inf] * (2 * len(places))
        self._solutions: dict[int, Solution] = {}
        self._roomiest: Exact | None = None
        self._steps = self._take_steps()

    def work(self, turn: Budget) -> str | None:
        for _ in self._steps:
            if turn.late():
                return None
        return "rounding"

    def report(self) -> Sequence[float]:
        return self._lower

    def _seconds(self) -> float:
        self.nodes += 1
        return max(self._run.vital.left, 0.0)

    def _take_steps(self) -> Iterator[None]:
        programs, ledger = self._programs, self._run.ledger
        radius = programs.radius()
        if radius == math.inf:
            self._settle_unbounded()
            return
        ledger.empty, centre = self._centre(programs, radius)
        if ledger.empty:
            return
        self._lower = [bracket(-Fraction(radius) * programs.units[j])[0] for j in self._places for _ in range(2)]
        self._find_roomiest(centre)
        for b in range(len(self._lower)):
            yield
            j, sign = self._places[b // 2], -1 if b % 2 else 1
            if (solution := programs.least({j: sign}, self._seconds())) is None:
                continue
            self._solutions[b] = solution
            least = max(self._least(solution, short, j, sign, radius) for short in (False, True))
            self._lower[b] = max(self._lower[b], bracket(least * programs.units[j])[0])
            if self._lower[b] > -self._lower[b ^ 1]:  # no value is left for this unknown
                ledger.empty = True
                return
            if (x := inside(programs.rows, solution.x, centre)) is not None:
                floor = bracket(Fraction(_FLOOR) * max(map(abs, x)) * programs.units[j])[1]
                x = self._in_true_units(x)
                ledger.reach(b, bracket(sign * x[j])[1], floor, Point(self._names, x))

    def _in_true_units(self, x: Exact) -> Exact:
        return [value * unit for value, unit in zip(x, self._programs.units, strict=True)]

    def _least(self, solution: Solution, short: bool, j: int, sign: int, radius: float) -> Fraction:
        """With g'x <= h: sign * x_j >= -h + (g + sign * e_j)'x, and that vector is nearly zero."""
        g, h = self._programs.implied(solution, short)
        g[j] += sign
        return -h - sum(map(abs, g)) * Fraction(radius)

    def _centre(self, programs: Programs, radius: float) -> tuple[bool, Exact | None]:
        """Whether the set is proved empty, and a point that is proved to lie in it, as deep as can be."""
        solution = programs.most_room(np.ones(len(programs.rows)), self._seconds())
        if solution is None:
            return False, None
        for short in (False, True):
            g, h = programs.implied(solution, short)
            if h < -sum(map(abs, g)) * Fraction(radius):  # which is at most g'x
                return True, None
        return False, inside(programs.rows, solution.x, None)

    def _settle_unbounded(self) -> None:
        """If every matrix has one null vector in common, the set is empty, or it holds a whole line."""
        n = len(self._names)
        kept = {j: k for k, j in enumerate(echelon((vector for vector, _ in self._programs.normals()), n))}
        if len(kept) == n:
            return

        def cut(vector: dict[int, Fraction]) -> dict[int, Fraction]:
            return {kept[j]: value for j, value in vector.items() if j in kept}

        # A step along the null vectors takes any point of the set to one whose other unknowns are zero.
        rows = [replace(row, a=cut(row.a), v={k: cut(v) for k, v in row.v.items()}) for row in self._rows]
        if kept:
            programs = Programs(rows, len(kept))
            radius = programs.radius()
            empty, centre = self._centre(programs, radius) if radius < math.inf else (False, None)
        else:
            empty, centre = min(rooms(rows, [])) < 0, []
        self._run.ledger.empty = empty
        if not empty and centre is not None:
            self._run.ledger.evidence = Evidence((Point(self._family.names, list(map(Fraction, self._family.lo))),))

    def _find_roomiest(self, centre: Exact | None) -> None:
        """A row whose b is one number has no room anywhere, so the others decide."""
        programs = self._programs
        wide = [i for i, row in enumerate(self._rows) if row.r] or list(range(len(self._rows)))
        finest = min(programs.row_units[i] for i in wide)
        weights = np.zeros(len(self._rows))
        weights[wide] = [float(finest / programs.row_units[i]) for i in wide]
        solution = programs.most_room(weights, self._seconds())
        x = inside(programs.rows, solution.x, centre) if solution else None
        points = [self._in_true_units(each) for each in (x, centre) if each is not None]
        self._roomiest = max(points, key=lambda point: min(rooms((self._rows[i] for i in wide), point)), default=None)

    def roomiest(self) -> tuple[Point, Interval, tuple[Interval, ...]] | None:
        """The point whose least room is greatest, that room, and a box around it inside the set.

        The box is as large as `Row.loss` allows, with sides in proportion to what each unknown could move alone.
        """
        if (x := self._roomiest) is None:
            return None
        spare = list(rooms(self._rows, x))
        sides = _sides(self._rows, spare, len(x))
        inward = [(bracket(value - side)[1], bracket(value + side)[0]) for value, side in zip(x, sides, strict=True)]
        box = tuple(Interval(lo, hi) for lo, hi in inward) if all(lo <= hi for lo, hi in inward) else ()
        return Point(self._names, x), Interval(*bracket(min(spare))), box

    def paths(self, k: int) -> Paths:
        """For the unknown at places[k], by atom. By the duals, what the width of each adds to each extreme."""
        positions, changes = np.zeros((2, 2, len(self._family.lo) + len(self._family.monomials)))
        unit = bracket(self._programs.units[self._places[k]])[0]
        for side, sign in enumerate((1, -1)):
            if (solution := self._solutions.get(2 * k + side)) is None:
                continue
            for i in np.flatnonzero(solution.sides.any(axis=1)).tolist():
                row, (up, down) = self._programs.rows[i], solution.sides[i].tolist()
                moves = {t: dot(v, solution.x) for t, v in row.v.items()} | row.shares
                for t, move in moves.items():
                    positions[side, t] += (up - down) * float(move)
                    changes[side, t] -= sign * (up + down) * abs(float(move)) * unit
        return Paths(*np.sign(positions), *changes)


def _sides(rows: list[Row], spare: list[Fraction], n: int) -> list[Fraction]:
    alone: dict[int, Fraction] = {}
    for row, room in zip(rows, spare, strict=True):
        for j, value in (item for vector in (row.a, *row.v.values()) for item in vector.items()):
            alone[j] = min(room / abs(value), alone.get(j, room / abs(value)))
    shape = [Fraction(bracket(min(alone[j], Fraction(10) ** 300))[0]) for j in range(n)]
    losses = [row.loss(shape) for row in rows]
    scale = min((room / loss for room, loss in zip(spare, losses, strict=True) if loss), default=0)
    return [scale * side for side in shape]
