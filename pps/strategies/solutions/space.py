"""The part of the variables' space that a search covers, and the steps that it takes there."""

import copy
import math
from collections.abc import Iterable, Sequence

import numpy as np

from gauss.common.budget import GRACE, BudgetSpentError, current
from gauss.exact.family import Floats
from pps.strategies.solutions.equations import Equations, Range, Solution, boxes
from pps.strategies.solutions.exact import holds_no_solution, solution_near
from pps.strategies.solutions.kernels.layout import NOISE, Program
from pps.strategies.solutions.kernels.node import descend, examine
from pps.strategies.solutions.kernels.proof import all_solve

_MARGIN = 2 * NOISE  # by which a solution is sought inside the set, so that rounding cannot put it outside
_WIDE_MARGIN = 2.0**-38  # which also leaves room for a step of Newton's method


class Space:
    """The solutions within exact ranges. `whole` holds them all, and may be shrunk as more is proved.

    The ranges of the variables in `implied` follow from the equations and the other ranges.
    """

    def __init__(
        self,
        equations: Equations,
        program: Program,
        ranges: Sequence[Range],
        implied: Iterable[int] = (),
    ) -> None:
        self.equations = equations
        self.program = program
        self.ranges = ranges
        self.nbytes = 3 * program.normals.nbytes
        self.whole, inner = boxes(ranges)
        self._given = self.whole.copy()  # holds the derived variables at all points, not only at solutions
        self._roomy = bool((inner[0] <= inner[1]).all())  # whether each range holds a float
        self._region = inner if self._roomy else np.sort(inner, axis=0)
        self._trust = np.empty_like(inner)
        self._stated, self._implied = np.arange(equations.stated), [*implied, *equations.implied]
        self._thick = np.flatnonzero(program.rows["thick"])
        self._thin = np.flatnonzero(program.rows["thick"][: equations.stated] == 0)
        self._arguments = sorted({j for arguments in equations.derived.values() for j in arguments})

    def twin(self) -> "Space":
        """A copy for another thread. It shares the exact numbers, which nothing changes."""
        return copy.deepcopy(self, {id(self.equations): self.equations.twin(), id(self.ranges): self.ranges})

    def derive(self, box: Floats) -> None:
        if self._arguments:
            self.equations.derive(box)

    def examine(self, box: Floats, k: int, sign: float, cutoff: float) -> tuple[float, int]:
        """See the kernel of this name."""
        self.derive(box)
        return examine(self.program, box, self.whole, k, sign, cutoff, True)

    def widest(self, box: Floats, among: Sequence[int] | None = None) -> int:
        """The variable that has the largest share of its whole side, or -1 if none can be split."""
        best, largest = -1, 0.0
        for j in range(box.shape[1]) if among is None else among:
            lo, hi = box[:, j].tolist()
            if j not in self.equations.derived and lo < lo / 2 + hi / 2 < hi:
                share = (hi - lo) / (float(self.whole[1, j]) - float(self.whole[0, j]) or math.inf)
                best, largest = (j, share) if not share < largest else (best, largest)
        return best

    def choose(self, box: Floats, j: int, depth: int) -> int:
        """The variable to split, given the one that `examine` has named."""
        if not self.equations.smooth and (depth % 2 or j < 0) and (argument := self.widest(box, self._arguments)) >= 0:
            return argument
        return self.widest(box, self.equations.derived[j]) if j in self.equations.derived else j

    def halves(self, box: Floats, j: int) -> tuple[Floats, Floats]:
        lo, hi = box[:, j].tolist()
        left, right = box.copy(), box
        kink = lo < 0 < hi and self.program.variables[j]["kinked"]
        left[1, j] = right[0, j] = 0.0 if kink else lo / 2 + hi / 2
        return left, right

    def solution(
        self, box: Floats, k: int, sign: float, below: float, rational: bool = False
    ) -> tuple[Solution | None, float, float]:
        """Descend from the point that `examine` left, to a proved solution with sign * z[k] near or `below`.

        Also the value of sign * z[k] that the descent found, and its rounding noise; or infinity and 0.
        """
        z, region = self.program.z, self._region
        start = z.copy()
        if not self.equations.smooth:
            region = region.copy()
            region[:, self._arguments] = np.clip(z, *region)[self._arguments]
            self.equations.derive(region)
        tries = [(_MARGIN, self._rational)] * bool(self._thick.size) + [(0.0, self._rational)]
        if self._thin.size and not rational:
            tries.append((_WIDE_MARGIN, self._root))
        value, noise = math.inf, 0.0
        for margin, prove in tries:
            z[:] = start
            if (found_noise := descend(self.program, region, box, self._trust, k, sign, margin)) >= 0:
                value, noise = sign * z.item(k), found_noise
                if value >= below:
                    break
                if found := prove(z):
                    return found, value, noise
        return None, value, noise

    def _with_derived(self, point: Floats) -> Floats:
        if self.equations.derived:
            derived = list(self.equations.derived)
            point[:, derived] = self._given[:, derived]
            self.equations.derive(point)
        return point

    def _root(self, z: Floats) -> Solution | None:
        """The rows without intervals are solved for some of the variables; the others hold on the whole box."""
        from pps.strategies.solutions.existence import root_near

        values = [min(max(value, lo), hi) for value, (lo, hi) in zip(z.tolist(), self.ranges, strict=True)]
        point = self._with_derived(boxes([(value, value) for value in values])[0])
        with np.errstate(over="ignore"):
            room = np.minimum(z - self._region[0], self._region[1] - z).clip(0)
            sizes = np.abs(z) + (self.whole[1] - self.whole[0])
        room[self._implied] = math.inf
        room[(point[0] != point[1])] = room[[*self._arguments, *self.equations.derived]] = 0.0
        box = root_near(self.program, self._thin, point, room, sizes)
        return Solution(box, None, False) if box is not None and all_solve(self.program, box, self._thick) else None

    def _rational(self, z: Floats) -> Solution | None:
        point = self._with_derived(np.array((z, z)))
        if self._roomy and all_solve(self.program, point, self._stated):
            return Solution(point, None)
        try:
            with current().share(least=GRACE):
                values = solution_near(self.equations, self.ranges, z)
        except BudgetSpentError:
            return None
        return None if values is None else Solution(boxes([(value, value) for value in values])[0], values)

    def is_void(self, box: Floats) -> bool:
        """True proves, in exact arithmetic, that the box holds no solution."""
        try:
            with current().share(least=GRACE):
                return holds_no_solution(self.equations, self.ranges, box)
        except BudgetSpentError:
            return False
