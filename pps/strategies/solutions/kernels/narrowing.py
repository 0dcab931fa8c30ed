"""Shary's estimate: solve each equation for one variable, with intervals for the others, by extended division."""

from typing import Any

from affine.kernels.compiler import subkernel
from affine.kernels.intervals import Pair, add, multiply
from affine.kernels.rounding import INF, add_down, add_up, div_down, div_up
from gauss.exact.family import Floats
from pps.strategies.solutions.kernels.layout import ALONE, Program

_MOST_SWEEPS = 40


@subkernel
def side_of(box: Floats, j: int) -> Pair:
    return (1.0, 1.0) if j == ALONE else (box[0, j], box[1, j])


@subkernel
def _least_root(a: Pair, b: Pair, lo: float) -> float:
    """At most the least y >= lo with a y = b for some a and b of the intervals, which are finite. Infinity if none.

    Where a holds zero, such y form up to two rays. Off zero, y is one if min(a y) <= b[1] and max(a y) >= b[0].
    """
    for negative in (True, False):
        if negative and lo >= 0.0:
            continue
        first, last = (lo, 0.0) if negative else (max(lo, 0.0), INF)
        least, most = (a[1], a[0]) if negative else a
        for slope, limit in ((least, b[1]), (-most, -b[0])):  # slope * y <= limit
            if slope > 0.0:
                last = min(last, div_up(limit, slope))
            elif slope < 0.0:
                first = max(first, div_down(limit, slope))
            elif limit < 0.0:
                first, last = INF, -INF
        if first <= last:
            return first
    return INF


@subkernel
def _gather(program: Program, row: Any, box: Floats) -> Pair:
    """The range of the row's sum. Each of its variables gets its coefficient, and the sum of its terms' ends."""
    terms, variables = program.terms, program.variables
    for t in range(row.start, row.end):
        for j in (terms[t].u, terms[t].v):
            if j != ALONE:
                variable = variables[j]
                variable.slope_lo = variable.slope_hi = variable.part_lo = variable.part_hi = 0.0
    total = (0.0, 0.0)
    for t in range(row.start, row.end):
        term = terms[t]
        for turn in range(1 if term.v == ALONE or term.v == term.u else 2):
            j, other = (term.v, term.u) if turn else (term.u, term.v)
            slope = (term.lo, term.hi) if other == ALONE else multiply((term.lo, term.hi), side_of(box, other))
            value, variable = multiply(slope, side_of(box, j)), variables[j]
            if turn == 0:
                total, part = add(total, value), value
            variable.slope_lo, variable.slope_hi = add((variable.slope_lo, variable.slope_hi), slope)
            # Rounded inward, because they are taken away from the total.
            variable.part_lo, variable.part_hi = add_up(variable.part_lo, part[0]), add_down(variable.part_hi, part[1])
    return total


@subkernel
def narrow(program: Program, box: Floats, only: int) -> bool:
    """Shrink one side, or all if `only` is negative, around the box's solutions. False proves that it has none."""
    for _ in range(_MOST_SWEEPS):
        again = False
        for i in range(len(program.rows)):
            row = program.rows[i]
            total = _gather(program, row, box)
            if total[0] > 0.0 or total[1] < 0.0:
                return False
            for place in range(2 * row.start, 2 * row.end):
                term = program.terms[place // 2]
                j = term.v if place % 2 else term.u
                if j == ALONE or 0 <= only != j or box[0, j] == box[1, j]:
                    continue
                variable, lo, hi = program.variables[j], box[0, j], box[1, j]
                a = (variable.slope_lo, variable.slope_hi)
                b = (add_down(variable.part_hi, -total[1]), add_up(variable.part_lo, -total[0]))
                if not abs(a[0]) + abs(a[1]) + abs(b[0]) + abs(b[1]) < INF:
                    continue
                box[0, j], box[1, j] = _least_root(a, b, lo), -_least_root(a, (-b[1], -b[0]), -hi)
                if box[0, j] > box[1, j]:
                    return False
                again |= box[1, j] - box[0, j] < (0.7 if only < 0 else 0.999) * (hi - lo)
        if not again:
            break
    return True
