"""Branch and bound in the space of the unknowns: one best-first search for each bound, taking turns."""

import functools
import heapq
import math
from dataclasses import dataclass, field

from affine.interval import Interval
from gauss.exact.family import Floats
from gauss.exact.points import Point
from pps.result import Unknown
from pps.strategies.solutions.equations import Solution
from pps.strategies.solutions.space import Space

_TURN = 32  # nodes
_MOST_IDLE = 6  # splits in a row for which the relaxation gave no reason
_FLOOR = 8  # times the rounding noise at a witness
_MOST_FLOOR = 1e-11  # of the largest unknown; a wider gap is open, even if rounding caused it
_NODE_BYTES = 280  # beside its box


@dataclass
class _Bound:
    """The search for the least value of sign * z[k]. A node is (lower bound, order, box, depth, idle splits)."""

    k: int
    sign: float
    nodes: list[tuple[float, int, Floats, int, int]]
    best: float = math.inf  # at or above the value at `witness`
    witness: Solution | None = None
    stuck: float = math.inf  # the least lower bound of the nodes that were given up
    floor: float = 0.0
    visits: int = 0
    due: int = 0  # the visit at which to look for a better witness
    opposite: "_Bound" = field(init=False, repr=False)

    @property
    def lower(self) -> float:
        return min(self.nodes[0][0] if self.nodes else math.inf, self.stuck, self.best)

    def slack(self, tol: float, most_floor: float = math.inf) -> float:
        width = -(self.best + self.opposite.best)
        return min(self.floor, most_floor) + (tol * width if 0 < width < math.inf else 0.0)


class Search:
    """Bounds the variables in `wanted`, by name. Without `sharp`, boxes are estimated and split as in the paper."""

    def __init__(self, space: Space, wanted: dict[str, int], sharp: bool) -> None:
        self.space, self.wanted, self.sharp = space, wanted, sharp
        self.budget, self.tol, self.empty = space.budget, space.budget.settings.tol, False
        self.bounds: list[_Bound] = []
        for k in wanted.values():
            lo, hi = space.whole[:, k].tolist()
            low, high = (_Bound(k, s, [(end, 0, space.whole.copy(), 0, 0)]) for s, end in ((1.0, lo), (-1.0, -hi)))
            low.opposite, high.opposite = high, low
            self.bounds += [low, high]
        self._held = 3 * space.program.normals.nbytes
        self._node_bytes = space.whole.nbytes + _NODE_BYTES

    def run(self) -> None:
        turn, open_bounds = 1, self.bounds
        while open_bounds:
            for bound in open_bounds:
                held = self._held + self._node_bytes * sum(len(other.nodes) for other in self.bounds)
                for _ in range(turn):
                    if not self._is_open(bound):
                        break
                    if not self.budget.goes_on(held):
                        return
                    self._visit(bound)
                lower = bound.lower
                if lower == math.inf:
                    self.empty = True
                    return
                place = int(bound.sign < 0), bound.k
                self.space.whole[place] = bound.sign * max(bound.sign * self.space.whole.item(place), lower)
            turn, open_bounds = min(2 * turn, _TURN), [bound for bound in open_bounds if self._is_open(bound)]

    def _is_open(self, bound: _Bound) -> bool:
        return bool(bound.nodes) and bound.nodes[0][0] < bound.best - bound.slack(self.tol)

    @property
    def _most_floor(self) -> float:
        return _MOST_FLOOR * float(abs(self.space.whole[:, : self.space.equations.n]).max())

    @property
    def closed(self) -> bool:
        most = self._most_floor
        return all(b.best < math.inf and b.lower >= b.best - b.slack(self.tol, most) for b in self.bounds)

    def _visit(self, bound: _Bound) -> None:
        space = self.space
        before, _, box, depth, idle = heapq.heappop(bound.nodes)
        lower, j = space.examine(box, bound.k, bound.sign, bound.best, self.sharp)
        if lower == math.inf:
            return
        lower, bound.visits = max(lower, before), bound.visits + 1
        if bound.visits >= bound.due or (j < 0 and space.equations.smooth):
            bound.due = bound.visits + 1 + min(bound.visits // 8, 64)
            self._improve(bound, box)
        order = -2 * self.budget.nodes
        if lower >= bound.best - bound.slack(self.tol):
            heapq.heappush(bound.nodes, (lower, order, box, depth, idle))
            return
        j = space.choose(box, j, depth)
        if j < 0:
            if not idle and space.is_void(box):
                return
            # A box that was far too wide has blurred the bound: a second look at what is left of it is sharper.
            if abs(before) > 4 * abs(lower) > 0 or 4 * (bound.best - lower) < bound.best - before:
                heapq.heappush(bound.nodes, (lower, order, box, depth, idle))
                return
            j, idle = space.widest(box), idle + 1
        if j < 0 or idle > _MOST_IDLE:
            bound.stuck = min(bound.stuck, lower)
            return
        for turn, half in enumerate(space.halves(box, j, self.sharp)):
            heapq.heappush(bound.nodes, (lower, order + turn, half, depth + 1, idle))

    def _improve(self, bound: _Bound, box: Floats) -> None:
        found, value, noise = self.space.solution(box, bound.k, bound.sign, bound.best - bound.slack(self.tol) / 8)
        if found:
            lo, hi = found.box.tolist()
            for other in self.bounds:
                reached = hi[other.k] if other.sign > 0 else -lo[other.k]
                if reached < other.best:
                    other.best, other.witness = reached, found
        if abs(value - bound.best) <= _FLOOR * noise:
            bound.floor = _FLOOR * noise

    def unknowns(self) -> tuple[Unknown, ...]:
        """What is proved so far, if there is any solution."""
        result, most = [], self._most_floor
        for name, low, high in zip(self.wanted, self.bounds[::2], self.bounds[1::2], strict=True):
            lo, hi = self.space.whole[:, low.k].tolist()
            lo, hi = min(max(lo, low.lower), hi), max(min(hi, -high.lower), lo)
            lo, hi = min(lo, hi), max(lo, hi)
            least, greatest = Interval(lo, min(low.best, hi)), Interval(max(-high.best, lo), hi)
            floor = min(max(low.floor, high.floor), most)
            result.append(Unknown(name, least, greatest, self._at(low), self._at(high), floor))
        return tuple(result)

    def _at(self, bound: _Bound) -> Point | None:
        equations = self.space.equations
        if bound.witness is None or not bound.witness.rational or not equations.has_witness(bound.witness):
            return None
        return Point(equations.names, functools.partial(equations.witness, bound.witness))
