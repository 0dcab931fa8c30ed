"""The best-first loop over all bounds, which take turns."""

from affine.kernels.compiler import lean_kernel, subkernel
from gauss.methods.preconditioned.boxes import copy, thin_box
from gauss.methods.preconditioned.spread import ENCLOSED, enclose_strains
from gauss.methods.preconditioned.work import Work
from gauss.rounded.atoms import atom_ranges
from pps.strategies.parameters.kernels.enclosing import SLACK
from pps.strategies.parameters.kernels.heap import pop
from pps.strategies.parameters.kernels.objective import objective_of, over_spread
from pps.strategies.parameters.kernels.state import (
    EXTERNAL,
    LIVE,
    NONE,
    SLOT,
    TURN,
    UNSTARTED,
    VISITS,
    Forest,
    Problem,
    Searcher,
)
from pps.strategies.parameters.kernels.targets import set_aside, target
from pps.strategies.parameters.kernels.visit import LEAF, NO_PROBE, visit
from pps.strategies.parameters.kernels.witness import offer

DONE, PAUSED, NO_ROWS, NO_SLOTS = range(4)
_QUANTUM = 48  # visits in one turn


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
        outcome = visit(problem, forest, searcher, state)
        if outcome != NO_PROBE:
            thin_box(problem.parameters, s.scratch.point, s.scratch.thin)
            if enclose_strains(problem.model, s.atoms, s.work, s.scratch.thin[0], s.scratch.thin[1], SLACK) == ENCLOSED:
                offer(forest, s.work, s.scratch)
                node.row[0] = max(node.row[0], over_spread(objective_of(forest.bounds, b), s.work)[0])
        if outcome == LEAF:
            set_aside(forest, node, problem.keep)
    return PAUSED
