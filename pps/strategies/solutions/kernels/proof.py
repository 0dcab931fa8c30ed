"""Proved statements from the simplex method's unproved multipliers and points."""

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.intervals import add, multiply, subtract
from affine.kernels.rounding import INF, add_down, add_up, div_up, mul_down
from gauss.exact.family import Floats, Indices
from pps.strategies.solutions.kernels.layout import ALONE, Program
from pps.strategies.solutions.kernels.narrowing import side_of
from pps.strategies.solutions.kernels.simplex import piece


@subkernel
def _take_cut(program: Program, box: Floats, i: int, side: float, multiplier: float, at: Floats) -> None:
    if i < 0 or not multiplier > 0.0:
        return
    row = program.rows[i]
    row.weight += side * multiplier
    for t in range(row.start, row.end):
        term = program.terms[t]
        a, b, _ = piece(term, side, box, at, np.True_)
        term.by_u = multiplier * a + (term.by_u if row.used else 0.0)
        term.by_v = multiplier * b + (term.by_v if row.used else 0.0)
    row.used = 1


@subkernel
def dual_bound(program: Program, box: Floats, k: int, sign: float, row: int, side: float) -> float:
    """A number at or below sign * z[k] at every solution in the box. With sign 0, one above zero proves there is none.

    It takes the multipliers that `minimise` left, but holds for any weights w and slopes a, b. At a solution,
        sign z[k] = sum over terms (w c z[u] z[v] - a z[u] - b z[v]) + sum over variables slope[j] z[j],
    where slope[j] gathers the a and b of z[j], and the sign. Each summand is least at a corner.
    """
    rows, variables = program.rows, program.variables
    for i in range(len(rows)):
        rows[i].used, rows[i].weight = 0, 0.0
    _take_cut(program, box, row, side, abs(side), program.z)
    for i in range(len(variables)):
        cut = program.cuts[i]
        multiplier = -sign * program.columns[i, k] if sign != 0.0 else -cut.alpha
        _take_cut(program, box, cut.row, cut.side, multiplier, program.origins[i])
        variables[i].slope_lo = variables[i].slope_hi = sign if i == k else 0.0
    bound = 0.0
    for i in range(len(rows)):
        w = rows[i].weight
        for t in range(rows[i].start, rows[i].end if rows[i].used else 0):
            term, least = program.terms[t], INF
            if not abs(w) + abs(term.by_u) + abs(term.by_v) < INF:
                return -INF
            b = 0.0 if term.v == ALONE else term.by_v
            for end in side_of(box, term.v):
                slope = subtract(multiply(multiply((w, w), (term.lo, term.hi)), (end, end)), (term.by_u, term.by_u))
                least = min(least, add_down(multiply(slope, side_of(box, term.u))[0], mul_down(-b, end)))
            bound = add_down(bound, least)
            for j, a in ((term.u, term.by_u), (max(term.v, 0), b)):
                variables[j].slope_lo, variables[j].slope_hi = add(
                    (variables[j].slope_lo, variables[j].slope_hi), (a, a)
                )
    for j in range(len(variables)):
        bound = add_down(bound, multiply((variables[j].slope_lo, variables[j].slope_hi), side_of(box, j))[0])
    return bound


@subkernel
def trim(program: Program, box: Floats, room: float) -> None:
    """Cut off the parts of the box on which the last `dual_bound` would be higher by more than `room`."""
    for j in range(len(program.z)):
        variable = program.variables[j]
        # A slope of at least s > 0 adds s (z[j] - lo) to the bound.
        if variable.slope_lo > 0.0:
            box[1, j] = min(box[1, j], add_up(box[0, j], div_up(room, variable.slope_lo)))
        elif variable.slope_hi < 0.0:
            box[0, j] = max(box[0, j], add_down(box[1, j], -div_up(room, -variable.slope_hi)))


@lean_kernel
def all_solve(program: Program, box: Floats, rows: Indices) -> bool:
    """True proves that each point of the box meets these equations, for some exact coefficients.

    That is so if the least value of each sum is at most zero and the greatest at least zero (Oettli and Prager).
    """
    for i in rows:
        least = most = 0.0
        for t in range(program.rows[i].start, program.rows[i].end):
            term = program.terms[t]
            factor = multiply(side_of(box, term.u), side_of(box, term.v))
            low, high = multiply((term.lo, term.inner_lo), factor), multiply((term.inner_hi, term.hi), factor)
            least, most = add_up(least, min(low[1], high[1])), add_down(most, max(low[0], high[0]))
        if not least <= 0.0 <= most:
            return False
    return True
