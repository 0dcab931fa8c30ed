"""Witnesses: points whose solutions are proved, and which so bound each extreme from the inside."""

import math

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import UNIT
from gauss.exact.family import Floats
from gauss.methods.preconditioned.boxes import copy, middle, thin_box
from gauss.methods.preconditioned.dense import add_rows, fill
from gauss.methods.preconditioned.spread import ENCLOSED, enclose_strains
from gauss.methods.preconditioned.work import Work
from gauss.rounded.layout import SMALL, Records
from pps.strategies.parameters.kernels.descent import descend, scatter
from pps.strategies.parameters.kernels.enclosing import SLACK
from pps.strategies.parameters.kernels.objective import among, around_centre, objective_of
from pps.strategies.parameters.kernels.state import NONE, SLOT, Forest, Node, Problem, Scratch, Searcher
from pps.strategies.parameters.kernels.targets import allowance, set_aside

_MOST_FLOOR = 1e-12  # of the largest unknown, in the kernels' units
_FIRST_DESCENT = 4  # the visit. Most bounds of narrow problems have closed by then.
_MOST_STEPS = 30  # of a descent
_VISITS_A_STEP = 0.3  # between one descent and the next, at first; a step costs about a quarter of a visit
_PATIENCE = 100  # visits, after which that has doubled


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
def _offer(forest: Forest, s: Searcher) -> None:
    """Give the point, whose thin box has just been enclosed, to every bound that it improves. A slot must be free."""
    slot, scratch = forest.counts[SLOT], s.scratch
    ranges = around_centre(s, s.work.spread.rho)
    for b in range(len(forest.bounds)):
        bound = forest.bounds[b]
        least, most = among(objective_of(forest.bounds, b), ranges.lo, ranges.hi)
        if most < bound.best and least > -math.inf:
            forest.users[slot] += 1
            if bound.slot >= 0:
                forest.users[bound.slot] -= 1
            bound.best, bound.slot, bound.blur = most, slot, most - least
    level = scratch.vectors[2, : len(s.work.centre.A)]
    _rounding_levels(s.work, scratch, level)
    ranges = around_centre(s, level)
    for b in range(len(forest.bounds)):
        bound = forest.bounds[b]
        floor = 0.5 * (ranges.hi[bound.place] - ranges.lo[bound.place])
        if bound.slot == slot and bound.floor < floor < math.inf:
            bound.floor = floor
    if forest.users[slot]:
        copy(forest.witnesses[slot], scratch.point)
        forest.counts[SLOT] = NONE
        for other in range(len(forest.users) - 1, -1, -1):
            forest.counts[SLOT] = forest.counts[SLOT] if forest.users[other] else other


@subkernel
def _probe(problem: Problem, forest: Forest, s: Searcher) -> bool:
    """Enclose the solution at the scratch's point, and offer it as a witness. Says whether it was enclosed."""
    thin = s.scratch.thin
    thin_box(problem.parameters, s.scratch.point, thin)
    if enclose_strains(problem.model, s.atoms, s.work, thin[0], thin[1], SLACK) != ENCLOSED:
        return False
    _offer(forest, s)
    return True


@subkernel
def settle_point(problem: Problem, forest: Forest, s: Searcher, b: int) -> None:
    """The node has shrunk to the scratch's point, so one enclosure bounds it from both sides."""
    if _probe(problem, forest, s):
        ranges = around_centre(s, s.work.spread.rho)
        s.node.row[0] = max(s.node.row[0], among(objective_of(forest.bounds, b), ranges.lo, ranges.hi)[0])
    set_aside(forest, s.node, problem.keep)


@subkernel
def improve_witness(problem: Problem, forest: Forest, s: Searcher, b: int, estimate: float) -> None:
    """Try the scratch's point, where f is about `estimate`. Now and then, descend from it or from a random corner."""
    bound, margin = forest.bounds[b], allowance(forest.bounds, b, problem.tol)
    if bound.share == 0.0 and -math.inf < bound.goal < bound.best:
        margin = max(margin, min(bound.best - bound.goal, -problem.tol * (bound.best + forest.bounds[b ^ 1].best)))
    promising = estimate < bound.best - margin / 4
    if bound.visits >= max(bound.next_descent, _FIRST_DESCENT):
        if not promising and bound.visits % 2:
            scatter(problem.parameters, bound.visits, s.scratch.point)
        most = min(_MOST_STEPS, 2 * bound.visits)
        estimate, steps = descend(problem, s, objective_of(forest.bounds, b), most, margin / 16)
        bound.next_descent = bound.visits + 2 + int(steps * _VISITS_A_STEP * (1 + bound.visits / _PATIENCE))
        promising = estimate < bound.best - margin / 16
    if promising:
        _probe(problem, forest, s)
