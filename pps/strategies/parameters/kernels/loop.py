"""The best-first loop over all bounds, which take turns."""

import math

from affine.kernels.compiler import lean_kernel, subkernel
from gauss.methods.preconditioned.boxes import blame_atoms, choose, copy, take_scores, thin_box
from gauss.methods.preconditioned.spread import CENTRED, ENCLOSED, NO_CENTRE, enclose_strains
from gauss.methods.preconditioned.work import Work
from gauss.rounded.atoms import atom_ranges, chain_rule
from gauss.rounded.layout import Records
from pps.strategies.parameters.kernels.enclosing import SLACK, bounded, narrow_by_spread, narrow_externally
from pps.strategies.parameters.kernels.heap import pop, push, push_open
from pps.strategies.parameters.kernels.rules import fix, split, take_signs
from pps.strategies.parameters.kernels.slopes import by_atoms, slope_bound
from pps.strategies.parameters.kernels.state import (
    EXTERNAL,
    LIVE,
    NONE,
    PARAMETRIC,
    SLOT,
    TURN,
    UNSTARTED,
    VISITS,
    Forest,
    Node,
    Problem,
    Searcher,
)
from pps.strategies.parameters.kernels.witness import guess, lower_end, offer

DONE, PAUSED, NO_ROWS, NO_SLOTS = range(4)
_QUANTUM = 48  # visits in one turn
_AGAIN = 0.15  # a node is enclosed again, not split, if fixing removed this share of its scores
NO_PROBE, PROBE, LEAF = range(3)


@subkernel
def allowance(bounds: Records, b: int, tol: float) -> float:
    """The gap at which a bound is closed."""
    width = -(bounds[b].best + bounds[b ^ 1].best)
    return 0.999 * (tol * max(width, 0.0) + bounds[b].floor)


@lean_kernel
def target(bounds: Records, b: int, tol: float) -> float:
    """A node whose lower bound reaches this is not worth splitting."""
    bound = bounds[b]
    return min(bound.best - max(allowance(bounds, b, tol), 4.0 * bound.blur), bound.settled)


@subkernel
def _set_aside(forest: Forest, node: Node, keep: bool) -> None:
    bound = forest.bounds[int(node.row[1])]
    bound.settled = min(bound.settled, node.row[0])
    if keep and node.row[0] <= bound.best:
        bound.kept = push(forest, bound.kept, node.row)


@subkernel
def _visit(problem: Problem, forest: Forest, s: Searcher, state: int) -> int:
    """Bound the node, whose centre is in the given state, and fix or split it. Says whether to prove the point."""
    model, node, scratch, b = problem.model, s.node, s.scratch, int(s.node.row[1])
    bound, strains, everything = forest.bounds[b], len(s.work.centre.xi0), len(s.node.sign)
    i, sense, adjoint = bound.unknown, -1.0 if b % 2 else 1.0, problem.sign_test or not problem.widest_first
    if state == ENCLOSED:
        narrow_by_spread(model, s, i, adjoint)
    else:
        narrow_externally(model, s, i if adjoint else -1, problem.basic != PARAMETRIC)
    if sense > 0.0:
        node.most[i] = min(node.most[i], bound.best)
    else:
        node.least[i] = max(node.least[i], -bound.best)
    if not take_signs(node):
        return NO_PROBE
    node.row[0] = max(node.row[0], node.least[i] if sense > 0.0 else -node.most[i])
    estimate = math.inf
    if state != NO_CENTRE and bounded(node, strains):
        lower, estimate = slope_bound(model, s, i, sense)
        node.row[0] = lower if lower > node.row[0] else node.row[0]
        estimate += guess(problem.parameters, node, scratch)
    if node.row[0] >= target(forest.bounds, b, problem.tol):
        _set_aside(forest, node, problem.keep)
        return NO_PROBE

    if bounded(node, everything):
        by_atoms(model, node, node.least[strains:], node.most[strains:], sense, scratch.slopes)
    else:
        blame_atoms(model, s.atoms, s.work.centre, state >= CENTRED, scratch.slopes)
    chain_rule(s.atoms, scratch.slopes)
    take_scores(problem.parameters, node.lo, node.hi, scratch.slopes, scratch.score)
    for k in range(len(node.lo) if problem.widest_first else 0):
        scratch.score[k] = node.hi[k] - node.lo[k]
    if problem.sign_test and not fix(problem, node, scratch.slopes, sense):
        return NO_PROBE
    fixed, free = 0.0, 0.0
    for k in range(len(node.lo)):
        fixed, free = fixed + scratch.score[k] * (node.lo[k] == node.hi[k]), free + (node.lo[k] < node.hi[k])
        scratch.point[k] = node.lo[k] if node.lo[k] == node.hi[k] else scratch.point[k]
    if not free:
        return LEAF
    lower, total = node.row[0], 0.0
    for k in range(len(node.lo)):
        total += scratch.score[k]
    k = choose(problem.parameters, node.lo, node.hi, scratch.score)
    again = fixed > _AGAIN * total or (k < 0 and fixed > 0.0)
    if again:
        push_open(forest, node.row)
    elif k >= 0:
        split(problem, forest, node, k, scratch)
    else:
        _set_aside(forest, node, problem.keep)

    margin = allowance(forest.bounds, b, problem.tol)
    if not estimate < bound.best - 0.25 * margin:
        return NO_PROBE
    if estimate - lower <= margin or (not again and estimate < 0.5 * (lower + bound.best)):
        return PROBE
    if bound.visits >= bound.next_probe and (not again or not bound.next_probe):
        bound.next_probe = bound.visits + 1 + bound.visits // 4
        return PROBE
    return NO_PROBE


@subkernel
def _next_bound(forest: Forest, tol: float) -> int:
    """The bound whose turn it is; -1 if all are closed."""
    bounds, counts = forest.bounds, forest.counts
    for _ in range(len(bounds) + 1):
        b = counts[TURN] // _QUANTUM % len(bounds)
        heap = bounds[b].heap
        if heap == UNSTARTED or (heap != NONE and forest.rows[heap, 0] < target(bounds, b, tol)):
            counts[TURN] += 1
            return b
        counts[TURN] = (b + 1) * _QUANTUM
    return -1


@lean_kernel
def advance(problem: Problem, forest: Forest, s: Searcher, root: Work, root_state: int, visits: int) -> int:
    """Make so many visits, unless all bounds close or room runs out. `root` holds the centre of the root node."""
    node, slack = s.node, -1.0 if problem.basic == EXTERNAL else SLACK
    for _ in range(visits):
        if len(forest.rows) - forest.counts[LIVE] < 4:
            return NO_ROWS
        if forest.counts[SLOT] == NONE:
            return NO_SLOTS
        b = _next_bound(forest, problem.tol)
        if b < 0:
            return DONE
        bound = forest.bounds[b]
        bound.visits += 1
        forest.counts[VISITS] += 1
        if bound.heap == UNSTARTED:
            copy(node.row, problem.root)
            node.row[1], bound.heap = b, NONE
            atom_ranges(s.atoms, node.lo, node.hi)
            searcher, state = Searcher(node, s.atoms, root, s.scratch, s.callback), root_state
        else:
            bound.heap = pop(forest, bound.heap, node.row)
            searcher, state = s, enclose_strains(problem.model, s.atoms, s.work, node.lo, node.hi, slack)
        outcome = _visit(problem, forest, searcher, state)
        if outcome != NO_PROBE:
            thin_box(problem.parameters, s.scratch.point, s.scratch.thin)
            if enclose_strains(problem.model, s.atoms, s.work, s.scratch.thin[0], s.scratch.thin[1], SLACK) == ENCLOSED:
                offer(forest, s.work, s.scratch)
                node.row[0] = max(node.row[0], lower_end(s.work, bound.unknown, -1.0 if b % 2 else 1.0))
        if outcome == LEAF:
            _set_aside(forest, node, problem.keep)
    return PAUSED
