"""What a bound minimises: f = sense * g(x), where g is an unknown or a formula in the unknowns.

The other kernels learn of f from here: its values, its bounds over a node, and its gradient w by x. Its adjoint is the
y with A'y = w, and the adjoint strains are eta = L'y. The derivative of f by atom t is then
-sense * sum_e c_e eta[left_e] xi[right_e], over the atom's pieces e. At a kink of g, w is a mixture of the gradients on
its sides; at the minimiser, it is one for which those derivatives have the signs of a minimum (Clarke).
"""

from typing import NamedTuple

from affine.kernels.compiler import subkernel
from affine.kernels.intervals import Pair
from affine.kernels.rounding import add_down, add_up, mul_up
from gauss.exact.family import Floats
from gauss.methods.preconditioned.boxes import middle
from gauss.methods.preconditioned.work import Centre
from gauss.rounded.atoms import Atoms, atom_ranges, chain_rule
from gauss.rounded.layout import HUGE, SMALL, TINY, Records
from pps.strategies.parameters.kernels.state import Node, Searcher

_PARTS = 4  # of a segment. The bend of a quadratic is (1 + 1 / _PARTS) / 2 of its radius.


class Objective(NamedTuple):
    place: int  # i for the unknown x_i; with n unknowns, n + j for formula j
    sense: float  # 1 for a least value, -1 for a greatest


@subkernel
def objective_of(bounds: Records, b: int) -> Objective:
    return Objective(bounds[b].place, -1.0 if b % 2 else 1.0)


@subkernel
def is_unknown(f: Objective, s: Searcher) -> bool:
    return f.place < len(s.work.centre.A)


@subkernel
def among(f: Objective, least: Floats, most: Floats) -> Pair:
    """Encloses f, given the ends of g at its place."""
    return (least[f.place], most[f.place]) if f.sense > 0.0 else (-most[f.place], -least[f.place])


@subkernel
def over_node(f: Objective, s: Searcher) -> Pair:
    """Encloses f at the minimiser, by the node's strains."""
    if is_unknown(f, s):
        return among(f, s.node.least, s.node.most)
    n, formulas = len(s.work.centre.A), s.gradient.formulas
    atom_ranges(formulas, s.node.least[:n], s.node.most[:n])
    return among(f, formulas.lo, formulas.hi)


@subkernel
def around_centre(s: Searcher, radius: Floats) -> Atoms:
    """The ends of every g, at its place, for x within the radius of the centre's x0."""
    x0, box = s.work.centre.xi0, s.gradient.box
    for j in range(box.shape[1]):
        box[0, j], box[1, j] = add_down(x0[j], -radius[j]), add_up(x0[j], radius[j])
    atom_ranges(s.gradient.formulas, box[0], box[1])
    return s.gradient.formulas


@subkernel
def at_centre(f: Objective, s: Searcher) -> Pair:
    """Encloses f at the centre's x0."""
    x0, formulas = s.work.centre.xi0, s.gradient.formulas
    if is_unknown(f, s):
        return among(f, x0, x0)
    atom_ranges(formulas, x0[: len(s.work.centre.A)], x0[: len(s.work.centre.A)])
    return among(f, formulas.lo, formulas.hi)


@subkernel
def cap(f: Objective, node: Node, best: float) -> None:
    """Narrow an unknown by f <= best, which holds at the minimiser."""
    if f.sense > 0.0:
        node.most[f.place] = min(node.most[f.place], best)
    else:
        node.least[f.place] = max(node.least[f.place], -best)


@subkernel
def doubt(c: Centre, l: int, u: int) -> float:
    """Bounds |G - P L| in one entry, together with the rounding of any sum that the search takes that entry into."""
    return (c.H[l, u] - abs(c.G[l, u])) + (c.grow - 1.0) * c.H[l, u]


@subkernel
def _enclose_gradient(f: Objective, s: Searcher, least: Floats, most: Floats, share: float) -> None:
    """Into the slopes: w over the points up to this share of the way from x0 to the box."""
    g, x0 = s.gradient, s.work.centre.xi0
    for t in range(len(g.slopes)):
        g.slopes[t, 0] = g.slopes[t, 1] = 1.0 if t == f.place else 0.0
    if is_unknown(f, s):
        return
    for j in range(len(g.weight)):
        below = max(add_up(x0[j], -least[j]), 0.0)
        above = max(add_up(most[j], -x0[j]), 0.0)
        g.box[0, j], g.box[1, j] = add_down(x0[j], -mul_up(share, below)), add_up(x0[j], mul_up(share, above))
    atom_ranges(g.formulas, g.box[0], g.box[1])
    chain_rule(g.formulas, g.slopes)


@subkernel
def _distance(w: float, lo: float, hi: float) -> float:
    return 0.0 if lo == hi == w else max(add_up(hi, -w), add_up(w, -lo), SMALL)


@subkernel
def _take_weights(f: Objective, s: Searcher, least: Floats, most: Floats) -> bool:
    """False if w is unbounded. Its weight is then one, for a guide.

    The mean of w along a segment is the mean of its means along equal parts, each of which lies in a smaller box.
    """
    g, bounded, bends = s.gradient, True, False
    _enclose_gradient(f, s, least, most, 1.0)
    for j in range(len(g.weight)):
        lo, hi = g.slopes[j, 0], g.slopes[j, 1]
        if not (-HUGE <= lo <= hi <= HUGE):
            lo, hi, bounded = 1.0, 1.0, False
        g.weight[j] = middle(lo, hi) if abs(middle(lo, hi)) >= SMALL else 0.0
        g.radius[j] = _distance(g.weight[j], lo, hi)
        g.bend[j] = g.radius[j] / _PARTS
        bends |= g.radius[j] != 0.0
    for part in range(1, _PARTS if bounded and bends else 0):
        _enclose_gradient(f, s, least, most, part / _PARTS)
        for j in range(len(g.weight)):
            radius = _distance(g.weight[j], g.slopes[j, 0], g.slopes[j, 1])
            g.bend[j] += (radius if radius < g.radius[j] else g.radius[j]) / _PARTS
    return bounded


@subkernel
def take_gradient(f: Objective, s: Searcher, least: Floats, most: Floats) -> bool:
    """Fill in the gradient over a box of x, for a centre that is filled in. False if it is unbounded there."""
    g, c = s.gradient, s.work.centre
    bounded = _take_weights(f, s, least, most)
    for l in range(len(g.row)):
        g.row[l], g.row_error[l] = 0.0, 0.0
    for j in range(len(g.weight)):
        for l in range(len(g.row) if g.weight[j] != 0.0 else 0):
            g.row[l] += g.weight[j] * c.G[l, j]
            g.row_error[l] += abs(g.weight[j]) * doubt(c, l, j) * c.grow
    for l in range(len(g.row)):
        bounded &= abs(g.row[l]) + g.row_error[l] <= HUGE
    return bounded


@subkernel
def curvature(s: Searcher, radii: Floats) -> float:
    """Bounds |v'(x - x0)| on the node, for |v| <= radii.

    With the gradient's bend, that bounds |g(x) - g(x0) - weight'(x - x0)|, by the mean-value theorem.
    """
    c, node, total = s.work.centre, s.node, 0.0
    for j in range(len(radii)):
        if radii[j] != 0.0:
            total += radii[j] * max(node.most[j] - c.xi0[j], c.xi0[j] - node.least[j]) + TINY
    return total * c.grow
