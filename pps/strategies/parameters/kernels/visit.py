"""The visit of one node."""

import math

from affine.kernels.compiler import subkernel
from gauss.methods.preconditioned.boxes import blame_atoms, choose, take_scores
from gauss.methods.preconditioned.spread import CENTRED, ENCLOSED, NO_CENTRE
from gauss.rounded.atoms import chain_rule
from pps.strategies.parameters.kernels.enclosing import bounded, narrow_by_spread, narrow_externally
from pps.strategies.parameters.kernels.heap import push_open
from pps.strategies.parameters.kernels.objective import Objective, cap, objective_of, over_node
from pps.strategies.parameters.kernels.rules import fix, split, take_signs
from pps.strategies.parameters.kernels.slopes import by_atoms, slope_bound
from pps.strategies.parameters.kernels.state import PARAMETRIC, Forest, Problem, Searcher
from pps.strategies.parameters.kernels.targets import allowance, set_aside, target
from pps.strategies.parameters.kernels.witness import guess

NO_PROBE, PROBE, LEAF = range(3)
_AGAIN = 0.15  # a node is enclosed again, not split, if fixing removed this share of its scores


@subkernel
def _enclose(problem: Problem, s: Searcher, f: Objective, state: int, best: float) -> bool:
    """Narrow the strains by the basic method. False if the minimiser is not here."""
    adjoint = problem.sign_test or not problem.widest_first
    if state == ENCLOSED:
        narrow_by_spread(problem.model, s, f.place, adjoint)
    else:
        narrow_externally(problem.model, s, f.place if adjoint else -1, problem.basic != PARAMETRIC)
    cap(f, s.node, best)
    return take_signs(s.node)


@subkernel
def _bound(problem: Problem, s: Searcher, f: Objective, state: int) -> float:
    """Raise the node's lower bound. Returns an estimate of f at the point that it leaves in the scratch."""
    node = s.node
    node.row[0] = max(node.row[0], over_node(f, node)[0])
    if state == NO_CENTRE or not bounded(node, len(s.work.centre.xi0)):
        return math.inf
    lower, estimate = slope_bound(problem.model, s, f)
    node.row[0] = lower if lower > node.row[0] else node.row[0]
    return estimate + guess(problem.parameters, node, s.scratch)


@subkernel
def _fix_monotone(problem: Problem, s: Searcher, f: Objective, state: int) -> bool:
    """Score the parameters by their derivatives, and fix those that have a sign. False if the minimiser is not here."""
    node, scratch, strains = s.node, s.scratch, len(s.work.centre.xi0)
    if bounded(node, len(node.sign)):
        by_atoms(problem.model, node, node.least[strains:], node.most[strains:], f.sense, scratch.slopes)
    else:
        blame_atoms(problem.model, s.atoms, s.work.centre, state >= CENTRED, scratch.slopes)
    chain_rule(s.atoms, scratch.slopes)
    take_scores(problem.parameters, node.lo, node.hi, scratch.slopes, scratch.score)
    for k in range(len(node.lo) if problem.widest_first else 0):
        scratch.score[k] = node.hi[k] - node.lo[k]
    return not problem.sign_test or fix(problem, node, scratch.slopes, f.sense)


@subkernel
def _is_point(s: Searcher) -> bool:
    """Whether no parameter is left. Those that are fixed go into the scratch's point."""
    free = 0
    for k in range(len(s.node.lo)):
        if s.node.lo[k] == s.node.hi[k]:
            s.scratch.point[k] = s.node.lo[k]
        else:
            free += 1
    return free == 0


@subkernel
def _branch(problem: Problem, forest: Forest, s: Searcher) -> bool:
    """Push the node's children, or the node itself if fixing has changed it much. Says whether it was the latter."""
    node, score = s.node, s.scratch.score
    fixed, total = 0.0, 0.0
    for k in range(len(score)):
        fixed += score[k] * (node.lo[k] == node.hi[k])
        total += score[k]
    k = choose(problem.parameters, node.lo, node.hi, score)
    again = fixed > _AGAIN * total or (k < 0 and fixed > 0.0)
    if again:
        push_open(forest, node.row)
    elif k >= 0:
        split(problem, forest, node, k, s.scratch)
    else:
        set_aside(forest, node, problem.keep)
    return again


@subkernel
def _worth_a_probe(problem: Problem, forest: Forest, b: int, estimate: float, lower: float, again: bool) -> bool:
    bound, margin = forest.bounds[b], allowance(forest.bounds, b, problem.tol)
    if not estimate < bound.best - 0.25 * margin:
        return False
    if estimate - lower <= margin or (not again and estimate < 0.5 * (lower + bound.best)):
        return True
    due = bound.visits >= bound.next_probe and (not again or not bound.next_probe)
    if due:
        bound.next_probe = bound.visits + 1 + bound.visits // 4
    return due


@subkernel
def visit(problem: Problem, forest: Forest, s: Searcher, state: int) -> int:
    """Drop the node, whose centre is in this state, or push its children. Says whether to try the scratch's point."""
    node, b = s.node, int(s.node.row[1])
    f = objective_of(forest.bounds, b)
    if not _enclose(problem, s, f, state, forest.bounds[b].best):
        return NO_PROBE
    estimate = _bound(problem, s, f, state)
    if node.row[0] >= target(forest.bounds, b, problem.tol):
        set_aside(forest, node, problem.keep)
        return NO_PROBE
    if not _fix_monotone(problem, s, f, state):
        return NO_PROBE
    if _is_point(s):
        return LEAF
    again = _branch(problem, forest, s)
    return PROBE if _worth_a_probe(problem, forest, b, estimate, node.row[0], again) else NO_PROBE
