"""The two steps of the search: bound a box from below, and look for a solution near its best point."""

from typing import Any

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.rounding import INF, add_up
from gauss.exact.family import Floats
from pps.strategies.solutions.kernels.layout import ALONE, NOISE, Flag, Program
from pps.strategies.solutions.kernels.narrowing import narrow
from pps.strategies.solutions.kernels.proof import dual_bound, trim
from pps.strategies.solutions.kernels.simplex import INFEASIBLE, RELAXED, minimise, piece, size_at

_MOST_STEPS = 18  # of a descent


@subkernel
def _value(program: Program, term: Any, side: float, box: Floats, relaxed: Flag) -> float:
    z = program.z
    a, b, c = piece(term, side, box, z, relaxed)
    return a * z[term.u] + b * z[max(term.v, 0)] + c


@subkernel
def _violation(program: Program, row: Any, box: Floats, margin: float) -> float:
    """The side of the row that z breaks, or 0. A thick row must hold with half of the margin."""
    allowed = (-margin / 2 if row.thick and margin > 0.0 else NOISE) * size_at(program, row, program.z)
    for side in (1.0, -1.0):
        total = 0.0
        for t in range(row.start, row.end):
            total += _value(program, program.terms[t], side, box, np.False_)
        if not total <= allowed:
            return side
    return 0.0


@subkernel
def _share(box: Floats, whole: Floats, j: int) -> float:
    return (box[1, j] - box[0, j]) / (whole[1, j] - whole[0, j]) if box[0, j] < box[1, j] else 0.0


@subkernel
def _score(program: Program, box: Floats, whole: Floats) -> None:
    """Charge each variable with what its terms' pieces lose at z, in the rows that z breaks, by the rows' weights."""
    rows, variables, scale = program.rows, program.variables, 0.0
    for i in range(len(rows)):
        scale += abs(rows[i].weight) * size_at(program, rows[i], program.z) if rows[i].used else 0.0
    for i in range(len(rows)):
        side = _violation(program, rows[i], box, 0.0)
        if side == 0.0:
            continue
        weight = abs(rows[i].weight) + (scale / 1024 if scale > 0.0 else 1.0) / size_at(program, rows[i], program.z)
        for t in range(rows[i].start, rows[i].end):
            term = program.terms[t]
            true, below = _value(program, term, side, box, np.False_), _value(program, term, side, box, np.True_)
            if true - below > NOISE * abs(true):
                loss = (true - below) * min(weight, 1e300)
                variables[term.u].score += loss * (1.0 if term.v == ALONE else _share(box, whole, term.u))
                if term.v != ALONE:
                    variables[term.v].score += loss * _share(box, whole, term.v)


@subkernel
def _best_to_split(program: Program, box: Floats) -> int:
    best, highest = -1, 0.0
    for j in range(len(program.z)):
        variable = program.variables[j]
        if variable.score > highest and box[0, j] < box[0, j] / 2 + box[1, j] / 2 < box[1, j]:
            best, highest = j, variable.score
    return best


@subkernel
def _clamp(point: Floats, box: Floats) -> None:
    for j in range(len(point)):
        point[j] = min(point[j], box[1, j]) if point[j] >= box[0, j] else box[0, j]


@lean_kernel
def examine(
    program: Program, box: Floats, whole: Floats, k: int, sign: float, cutoff: float, sharp: bool
) -> tuple[float, int]:
    """A lower bound on sign * z[k], and a variable to split, or -1 if the relaxation loses nothing.

    Only solutions in both boxes with sign * z[k] <= cutoff count; the box shrinks around them, and the bound is
    infinite if there are none. z becomes a promising point of the box. Without `sharp` this is the paper's step.
    """
    end = 0 if sign > 0.0 else 1
    box[1 - end, k] = sign * min(sign * box[1 - end, k], cutoff)
    for j in range(len(program.z)):
        box[0, j], box[1, j] = max(box[0, j], whole[0, j]), min(box[1, j], whole[1, j])
        if box[0, j] > box[1, j]:
            return INF, -1
    if not narrow(program, box, -1 if sharp else k):
        return INF, -1
    for j in range(len(program.z)):
        program.z[j] = box[0, j] / 2 + box[1, j] / 2
        program.variables[j].score = 0.0 if sharp or j == k else box[1, j] - box[0, j]
    if sharp:
        outcome, row, side = minimise(program, box, k, sign, RELAXED)
        if outcome == INFEASIBLE and dual_bound(program, box, k, 0.0, row, side) > 0.0:
            return INF, -1
        bound, top = dual_bound(program, box, k, sign, row, 0.0), sign * box[1 - end, k]
        if bound > top:
            return INF, -1
        _clamp(program.z, box)
        _score(program, box, whole)
        if bound > -INF:
            trim(program, box, add_up(top, -bound))
            box[end, k] = sign * max(sign * box[end, k], bound)
    return sign * box[end, k], _best_to_split(program, box)


@lean_kernel
def descend(program: Program, region: Floats, near: Floats, trust: Floats, k: int, sign: float, margin: float) -> float:
    """Move z to a point of the region that seems to solve the equations, with sign * z[k] locally least. Unproved.

    Each step minimises over the tangents, with the curved variables in a box, `trust`, that starts at the size of
    `near` and shrinks. The answer is how far rounding in the equations moves z[k], or -1 if no point was found.
    """
    z, centre, radius = program.z, program.centre, 1.0
    _clamp(z, region)
    for step in range(_MOST_STEPS):
        for j in range(len(z)):
            centre[j] = z[j]
            reach = radius * (near[1, j] - near[0, j]) if program.variables[j].curved else INF
            trust[0, j], trust[1, j] = max(region[0, j], z[j] - reach), min(region[1, j], z[j] + reach)
        outcome = minimise(program, trust, k, sign, margin)[0]
        _clamp(z, trust)
        broken, noise = False, abs(z[k])
        for i in range(len(program.rows)):
            broken = broken or _violation(program, program.rows[i], trust, margin) != 0.0
        for i in range(len(z)):
            if program.cuts[i].row >= 0:
                noise += abs(program.columns[i, k]) * size_at(program, program.rows[program.cuts[i].row], z)
        if not broken:
            return NOISE * noise if noise < INF else 0.0
        if outcome == INFEASIBLE:
            break
        radius /= 2.0 if step < 2 else 16.0
    return -1.0
