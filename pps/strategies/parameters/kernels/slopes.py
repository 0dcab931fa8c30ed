"""Derivatives and slopes of the objective f = sense * g(x), and the lower bound that slopes give.

With the gradient's row in place of eta, the sum that `objective` gives for a derivative is a slope. For row i of
identity (1) in gauss.methods.preconditioned.centre reads

    x_i = x0_i + sum_t slope_t (q_t - q0_t) + noise + (e_i' - P_i A(q0)) (x - x0),

and g is the weighted sum of those rows, to within its curvature.
"""

from affine.kernels.compiler import subkernel
from affine.kernels.intervals import add, multiply, subtract
from affine.kernels.rounding import INF, add_down, add_up, mul_up
from gauss.exact.family import Floats
from gauss.methods.preconditioned.centre import gamma, size
from gauss.methods.preconditioned.dense import add_dots, fill
from gauss.methods.preconditioned.work import Centre
from gauss.rounded.atoms import atom_ranges, chain_rule
from gauss.rounded.layout import SMALL, TINY, Model
from pps.strategies.parameters.kernels.objective import Objective, at_centre, curvature
from pps.strategies.parameters.kernels.state import Node, Scratch, Searcher


@subkernel
def by_atoms(model: Model, node: Node, eta_lo: Floats, eta_hi: Floats, sense: float, slopes: Floats) -> None:
    """Enclose the sum above for each atom but the parameters fixed at q0, over the node's strains and this eta."""
    for t in range(len(slopes)):
        lo, hi, magnitude = 0.0, 0.0, 0.0
        fixed = t < len(node.lo) and node.lo[t] == node.hi[t] and not 0.0 < abs(node.lo[t]) < SMALL
        for e in range(model.start[t], 0 if fixed else model.start[t + 1]):
            piece = model.pieces[e]
            a, b, x, y = eta_lo[piece.left], eta_hi[piece.left], node.least[piece.right], node.most[piece.right]
            least, most = min(a * x, a * y, b * x, b * y), max(a * x, a * y, b * x, b * y)
            weight = -sense * piece.value
            lo, hi = lo + min(weight * least, weight * most), hi + max(weight * least, weight * most)
            magnitude += size(piece.value, piece.error) * (max(-least, most) + TINY)
        error = gamma(model.start[t + 1] - model.start[t]) * magnitude
        slopes[t, 0], slopes[t, 1] = lo - error, hi + error


@subkernel
def _rounding(c: Centre, node: Node, i: int, scratch: Scratch) -> float:
    """Bounds the last two terms of x_i."""
    n, vectors = len(c.A), scratch.vectors
    row, magnitude, product, error = vectors[0, :n], vectors[1, :n], vectors[2, :n], vectors[3, :n]
    fill(product, 0.0)
    fill(error, 0.0)
    for k in range(n):
        row[k] = c.G[k, i]
        magnitude[k] = abs(row[k])
    add_dots(product, c.A, row)
    add_dots(error, c.A_error, magnitude)
    total = c.noise[i]
    for j in range(n):
        distance = max(node.most[j] - c.xi0[j], c.xi0[j] - node.least[j])
        total += (abs(product[j] - (1.0 if j == i else 0.0)) + error[j] + TINY) * distance
    return total * c.grow + TINY


@subkernel
def slope_bound(model: Model, s: Searcher, f: Objective) -> tuple[float, float]:
    """A lower bound on f over the node, and an estimate of f at its centre. Leaves the slopes by the parameters.

    The centre and the gradient must be filled in, and the strains bounded. A monomial is expanded by the mean-value
    theorem, which holds across a kink for the hull of the slopes on its two sides.
    """
    c, node, atoms, slopes, g = s.work.centre, s.node, s.atoms, s.scratch.slopes, s.gradient
    eta_lo, eta_hi = s.scratch.vectors[2], s.scratch.vectors[3]
    for l in range(len(g.row)):
        eta_lo[l], eta_hi[l] = add_down(g.row[l], -g.row_error[l]), add_up(g.row[l], g.row_error[l])
    by_atoms(model, node, eta_lo, eta_hi, f.sense, slopes)
    value, loss = at_centre(f, s)[0], curvature(s, g.bend)
    for j in range(len(g.weight)):
        if g.weight[j] != 0.0:
            loss = add_up(loss, mul_up(abs(g.weight[j]), _rounding(c, node, j, s.scratch)))
    if not abs(value) + loss < INF:
        return -INF, INF
    if not len(atoms.tape.op):
        change, magnitude = 0.0, 0.0
        for t in range(len(slopes)):
            if c.radius[t] != 0.0:
                below, above, least, most = node.lo[t] - c.q0[t], node.hi[t] - c.q0[t], slopes[t, 0], slopes[t, 1]
                change += min(below * least, below * most, above * least, above * most)
                magnitude += c.radius[t] * max(-least, most)
        # The change is a sum of products, whose rounding is a share of their magnitudes.
        loss = (loss + (c.grow - 1.0) * magnitude) * c.grow
        return add_down(value, add_down(change, -loss)) if loss < INF else -INF, value
    point, total = node.centre, (add_down(value, -loss), add_up(value, loss))
    atom_ranges(atoms, point, point)
    for t in range(len(slopes)):
        offset = subtract((atoms.lo[t], atoms.hi[t]), (c.q0[t], c.q0[t]))
        total = add(total, multiply((slopes[t, 0], slopes[t, 1]), offset))
    value = 0.5 * (total[0] + total[1])
    atom_ranges(atoms, node.lo, node.hi)
    chain_rule(atoms, slopes)
    for k in range(len(point)):
        offset = subtract((node.lo[k], node.hi[k]), (point[k], point[k]))
        total = add(total, multiply((slopes[k, 0], slopes[k, 1]), offset))
    return total[0], value
