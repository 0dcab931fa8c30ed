"""The dual simplex method on a linear model of the equations. Nothing here is proved.

Each side of an equation, side * sum <= 0, gives cuts, in which every term is replaced by an affine piece. They are made
as they are needed, so the work grows only linearly with the number of equations.
"""

from typing import Any

import numpy as np

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import INF
from gauss.exact.family import Floats
from pps.strategies.solutions.kernels.layout import ALONE, NOISE, Flag, Program

SOLVED, INFEASIBLE = range(2)
RELAXED = -1.0  # in place of a margin: the pieces lie below the terms, instead of touching them at the centre

_CANCELLED = 2.0**-44
_LEAST_PIVOT = 2.0**-36  # of the sum of the sizes of its summands
_MOST_WORK = 3e8


@subkernel
def piece(term: Any, side: float, box: Floats, at: Floats, relaxed: Flag) -> tuple[float, float, float]:
    """(a, b, c) with a z[u] + b z[v] + c near the least value of side * term.

    It touches that at the point `at`; or, relaxed, it is the plane below it on the box that is highest there.
    """
    u, v = term.u, term.v
    least, most = (term.lo, term.hi) if side > 0.0 else (-term.hi, -term.lo)
    lo, hi = box[0, u], box[1, u]
    if v == ALONE:
        if relaxed and lo < 0.0 < hi:
            share = hi / (hi - lo)
            return most + (least - most) * share, 0.0, (most - least) * share * lo
        return least if (lo >= 0.0 if relaxed else at[u] >= 0.0) else most, 0.0, 0.0
    u0, v0 = at[u], at[v]
    if relaxed:  # McCormick's planes touch at two opposite corners
        first, second = (box[0, v], box[1, v]) if least > 0.0 else (box[1, v], box[0, v])
        nearer = abs((u0 - lo) * (v0 - first)) <= abs((u0 - hi) * (v0 - second))
        u0, v0 = (lo, first) if nearer else (hi, second)
    return least * v0, least * u0, -least * u0 * v0


@subkernel
def size_at(program: Program, row: Any, z: Floats) -> float:
    """The sum of the sizes of the row's terms."""
    size = 0.0
    for t in range(row.start, row.end):
        term = program.terms[t]
        size += max(-term.lo, term.hi) * abs(z[term.u] * (1.0 if term.v == ALONE else z[term.v]))
    return size


@subkernel
def _cut(program: Program, row: Any, side: float, box: Floats, margin: float, store: Flag) -> tuple[float, float]:
    """The limit of the row's cut, and how far z is beyond it, as a share of the cut's range over the box."""
    z, relaxed = program.z, margin < 0.0
    limit = -margin * size_at(program, row, program.centre) if margin > 0.0 and row.thick else 0.0
    value = size = reach = 0.0
    for t in range(row.start, row.end):
        term = program.terms[t]
        u, v = term.u, max(term.v, 0)
        a, b, c = piece(term, side, box, z if relaxed else program.centre, relaxed)
        limit -= c
        value += a * z[u] + b * z[v]
        size += abs(a * z[u]) + abs(b * z[v]) + abs(c)
        reach += abs(a) * (box[1, u] - box[0, u]) + abs(b) * (box[1, v] - box[0, v])
        if store:
            program.normal[u] += a
            program.normal[v] += b
    return limit, (value - limit) / reach if value - limit > NOISE / 4 * size else 0.0


@subkernel
def _most_violated(program: Program, box: Floats, margin: float) -> tuple[int, float, float]:
    """The row, the side and the limit of a cut that z breaks, whose normal is stored. The side is 0 if none."""
    z, worst, place, side = program.z, 0.0, -1, 0.0
    for j in range(len(z)):
        program.normal[j] = 0.0
        beyond = max(box[0, j] - z[j], z[j] - box[1, j])
        if beyond > NOISE / 4 * abs(z[j]) and beyond / (box[1, j] - box[0, j]) > worst:
            worst, place, side = beyond / (box[1, j] - box[0, j]), j, 1.0 if z[j] > box[1, j] else -1.0
    if side != 0.0:
        program.normal[place] = side
        return -1, side, box[1, place] if side > 0.0 else -box[0, place]
    for i in range(len(program.rows)):
        for sign in (1.0, -1.0):
            beyond = _cut(program, program.rows[i], sign, box, margin, np.False_)[1]
            if beyond > worst:
                worst, place, side = beyond, i, sign
    return place, side, _cut(program, program.rows[place], side, box, margin, np.True_)[0] if place >= 0 else 0.0


@subkernel
def _difference(a: float, b: float) -> float:
    """a - b, or zero if that is only rounding noise."""
    return a - b if abs(a - b) > _CANCELLED * abs(a) else 0.0


@subkernel
def _locate(program: Program) -> None:
    """Set z to the vertex, with one step of refinement."""
    z, cuts, d = program.z, program.cuts, len(program.z)
    for j in range(d):
        z[j] = 0.0
    for _ in range(2):
        for i in range(d):
            residual = cuts[i].limit
            for j in range(d):
                residual -= program.normals[i, j] * z[j]
            cuts[i].alpha = residual
        for i in range(d):
            for j in range(d if cuts[i].alpha != 0.0 else 0):
                z[j] = _difference(z[j], -cuts[i].alpha * program.columns[i, j])


@subkernel
def _leaving(program: Program, k: int, sign: float) -> int:
    """The cut whose multiplier first falls to zero as the stored normal enters, or -1. `tie` breaks ties."""
    leaving, least, least_tie = -1, INF, INF
    for i in range(len(program.z)):
        cut, alpha, size = program.cuts[i], 0.0, 0.0
        for j in range(len(program.z)):
            alpha += program.normal[j] * program.columns[i, j]
            size += abs(program.normal[j] * program.columns[i, j])
        cut.alpha = alpha if abs(alpha) > _CANCELLED * size else 0.0
        if alpha > _LEAST_PIVOT * size:
            ratio, tie = max(-sign * program.columns[i, k], 0.0) / alpha, cut.tie / alpha
            if ratio < least * (1 - _CANCELLED) or (ratio <= least * (1 + _CANCELLED) and tie < least_tie):
                leaving, least, least_tie = i, ratio, tie
    return leaving


@subkernel
def _exchange(program: Program, r: int) -> None:
    columns, cuts, d = program.columns, program.cuts, len(program.z)
    cuts[r].tie /= cuts[r].alpha
    for j in range(d):
        columns[r, j] /= cuts[r].alpha
        program.normals[r, j], program.origins[r, j] = program.normal[j], program.z[j]
    for i in range(d):
        if i != r and cuts[i].alpha != 0.0:
            cuts[i].tie -= cuts[i].alpha * cuts[r].tie
            for j in range(d):
                columns[i, j] = _difference(columns[i, j], cuts[i].alpha * columns[r, j])


@subkernel
def minimise(program: Program, box: Floats, k: int, sign: float, margin: float) -> tuple[int, int, float]:
    """Minimise sign * z[k] over the box and the cuts. Cuts of thick rows are moved inward by the margin.

    If SOLVED, cut i has the multiplier -sign * columns[i, k]. If INFEASIBLE, the row and the side that follow give a
    cut that contradicts the basis, when it has the multiplier 1 and cut i has -cuts[i].alpha.
    """
    d = len(program.z)
    for i in range(d):
        cut, width = program.cuts[i], box[1, i] - box[0, i]
        cut.row, cut.side = -1, -sign if i == k else 1.0 if box[1, i] < -box[0, i] else -1.0
        cut.limit = box[1, i] if cut.side > 0.0 else -box[0, i]
        cut.tie = (1.0 + i * 0.6180339887 % 1.0) / width if width > 1e-300 else 1.0
        for j in range(d):
            program.normals[i, j] = program.columns[i, j] = cut.side if i == j else 0.0
    for _ in range(int(min(100.0 + 30.0 * d, _MOST_WORK / (5 * d * d + 10 * len(program.terms)) + 1.0))):
        _locate(program)
        row, side, limit = _most_violated(program, box, margin)
        if side == 0.0:
            break
        r = _leaving(program, k, sign)
        if r < 0:
            return INFEASIBLE, row, side
        _exchange(program, r)
        program.cuts[r].row, program.cuts[r].side, program.cuts[r].limit = row, side, limit
    return SOLVED, -1, 0.0
