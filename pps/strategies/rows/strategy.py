"""Narrowing the rows of tall data: one search for each bound, and a task is one of those for a while."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from affine.floats import require_ieee
from gauss.common.budget import Budget
from gauss.exact.points import Point
from gauss.rounded.merging import Merged
from pps.run.blas import one_blas_thread
from pps.run.run import Run
from pps.run.strategy import Strategy, Task, Vacancy
from pps.strategies.rows.bound import Bound
from pps.strategies.rows.narrowing import first_ball, tightened
from pps.strategies.rows.patch import Fixed, Patch, all_offsets
from pps.strategies.rows.rows import Rows
from pps.strategies.rows.target import Target
from pps.transforms.outputs import Functional

if TYPE_CHECKING:
    from gauss.rounded.conditioning import Changed

_FIRST_ROUNDS = 30
_STINT = 0.5  # seconds. A bound that closes in one stint frees its memory before the next one starts.
_STINT_A_ROW = 5e-6  # seconds, at least: enough for the few rounds that close small errors
_LONG_STEP = 0.0005  # seconds. Shorter steps are mostly Python, and threads would only take turns.


class RowNarrowing(Strategy):
    """The run's objectives are these functionals of the least-squares solution.

    `least` is at or below the eigenvalues of N on the whole patch, whose family is that of `merged`. The search for
    the ledger's bound 2k maximises -e . x, and that for 2k + 1 maximises e . x, with the e of objective k.
    """

    def __init__(
        self, run: Run, whole: Patch, least: float, merged: "Merged | Changed", wanted: Iterable[Functional]
    ) -> None:
        self._run = run
        self._whole = whole
        self._least = least
        self._merged = merged
        self._targets = [Target(whole.rows, functional) for functional in wanted]
        self._bounds: list[Bound] = []
        self._out: dict[Task, int] = {}
        self._open: list[int] = []  # in the ledger, when it was last read
        self._rivals: list[float] = []  # the values of its witnesses, as the searches count them
        self._pace = 0.0  # seconds for a step, of late

    def work(self, turn: Budget) -> str | None:
        if not self._bounds:
            self._start()
        self._catch_up()
        while waiting := self._waiting():
            if self._is_full(waiting):
                return "memory"
            b = waiting[0]
            self._keep(b, self._bounds[b].advanced(*self._aims(b), turn.share(most=self._stint)))
            if turn.late():
                return None
        return "rounding"

    def _start(self) -> None:
        """Narrow one ball for all objectives, and give each search its part."""
        whole = self._whole
        ball = first_ball(whole, np.array([target.e for target in self._targets]), self._least)
        for _ in range(_FIRST_ROUNDS):
            ball, before = tightened(whole, ball) or ball, ball
            if ball.radius.sum() > 0.95 * before.radius.sum() or not self._run.goes_on():
                break
        for k in range(1, len(self._targets) + 1):
            up, down = ball.take([k, 0]), ball.take([k, 0])
            down.centre[0], down.rhs[0] = -up.centre[0], -up.rhs[0]
            self._bounds += [Bound(whole, down, self._least), Bound(whole, up, self._least)]

    def _catch_up(self) -> None:
        """Read the ledger."""
        ledger = self._run.ledger
        self._open = ledger.open_bounds()
        self._rivals = []
        for target, least, negated in zip(self._targets, ledger.reached[::2], ledger.reached[1::2], strict=True):
            self._rivals += [-target.approx_product(least), target.approx_product(-negated)]

    def _aims(self, b: int) -> tuple[float, float, float]:
        """The first arguments of `Bound.advanced`."""
        return self._run.settings.tol, self._rivals[b], max(self._rivals[b ^ 1], self._bounds[b ^ 1].lower)

    @property
    def _stint(self) -> float:
        share = min(_STINT, self._run.settings.time_limit / (2 * len(self._bounds)))
        return max(share, _STINT_A_ROW * len(self._whole.index), 1e-6)

    def _waiting(self) -> list[int]:
        """The bounds that a step could bring nearer to closing, in the order of their stints."""
        waiting = [b for b in self._open if self._bounds[b].is_open(*self._aims(b))]
        return sorted(waiting, key=lambda b: self._bounds[b].seconds // self._stint)

    def _is_full(self, waiting: list[int]) -> bool:
        bounds = (self._bounds[b] for b in waiting)
        return sum(bound.nbytes for bound in bounds if bound.steps) > self._run.settings.memory_limit

    def _keep(self, b: int, bound: Bound) -> None:
        before = self._bounds[b]
        self._pace = (bound.seconds - before.seconds) / (bound.steps - before.steps)
        self._bounds[b] = bound

    def report(self) -> Sequence[float]:
        self.nodes = sum(bound.nodes for bound in self._bounds)
        lower: list[float] = []
        for target, down, up in zip(self._targets, self._bounds[::2], self._bounds[1::2], strict=True):
            least = target.value(-down.upper)[0], target.value(-down.lower)[1]
            most = target.value(up.lower)[0], target.value(up.upper)[1]
            floor = target.floor(max(down.floor, up.floor), [*least, *most])
            for bound, proved, reached in ((down, *least), (up, -most[1], -most[0])):
                self._enter(len(lower), bound, proved, reached, floor)
                lower.append(proved)
        return lower

    def _enter(self, b: int, bound: Bound, proved: float, reached: float, floor: float) -> None:
        ledger = self._run.ledger
        values = partial(_values, self._whole.rows, self._merged, bound.witness.point)
        ledger.reach(b, reached, floor, Point(self._merged.family.names, values))
        if proved >= ledger.lower[b]:  # the gap holds this proof's rounding, whoever has the witness
            ledger.floor[b] = max(ledger.floor[b], floor)

    def most_threads(self) -> float:
        # A step holds two patches, and the data as much.
        room = self._run.settings.memory_limit / 4 / self._whole.nbytes
        return room if self._pace > _LONG_STEP else 1

    def deal(self, vacancy: Vacancy) -> Task | None:
        if not self._bounds:
            return None
        self._catch_up()
        waiting = self._waiting()
        b = next((b for b in waiting if b not in self._out.values()), None)
        if b is None or self._is_full(waiting):
            return None
        task = partial(_search, self._bounds[b], self._aims(b), vacancy.seconds)
        self._out[task] = b
        return task

    def collect(self, task: Task, outcome: Bound | None) -> None:
        b = self._out.pop(task)
        if outcome is not None:
            self._keep(b, outcome)


def _search(bound: Bound, aims: tuple[float, float, float], seconds: float) -> Bound:
    require_ieee()
    with one_blas_thread():
        return bound.advanced(*aims, Budget(seconds))


def _values(rows: Rows, merged: "Merged | Changed", last: Fixed) -> Sequence[Fraction]:
    return merged.original(rows.values(all_offsets(rows, last)))
