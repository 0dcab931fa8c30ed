"""A tree for each bound, as a strategy of the run."""

import heapq
import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from affine.errors import InputError
from gauss.common.budget import Budget
from gauss.exact.family import Floats
from gauss.rounded.scaling import shifted_number
from pps.run.blas import one_blas_thread
from pps.run.run import Run
from pps.run.strategy import Strategy, Task, Vacancy
from pps.strategies.matrix.objective import Objective
from pps.strategies.matrix.tree import Tree

_STINT = 0.02  # seconds for one bound, before the next has its turn
_RESTARTS = 12  # descents from random corners, before the stints of a bound whose numbers are the first squares
_NODE_BYTES = 150  # besides its box


@dataclass(eq=False)
class _Branch:
    """A task: some nodes of one bound. It works on a copy."""

    bound: int
    tree: Tree
    enough: float
    seconds: float

    def __call__(self) -> Tree:
        return self.tree.branch(self.tree.open).grow(self.enough, Budget(self.seconds))


class MatrixSplitting(Strategy):
    """There is an objective for each name of the ledger."""

    def __init__(self, run: Run, objectives: Sequence[Objective]) -> None:
        self._run = run
        self._ledger = run.ledger
        self._trees = [Tree(each) for objective in objectives for each in (objective, objective.negated())]
        self._stints = [0] * len(self._trees)
        self._entered: list[Floats | None] = [None] * len(self._trees)  # the witnesses that the ledger has seen
        self._out: list[_Branch] = []
        self._random = np.random.default_rng(0)

    def work(self, turn: Budget) -> str | None:
        with one_blas_thread():
            return self._work(turn)

    def _work(self, turn: Budget) -> str | None:
        while bounds := self._open_bounds():
            if self._is_full():
                return "memory"
            b = min(bounds, key=self._stints.__getitem__)
            self._work_on(b, turn)
            is_first = any(self._stints[b] == 0 for b in bounds)  # then some bound is not yet finite
            if not self._run.goes_on(vital=True) if is_first else turn.late():
                return None
        return None if self._out else "rounding"

    def _work_on(self, b: int, turn: Budget) -> None:
        tree, space = self._trees[b], self._trees[b].objective.space
        self._stints[b] += 1
        if self._stints[b] == 1:
            tree.descend(np.zeros(space.count))
            tree.step(-math.inf)
        else:
            if self._stints[b] in (root**2 for root in range(2, 2 + _RESTARTS)):
                tree.descend(self._random.choice([-1.0, 1.0], space.count) * space.varies)
            tree.grow(self._enough(b), turn.share(most=_STINT))
        self._ledger.prove(self.report())

    def _enough(self, b: int) -> float:
        return shifted_number(self._ledger.enough(b), -self._trees[b].objective.shift, up=True)

    def _open_bounds(self) -> list[int]:
        """Those with a node that could still hold them open."""
        trees = self._trees
        bounds = [b for b in self._ledger.open_bounds() if trees[b].open and trees[b].closed > -math.inf]
        return [b for b in bounds if trees[b].open[0][0] <= min(trees[b].closed, trees[b].reached)]

    def _is_full(self) -> bool:
        size = _NODE_BYTES + 16 * self._trees[0].objective.space.count
        return size * sum(len(tree.open) - 1 for tree in self._trees) > self._run.settings.memory_limit

    def report(self) -> Sequence[float]:
        self.nodes = sum(tree.nodes for tree in self._trees)
        lower = [tree.lower for tree in self._trees]
        for branch in self._out:
            lower[branch.bound] = min(lower[branch.bound], branch.tree.lower)
        for b, tree in enumerate(self._trees):
            shift = tree.objective.shift
            lower[b] = shifted_number(lower[b], shift, up=False)
            if tree.point is not None and tree.point is not self._entered[b]:
                self._entered[b] = tree.point
                reached, floor = (shifted_number(value, shift, up=True) for value in (tree.reached, tree.floor))
                if reached == -sys.float_info.max:
                    raise _too_large(self._ledger.names[b // 2], tree)
                self._ledger.reach(b, reached, floor, tree.objective.space.witness(tree.point))
        return lower

    def deal(self, vacancy: Vacancy) -> Task | None:
        """Every other one of the best nodes of the bound that has most."""
        bounds = [] if self._is_full() else self._open_bounds()
        if not bounds or min(self._stints[b] for b in bounds) < 2:
            return None
        b = max(bounds, key=lambda b: len(self._trees[b].open))
        tree = self._trees[b]
        best = [heapq.heappop(tree.open) for _ in range(min(len(tree.open), 32 * tree.objective.batch))]
        for node in best[1::2]:
            heapq.heappush(tree.open, node)
        self._out.append(_Branch(b, tree.branch(best[::2]), self._enough(b), vacancy.seconds))
        return self._out[-1]

    def collect(self, task: Any, outcome: Tree | None) -> None:
        self._out.remove(task)
        self._trees[task.bound].graft(outcome or task.tree)


def _too_large(name: str, tree: Tree) -> InputError:
    power = round(math.log10(-tree.reached) + tree.objective.shift * math.log10(2))
    return InputError(f"{name} reaches about 1e{power} in size, past the range of floats; write A in other units")
