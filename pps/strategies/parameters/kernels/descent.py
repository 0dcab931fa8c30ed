"""Local descent to a good point for a witness. Nothing here is proved."""

import math

from affine.kernels.compiler import subkernel
from gauss.exact.family import Floats
from gauss.methods.preconditioned.boxes import copy
from gauss.methods.preconditioned.dense import fill
from gauss.methods.preconditioned.spread import NO_CENTRE, enclose_strains
from gauss.rounded.atoms import chain_rule
from gauss.rounded.layout import Model, Records
from pps.strategies.parameters.kernels.objective import Objective, at_centre, take_gradient
from pps.strategies.parameters.kernels.state import Problem, Searcher


@subkernel
def scatter(parameters: Records, seed: int, point: Floats) -> None:
    """A corner of the whole box, by a linear congruential generator."""
    state = seed * 2654435761 % 2**31
    for k in range(len(point)):
        state = (state * 1103515245 + 12345) % 2**31
        point[k] = parameters[k].lo if state & 2**16 else parameters[k].hi


@subkernel
def _approx_gradient(model: Model, s: Searcher, f: Objective) -> None:
    c, slopes = s.work.centre, s.scratch.slopes
    take_gradient(f, s, c.xi0, c.xi0)
    for t in range(len(slopes)):
        total = 0.0
        for e in range(model.start[t], model.start[t + 1]):
            piece = model.pieces[e]
            total -= f.sense * piece.value * s.gradient.row[piece.left] * c.xi0[piece.right]
        slopes[t, 0], slopes[t, 1] = total, total
    chain_rule(s.atoms, slopes)


@subkernel
def _step(parameters: Records, slopes: Floats, point: Floats, strides: Floats) -> float:
    """Move each parameter against its slope. Returns the gain to first order.

    A stride is a share of the range, signed as the last slope was. It halves when the slope turns.
    """
    gain = 0.0
    for k in range(len(point)):
        parameter, slope = parameters[k], 0.5 * (slopes[k, 0] + slopes[k, 1])
        if not abs(slope) > 0.0:
            continue
        stride = abs(strides[k]) if strides[k] != 0.0 else 1.0
        if slope * strides[k] < 0.0 and not parameter.two_ends:
            stride *= 0.5
        strides[k] = stride if slope > 0.0 else -stride
        moved = min(max(point[k] - strides[k] * (parameter.hi - parameter.lo), parameter.lo), parameter.hi)
        gain += abs(slope * (moved - point[k]))
        point[k] = moved
    return gain


@subkernel
def descend(problem: Problem, s: Searcher, f: Objective, steps: int, enough: float) -> tuple[float, int]:
    """Move the scratch's point downhill in the whole box, until a step gains no more than `enough`.

    Returns about the value of f there, and the number of steps.
    """
    point, strides, best = s.scratch.walk[0], s.scratch.walk[1], math.inf
    copy(point, s.scratch.point)
    fill(strides, 0.0)
    for count in range(1, steps + 1):
        if enclose_strains(problem.model, s.atoms, s.work, point, point, -1.0) == NO_CENTRE:
            return best, count
        value = at_centre(f, s)[1]
        if value < best:
            best = value
            copy(s.scratch.point, point)
        _approx_gradient(problem.model, s, f)
        if not _step(problem.parameters, s.scratch.slopes, point, strides) > enough:
            return best, count
    return best, steps
