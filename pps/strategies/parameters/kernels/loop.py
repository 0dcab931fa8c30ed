"""The best-first loop over all bounds, which take turns."""

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.rounding import INF
from gauss.methods.preconditioned.boxes import copy
from gauss.methods.preconditioned.work import Work
from gauss.rounded.atoms import atom_ranges
from pps.strategies.parameters.kernels.heap import pop_open
from pps.strategies.parameters.kernels.objective import objective_of
from pps.strategies.parameters.kernels.state import LIVE, NONE, SLOT, TURN, UNSTARTED, VISITS, Forest, Problem, Searcher
from pps.strategies.parameters.kernels.targets import set_aside, target
from pps.strategies.parameters.kernels.visit import take_node_centre, visit
from pps.strategies.parameters.kernels.witness import improve_witness, settle_point

DONE, PAUSED, NO_ROWS, NO_SLOTS = range(4)
_QUANTUM = 48  # visits in one turn


@subkernel
def _next_bound(forest: Forest, tol: float) -> int:
    """The bound whose turn it is; -1 if all are closed. A turn lasts until the bound's stack is empty."""
    bounds, counts = forest.bounds, forest.counts
    for _ in range(len(bounds) + 1):
        b = counts[TURN] // _QUANTUM % len(bounds)
        heap = bounds[b].heap
        if bounds[b].stack != NONE:
            return b
        if heap != UNSTARTED and bounds[b ^ 1].heap == UNSTARTED and target(bounds, b ^ 1, tol) > -INF:
            return b ^ 1  # its first witness gives the width, and with that the gap that is enough
        if heap != NONE and (-INF if heap == UNSTARTED else forest.rows[heap, 0]) < target(bounds, b, tol):
            counts[TURN] += 1
            return b
        counts[TURN] = (b + 1) * _QUANTUM
    return -1


@subkernel
def _for_formulas(p: Problem) -> Problem:
    return Problem(p.model, p.loose, p.loose, p.root, p.tol, p.basic, p.sign_test, p.widest_first, p.keep)


@lean_kernel
def advance(given: Problem, forest: Forest, s: Searcher, root: Work, root_state: int, visits: int) -> int:
    """Make so many visits, unless all bounds close or room runs out. `root` holds the centre of the root node."""
    node, problem = s.node, given
    loose = _for_formulas(given)
    for _ in range(visits):
        if len(forest.rows) - forest.counts[LIVE] < 4:
            return NO_ROWS
        if forest.counts[SLOT] == NONE:
            return NO_SLOTS
        b = _next_bound(forest, problem.tol)
        if b < 0:
            return DONE
        bound = forest.bounds[b]
        problem = given if bound.place < len(root.centre.A) else loose
        bound.visits += 1
        forest.counts[VISITS] += 1
        if bound.heap == UNSTARTED:
            copy(node.row, problem.root)
            node.row[1], bound.heap = b, NONE
            atom_ranges(s.atoms, node.lo, node.hi)
            searcher, state = Searcher(node, s.atoms, root, s.scratch, s.gradient, s.callback), root_state
        else:
            pop_open(forest, b, node.row)
            if node.row[0] >= target(forest.bounds, b, problem.tol):
                set_aside(forest, node, problem.keep)
                continue
            searcher, state = s, take_node_centre(problem, s, objective_of(forest.bounds, b))
        estimate, is_point = visit(problem, forest, searcher, state)
        if is_point:
            settle_point(problem, forest, s, b)
        else:
            improve_witness(problem, forest, s, b, estimate)
    return PAUSED
