"""A node's enclosures of the strains and of the adjoint strains, from the basic method."""

import math

import numpy as np

from affine.kernels.compiler import call, subkernel
from affine.kernels.intervals import add, multiply
from affine.kernels.rounding import add_down, add_up
from gauss.exact.family import Floats
from gauss.methods.preconditioned.boxes import copy
from gauss.methods.preconditioned.dense import add_dots
from gauss.methods.preconditioned.spread import add_row_spread
from gauss.rounded.layout import HUGE, Model, Vectors
from pps.strategies.parameters.kernels.objective import Objective, take_gradient
from pps.strategies.parameters.kernels.state import Node, Searcher

SLACK = 1 / 256  # a node's radii may be this share too large, which saves iterations


@subkernel
def narrow(node: Node, first: int, middle: Floats, radius: Floats) -> None:
    for u in range(len(middle)):
        node.least[first + u] = max(node.least[first + u], add_down(middle[u], -radius[u]))
        node.most[first + u] = min(node.most[first + u], add_up(middle[u], radius[u]))


@subkernel
def _narrow_through(node: Node, first: int, vectors: Vectors, lo: Floats, hi: Floats) -> None:
    """By the products of the vectors with a box. An index past the box stands for the number one."""
    for v in range(len(vectors.start) - 1):
        total = (0.0, 0.0)
        for a in range(vectors.start[v], vectors.start[v + 1]):
            item = vectors.items[a]
            factor = (lo[item.index], hi[item.index]) if item.index < len(lo) else (1.0, 1.0)
            weight = (add_down(item.value, -item.error), add_up(item.value, item.error))
            total = add(total, multiply(weight, factor))
        node.least[first + v] = max(node.least[first + v], total[0])
        node.most[first + v] = min(node.most[first + v], total[1])


@subkernel
def narrow_by_spread(s: Searcher, f: Objective, adjoint: bool) -> None:
    """After the built-in method has succeeded."""
    c, node, g = s.work.centre, s.node, s.gradient
    narrow(node, int(np.int64(0)), c.xi0, s.work.spread.rho)
    if not (adjoint and take_gradient(f, s, node.least, node.most)):
        return
    sizes, radius = s.scratch.vectors[0, : len(c.A)], s.scratch.vectors[1]
    for j in range(len(sizes)):
        sizes[j] = add_up(abs(g.weight[j]), g.radius[j])
    copy(radius, g.row_error)
    add_dots(radius, c.H, g.radius)  # for w'P L - weight'P L
    if add_row_spread(s.work, sizes, radius, SLACK):
        narrow(node, len(c.xi0), g.row, radius)


@subkernel
def _ask(s: Searcher, i: int, sense: float, splits: int) -> None:
    call(s.callback[0], (s.callback[1], i, int(sense), splits))


@subkernel
def eliminate_before_split(s: Searcher, f: Objective) -> bool:
    """Whether the elimination has narrowed the strains, and left derivatives by the atoms in the scratch."""
    s.scratch.derivatives[0, 0] = math.nan
    _ask(s, f.place, f.sense, int(np.int64(1)))
    return not math.isnan(s.scratch.derivatives[0, 0])


@subkernel
def narrow_externally(model: Model, s: Searcher, i: int, sense: float, ask: bool) -> None:
    """By a basic method that is not built in, with y unless i is negative; then the strains by the box of x.

    The elimination narrows the node itself. A method in Python leaves boxes in the scratch.
    """
    node, boxes, n = s.node, s.scratch.external, s.scratch.external.shape[1]
    boxes[0, 0], boxes[2, 0] = math.nan, math.nan
    if ask:
        _ask(s, i, sense, int(np.int64(0)))
    found = not math.isnan(boxes[0, 0])
    for j in range(n if found else 0):
        node.least[j], node.most[j] = max(node.least[j], boxes[0, j]), min(node.most[j], boxes[1, j])
    _narrow_through(node, int(np.int64(0)), model.right, node.least[:n], node.most[:n])
    if not math.isnan(boxes[2, 0]):
        _narrow_through(node, len(model.right.start) - 1, model.left, boxes[2], boxes[3])


@subkernel
def bounded(node: Node, count: int) -> bool:
    """Whether the first enclosures are small enough that no product of them overflows."""
    within = True
    for u in range(count):
        within &= node.least[u] >= -HUGE and node.most[u] <= HUGE
    return within
