"""Narrowing by the witness.

The minimiser has f <= best, the value of the best witness. So for any strain z and any mu >= 0, it has

    ±z >= min(±z + mu f) - mu best.

The forms of z and f share their atoms, so that minimum is far above the sum of the two minima. The narrowed strains
hold only at points with f <= best: they prove nothing of regularity, of a segment between points, or of another bound.
"""

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import INF, UNIT, add_down, add_up
from gauss.rounded.layout import HUGE, SMALL, TINY, Model
from pps.strategies.parameters.kernels.forms import adjoint_forms, strain_forms, take_defects
from pps.strategies.parameters.kernels.losses import list_atoms, take_losses, take_reach
from pps.strategies.parameters.kernels.objective import Objective, at_centre, over_node
from pps.strategies.parameters.kernels.state import BLOCK, TRIALS, Cut, Node, Searcher

_FACTORS = (1.0, 1.7, 0.6, 0.0)  # the trial values of mu, over the one that served last
_FIRST = 3.0  # mu at first, in units of the strain's width over the objective's
_FADING = 1.5  # by which mu shrinks when zero was the best
_LEAST_BLOCK = 6  # strains that are narrowed at once. Fewer pass their gains on sooner; more vectorise better.


@subkernel
def _take_ends(node: Node, cut: Cut, offset: int, u: int) -> None:
    cut.middle[u] = 0.5 * (node.least[offset + u] + node.most[offset + u])
    cut.radius[u] = 0.5 * (node.most[offset + u] - node.least[offset + u])


@subkernel
def _take_multipliers(node: Node, cut: Cut, width: float, first: int, block: int) -> None:
    """Column 2 * (trial * block + v) is for the lower end of the node's strain first + v, the next for the upper."""
    for end in range(2 * block):
        u = first + end // 2
        if node.mu[2 * first + end] == 0.0:
            node.mu[2 * first + end] = _FIRST * (node.most[u] - node.least[u] + TINY) / (width + TINY)
        mu = node.mu[2 * first + end] = min(max(node.mu[2 * first + end], SMALL), HUGE)
        for trial in range(TRIALS):
            cut.mu[2 * trial * block + end] = mu * _FACTORS[trial]


@subkernel
def _fill_table(s: Searcher, start: int, block: int, adjoint: bool) -> None:
    """The columns of ±z + mu f for a block of inner strains. The next four, a vector's length, are that of f alone."""
    G, cut, ends = s.work.centre.G, s.scratch.cut, 2 * block
    for outer in range(len(cut.reach)):
        if cut.reach[outer] == 0.0:
            continue
        row, own = cut.table[outer], cut.objective[outer]
        for v in range(block):
            g = G[start + v, outer] if adjoint else G[outer, start + v]
            for trial in range(TRIALS):
                row[trial * ends + 2 * v] = g
                row[trial * ends + 2 * v + 1] = -g
        for j in range(TRIALS * ends):
            row[j] += cut.mu[j] * own
        for j in range(TRIALS * ends, TRIALS * ends + 4):
            row[j] = own


@subkernel
def _best_trial(cut: Cut, end: int, block: int, room: float) -> tuple[float, float]:
    """The greatest loss - mu room, rounded down, and its mu."""
    best, best_mu = -INF, 0.0
    for trial in range(TRIALS):
        j = 2 * trial * block + end
        price = cut.mu[j] * room
        gain = cut.loss[j] - price - 4.0 * UNIT * (abs(cut.loss[j]) + abs(price))
        if gain > best:
            best, best_mu = gain, cut.mu[j]
    return best, best_mu


@subkernel
def _narrow_block(node: Node, cut: Cut, offset: int, start: int, block: int, room: float) -> bool:
    """±(z - origin) >= loss - error - mu room, where room >= best - f(x0) + blur. False if no z is left."""
    for end in range(2 * block):
        u = start + end // 2
        gain, mu = _best_trial(cut, end, block, room)
        last = 2 * (offset + start) + end
        node.mu[last] = mu if mu > 0.0 else node.mu[last] / _FADING
        gain = add_down(gain, -cut.error[u])
        least, most = add_down(cut.origin[u], gain), add_up(cut.origin[u], -gain)
        if end % 2 == 0 and least > node.least[offset + u]:
            node.least[offset + u] = least
        if end % 2 == 1 and most < node.most[offset + u]:
            node.most[offset + u] = most
        if node.least[offset + u] > node.most[offset + u]:
            return False
        _take_ends(node, cut, offset, u)
    return True


@subkernel
def _narrow_side(model: Model, s: Searcher, f: Objective, best: float, counts: tuple[int, int], adjoint: bool) -> bool:
    """Narrow the strains or the adjoint strains, and raise the lower bound. False if the minimiser is not here."""
    c, node, cut = s.work.centre, s.node, s.scratch.cut
    offset, count = (len(c.xi0), len(c.G)) if adjoint else (0, len(c.xi0))
    for u in range(count):
        _take_ends(node, cut, offset, u)
    if not take_reach(model, s, counts[1], adjoint):
        return True
    blur = adjoint_forms(s, f) if adjoint else strain_forms(s, f)
    value = at_centre(f, s)[0]
    least, most = over_node(f, s)
    room = add_up(add_up(min(best, most), -value), blur)
    if not abs(room) + abs(value) + blur <= HUGE:
        return True
    length = min(max(count // 8, _LEAST_BLOCK), BLOCK)
    for start in range(0, count, length):
        block = min(length, count - start)
        _take_multipliers(node, cut, min(most - least, HUGE), offset + start, block)
        _fill_table(s, start, block, adjoint)
        take_losses(model, s, counts, adjoint, cut.loss[: 2 * TRIALS * block + 4])
        node.row[0] = max(node.row[0], add_down(value, add_down(cut.loss[2 * TRIALS * block], -blur)))
        if node.row[0] > best or not _narrow_block(node, cut, offset, start, block, room):
            return False
    return True


@subkernel
def narrow_by_witness(model: Model, s: Searcher, f: Objective, best: float, enough: float) -> bool:
    """False if the minimiser is not here. The centre and the gradient must be filled in, and all strains bounded.

    It stops early once the node's lower bound is `enough`.
    """
    take_defects(model, s)
    counts = list_atoms(model, s)
    for side in range(2):
        if s.node.row[0] < enough and not _narrow_side(model, s, f, best, counts, side == 1):
            return False
    return True
