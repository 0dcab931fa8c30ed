"""Witnesses: points whose solutions are proved, and which so bound each extreme from the inside."""

import math

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import UNIT
from gauss.exact.family import Floats
from gauss.methods.preconditioned.boxes import copy, middle
from gauss.methods.preconditioned.dense import add_rows, fill
from gauss.methods.preconditioned.work import Work
from gauss.rounded.layout import SMALL, Records
from pps.strategies.parameters.kernels.objective import objective_of, over_spread
from pps.strategies.parameters.kernels.state import NONE, SLOT, Forest, Node, Scratch

_MOST_FLOOR = 1e-12  # of the largest unknown, in the kernels' units


@subkernel
def guess(parameters: Records, node: Node, scratch: Scratch) -> float:
    """Put into the point the corner that the slopes point to, but the middle in place of a face inside the whole box.

    Returns the estimated change of the objective from the node's middle.
    """
    change = 0.0
    for k in range(len(parameters)):
        slope, centre = scratch.slopes[k, 0] + scratch.slopes[k, 1], middle(node.lo[k], node.hi[k])
        end = node.hi[k] if slope < 0.0 else node.lo[k]
        scratch.point[k] = end if end == parameters[k].lo or end == parameters[k].hi else centre
        change += 0.5 * slope * (scratch.point[k] - centre) if abs(slope) < math.inf else 0.0
    return change


@subkernel
def _rounding_levels(work: Work, scratch: Scratch, level: Floats) -> None:
    """For each unknown, about what it loses to rounding, within a limit.

    That is gamma |P||A||x| for the data, or four widths of the witness's own enclosure, below which no node is split.
    """
    c, n = work.centre, len(work.centre.A)
    magnitude, force = scratch.vectors[0, :n], scratch.vectors[1, :n]
    largest = 0.0
    for j in range(n):
        magnitude[j] = abs(c.xi0[j])
        largest = max(largest, magnitude[j])
    fill(force, 0.0)
    fill(level, 0.0)
    add_rows(force, magnitude, c.A_error)
    add_rows(level, force, c.H)
    for j in range(n):
        loss = max(4.0 * level[j], 8.0 * work.spread.rho[j])
        level[j] = min(loss, _MOST_FLOOR * largest) + 16.0 * UNIT * magnitude[j] + SMALL


@subkernel
def offer(forest: Forest, work: Work, scratch: Scratch) -> None:
    """Give the point, whose thin box has just been enclosed, to every bound that it improves. A slot must be free."""
    slot = forest.counts[SLOT]
    level = scratch.vectors[2, : len(work.centre.A)]
    _rounding_levels(work, scratch, level)
    for b in range(len(forest.bounds)):
        bound = forest.bounds[b]
        f = objective_of(forest.bounds, b)
        value = over_spread(f, work)[1]
        if value < bound.best:
            forest.users[slot] += 1
            if bound.slot >= 0:
                forest.users[bound.slot] -= 1
            bound.best, bound.slot = value, slot
            bound.blur, bound.floor = 2.0 * work.spread.rho[f.place], max(bound.floor, level[f.place])
    if forest.users[slot]:
        copy(forest.witnesses[slot], scratch.point)
        forest.counts[SLOT] = NONE
        for other in range(len(forest.users) - 1, -1, -1):
            forest.counts[SLOT] = forest.counts[SLOT] if forest.users[other] else other
