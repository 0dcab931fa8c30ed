"""A first box around all solutions of a linear system of any shape.

Write a solution as x = y / t, where 0 < t <= 1, |y_j| <= s_j for some scales s, and |y_j| = s_j for some j unless
t = 1. Then A y = b t. If t >= T > 0 on each of those 2n faces, then |x| <= s / T. A point with t = 0 shows a dependence
of the columns.
"""

import math
import sys
from collections import deque

from gauss.exact.family import Floats
from gauss.exact.points import Evidence, Point
from pps.run.run import Run
from pps.strategies.solutions.equations import Number, Range, ends
from pps.strategies.solutions.kernels.layout import Program
from pps.strategies.solutions.reduction import Reduced
from pps.strategies.solutions.space import Space

_WORTH_KEEPING = 2.0**-24  # a smaller bound on t is improved by splitting, where that can help
_MOST_STUCK = 32
_MOST_SHIFT = 1000


def _size(lo: Number, hi: Number) -> float:
    return min(max(-ends(lo)[0], ends(hi)[1]), sys.float_info.max)


def scales(equations: Reduced) -> list[float]:
    """Powers of two near the sizes that the unknowns would have if each equation were solved for each alone."""
    n, sizes = equations.n, [_size(lo, hi) for lo, hi in equations.ranges]
    logs: list[list[int]] = [[] for _ in range(n)]
    for row in equations.rows[: min(equations.stated - equations.defined, 2 * n + 8)]:
        entries: dict[int, float] = {}
        for u, v, lo, hi in row:
            j, other = (u, v) if u <= n else (v, u)
            size = _size(lo, hi) * (sizes[other - n] if other > n else 1.0)
            entries[j] = max(entries.get(j, 0.0), size)
        if right := entries.pop(n, 0.0):
            for j, size in entries.items():
                logs[j] += [math.frexp(right)[1] - math.frexp(size)[1]] if size else []
    medians = [sorted(log)[len(log) // 2] if log else 0 for log in logs]
    for j, row in enumerate(equations.rows[equations.stated - equations.defined : equations.stated]):
        others = ((u, _size(lo, hi)) for u, _, lo, hi in row if u != j)
        medians[j] = max((math.frexp(size)[1] + (medians[u] if u < n else 0) for u, size in others), default=0)
    return [math.ldexp(1.0, min(max(median, -_MOST_SHIFT), _MOST_SHIFT)) for median in medians]


def enclose_all(equations: Reduced, program: Program, run: Run, most_nodes: float) -> list[Range] | Evidence | str:
    """Ranges that hold every solution, which proves the columns independent, or evidence that they are not.

    With neither, it returns "memory" if that ran out, and else "rounding".
    """
    n, sizes = equations.n, scales(equations)
    ranges: list[Range] = [*((-s, s) for s in sizes), (0.0, 1.0), *equations.ranges[1:]]
    space, least, stuck = Space(equations, program, ranges), 1.0, 0
    queue: deque[tuple[Floats, int, float, int]] = deque()
    for j in range(n):
        for y in (sizes[j], -sizes[j]):
            box = space.whole.copy()
            box[:, j] = y
            queue.append((box, j, y, 0))
    faces: dict[tuple[int, float], Space] = {}
    visits = due = 0
    while queue and stuck < _MOST_STUCK:
        visits += 1
        if len(queue) * (space.whole.nbytes + 250) > run.settings.memory_limit:
            return "memory"
        if visits > most_nodes or not run.goes_on(vital=True):
            return "rounding"
        run.nodes += 1
        box, face, y, depth = queue.popleft()
        lower, j = space.examine(box, n, 1.0, 1.0)
        j = space.choose(box, j, depth)
        if lower >= _WORTH_KEEPING or (lower > 0 and (j < 0 or depth > 4 * n)):
            least = min(least, lower)
            continue
        if visits >= due or j < 0:
            due = visits + 1 + visits // 16
            if (face, y) not in faces:
                fixed = [(y, y) if i == face else (0.0, 0.0) if i == n else side for i, side in enumerate(ranges)]
                faces[face, y] = Space(equations, program, fixed)
            found = faces[face, y].solution(box, n, 1.0, math.inf, rational=True)[0]
            if found and equations.has_witness(found):
                return Evidence((Point(equations.names, equations.witness(found)),))
        if j < 0:
            stuck += 1
        else:
            queue.extend((half, face, y, depth + 1) for half in space.halves(box, j))
    if stuck:
        return "rounding"
    if not any(n in term[:2] for row in equations.rows for term in row):
        return [(0.0, 0.0)] * n
    reach = [2 * s / least for s in sizes]  # the factor covers the rounding, and leaves room around the solutions
    return [(-r, r) for r in reach] if max(reach) < math.inf else "rounding"
