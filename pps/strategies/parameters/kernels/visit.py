"""The visit of one node."""

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import INF, add_up
from gauss.methods.preconditioned.boxes import blame_atoms, choose, copy
from gauss.methods.preconditioned.spread import CENTRED, ENCLOSED, NO_CENTRE, take_spread
from gauss.rounded.atoms import chain_rule
from gauss.rounded.layout import HUGE, SMALL, Model, Records
from pps.strategies.parameters.kernels.branching import choose_strain, score_parameters, split_parameter, split_sign
from pps.strategies.parameters.kernels.centring import centre_in_middle, choose_centre, fill_centre
from pps.strategies.parameters.kernels.cut import narrow_by_witness
from pps.strategies.parameters.kernels.enclosing import (
    SLACK,
    bounded,
    eliminate_before_split,
    narrow_by_spread,
    narrow_externally,
)
from pps.strategies.parameters.kernels.heap import push_open
from pps.strategies.parameters.kernels.objective import (
    Objective,
    at_centre,
    cap,
    is_unknown,
    objective_of,
    over_node,
    take_gradient,
)
from pps.strategies.parameters.kernels.rules import fix, take_signs, trim
from pps.strategies.parameters.kernels.slopes import by_atoms, slope_bound
from pps.strategies.parameters.kernels.state import ELIMINATION, EXTERNAL, PARAMETRIC, Forest, Node, Problem, Searcher
from pps.strategies.parameters.kernels.targets import set_aside, target
from pps.strategies.parameters.kernels.witness import guess

# A node is visited again, not split, if a visit has shrunk it to this share. On wide systems a split that comes too
# soon doubles all later work: 0.8 takes several times the nodes there, and 0.99 a tenth more.
_AGAIN = 0.96
_SPREAD_AGAIN = 0.3  # the same for a formula, whose spread gains nothing from being repeated


@subkernel
def take_node_centre(problem: Problem, s: Searcher, f: Objective) -> int:
    """Fill in the centre, and the spread where the node's own strains are not enough to go on from. Says which.

    A formula always gets the spread: its curvature blunts the cut, which then takes twice the time on circuits.
    """
    spreads = not is_unknown(f, s) or (problem.basic != EXTERNAL and not bounded(s.node, len(s.node.sign)))
    if spreads:
        centre_in_middle(s.node)
    if not fill_centre(problem.model, s):
        return NO_CENTRE
    return ENCLOSED if spreads and take_spread(problem.model, s.work, SLACK) else CENTRED


@subkernel
def _extent(parameters: Records, node: Node, strains: int) -> float:
    """A measure of a node's size: the product of the total widths of its parameters, strains and adjoint strains."""
    box, primal, adjoint = 0.0, SMALL, SMALL
    for k in range(len(node.lo)):
        if node.lo[k] < node.hi[k]:
            box += (0.5 * node.hi[k] - 0.5 * node.lo[k]) / (0.5 * parameters[k].hi - 0.5 * parameters[k].lo + SMALL)
    for u in range(strains):
        primal += min(node.most[u] - node.least[u], HUGE)
    for u in range(strains, len(node.sign)):
        adjoint += min(node.most[u] - node.least[u], HUGE)
    return box * primal * adjoint


@subkernel
def _enclose(problem: Problem, s: Searcher, f: Objective, state: int, best: float) -> bool:
    """Narrow the strains by the basic method. False if the minimiser is not here."""
    adjoint = problem.sign_test or not problem.widest_first
    if is_unknown(f, s):
        cap(f, s.node, best)
    if state == ENCLOSED:
        narrow_by_spread(s, f, adjoint)
    elif problem.basic == EXTERNAL or not bounded(s.node, len(s.node.sign)):
        place = f.place if adjoint and is_unknown(f, s) else -1
        narrow_externally(problem.model, s, place, f.sense, problem.basic != PARAMETRIC)
    return take_signs(s.node)


@subkernel
def _bound(problem: Problem, s: Searcher, f: Objective, state: int, best: float) -> float:
    """Raise the node's lower bound by the form of f, and take from its slopes shorter ranges and the next centre.

    Returns an estimate of f at a promising point, which it leaves in the scratch.
    """
    node, scratch = s.node, s.scratch
    node.row[0] = max(node.row[0], over_node(f, s)[0])
    if state == NO_CENTRE or not bounded(node, len(s.work.centre.xi0)):
        centre_in_middle(node)
        return INF
    if not take_gradient(f, s, node.least, node.most):
        return at_centre(f, s)[1]
    lower, estimate = slope_bound(problem.model, s, f)
    if lower > node.row[0]:
        node.row[0] = lower
    if state == ENCLOSED and is_unknown(f, s):
        estimate += guess(problem.parameters, node, scratch)
    if problem.sign_test and -INF < lower <= best < INF:
        trim(problem, node, scratch.slopes, add_up(best, -lower))
    choose_centre(node, scratch.slopes)
    return estimate


@subkernel
def _blame_inputs(model: Model, s: Searcher) -> None:
    """Where a formula has no bounded gradient: how much each atom moves the unknowns in it."""
    c, g, slopes, reach = s.work.centre, s.gradient, s.scratch.slopes, s.scratch.vectors[0]
    for l in range(len(reach)):
        reach[l] = 0.0
        for j in range(len(g.weight)):
            reach[l] += c.H[l, j] if g.weight[j] != 0.0 or g.radius[j] != 0.0 else 0.0
    by_atoms(model, s.node, reach, reach, 1.0, slopes)
    for t in range(len(slopes)):
        slopes[t, 1] = max(-slopes[t, 0], slopes[t, 1])
        slopes[t, 0] = -slopes[t, 1]


@subkernel
def _fix_monotone(problem: Problem, s: Searcher, f: Objective, state: int, eliminated: bool) -> bool:
    """Leave the derivatives in the scratch, and fix by their signs. False if the minimiser is not here."""
    c, node, slopes, strains = s.work.centre, s.node, s.scratch.slopes, len(s.work.centre.xi0)
    known = bounded(node, len(node.sign))
    if known:
        by_atoms(problem.model, node, node.least[strains:], node.most[strains:], f.sense, slopes)
    elif state == ENCLOSED and not is_unknown(f, s):
        _blame_inputs(problem.model, s)
    else:
        blame_atoms(problem.model, s.atoms, c, state >= CENTRED, slopes)
    for t in range(len(slopes) if known and eliminated else 0):
        slopes[t, 0] = max(slopes[t, 0], s.scratch.derivatives[t, 0])
        slopes[t, 1] = min(slopes[t, 1], s.scratch.derivatives[t, 1])
    chain_rule(s.atoms, slopes)
    return not problem.sign_test or fix(problem, node, slopes, f.sense)


@subkernel
def _is_point(node: Node) -> bool:
    free = 0
    for k in range(len(node.lo)):
        free += node.lo[k] < node.hi[k]
    return free == 0


@subkernel
def _branch(problem: Problem, forest: Forest, s: Searcher, f: Objective, shrunk: float) -> None:
    """Push the node's children; or the node itself, if this visit has shrunk it to a small enough share."""
    node, scratch = s.node, s.scratch
    score_parameters(problem, node, scratch, is_unknown(f, s))
    k = choose(problem.parameters, node.lo, node.hi, scratch.score)
    if shrunk < (_AGAIN if is_unknown(f, s) else _SPREAD_AGAIN) or (k < 0 and shrunk < 0.99):
        push_open(forest, node.row)
        return
    if k < 0:
        set_aside(forest, node, problem.keep)
        return
    by_sign = is_unknown(f, s) and problem.sign_test and not problem.widest_first and bounded(node, len(node.sign))
    u = choose_strain(problem.model, node, k, scratch) if by_sign else -1
    if u >= 0:
        split_sign(forest, node, u)
    else:
        split_parameter(problem, forest, node, k, scratch)


@subkernel
def visit(problem: Problem, forest: Forest, s: Searcher, state: int) -> tuple[float, bool]:
    """Drop the node, whose centre is in this state, or push its children.

    Returns an estimate of f at the scratch's point, and whether that point is all that is left of the node.
    """
    node, b, strains = s.node, int(s.node.row[1]), len(s.work.centre.xi0)
    f, best, enough = objective_of(forest.bounds, b), forest.bounds[b].best, target(forest.bounds, b, problem.tol)
    before = _extent(problem.parameters, node, strains)
    copy(s.scratch.point, node.centre)
    if not _enclose(problem, s, f, state, best):
        return INF, False
    cuts = state == CENTRED and bounded(node, len(node.sign)) and take_gradient(f, s, node.least, node.most)
    if cuts and not (narrow_by_witness(problem.model, s, f, best, enough) and take_signs(node)):
        return INF, False
    estimate = _bound(problem, s, f, state, best)
    eliminated = False
    while node.row[0] < enough:
        if not _fix_monotone(problem, s, f, state, eliminated):
            return estimate, False
        if _is_point(node):
            copy(s.scratch.point, node.lo)
            return estimate, True
        shrunk = _extent(problem.parameters, node, strains) / before
        asks = problem.basic == ELIMINATION and is_unknown(f, s)
        if eliminated or shrunk < _AGAIN or not asks or not eliminate_before_split(s, f):
            _branch(problem, forest, s, f, shrunk)
            return estimate, False
        if not take_signs(node):
            return estimate, False
        node.row[0] = max(node.row[0], over_node(f, s)[0])
        eliminated = True
    set_aside(forest, node, problem.keep)
    return estimate, False
