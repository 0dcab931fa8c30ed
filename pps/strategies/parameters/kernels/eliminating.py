"""The interval-affine elimination as the basic method. The search calls it through an address.

One elimination of a node's [A | b], in the kernels' units, gives forms of x and of the adjoint y. Every parameter that
is not fixed has a symbol. The strains and the adjoint strains are combinations of those forms, and the derivatives are
sums of their products, so all of them stay tied to each other and to the objective f.
"""

from typing import Any, NamedTuple

import numpy as np

from affine.kernels.binding import state_at
from affine.kernels.compiler import subkernel
from affine.kernels.forms import CENTRE, END, ERROR, FIRST, HI, LO, Form, assign, combine, condense
from affine.kernels.intervals import Pair
from affine.kernels.products import linearise_product
from affine.kernels.rounding import INF, add_down, add_up, mul_down, mul_up
from gauss.exact.family import Floats, Indices
from gauss.methods.elimination.assembly import Recipe, assemble, load_parameters
from gauss.methods.elimination.monomials import run_tape
from gauss.methods.elimination.reduction import eliminate, solve_transposed
from gauss.methods.elimination.workspace import Workspace, add_multiple, apply, is_zero
from gauss.rounded.layout import Model, Vectors
from gauss.rounded.tape import Tape
from pps.strategies.parameters.kernels.objective import Objective, among
from pps.strategies.parameters.kernels.state import Node

# The last elimination: whether it succeeded, or -1 before the first; and its last symbol.
# The calls that are still to be passed over.
SUCCEEDED, LAST_SYMBOL, WAIT = range(3)

# An elimination has paid if it shrinks the product of the widths of the strains and the adjoint strains to this share.
# Less than that, the visits that take the same time do too.
_PAID = 0.25


class Eliminating(NamedTuple):
    """The node and the derivatives are those of the search."""

    model: Model
    node: Node
    derivatives: Floats
    work: Workspace
    recipe: Recipe
    tape: Tape
    curves: Indices | None
    tied: Indices  # all parameters
    box: Floats  # of the last elimination
    parameters: Floats  # their forms
    steps: Floats  # those of the tape
    adjoint: Floats  # those of y
    strains: Floats  # those of the strains, then of the adjoint strains
    turns: Floats  # two numbers for each symbol of a form
    counts: Indices  # see above
    is_thrifty: bool  # whether it waits after an elimination that has not paid


@subkernel
def _exact(number: Any) -> Pair:
    """Encloses the exact value of an item or a piece."""
    return add_down(number.value, -number.error), add_up(number.value, number.error)


@subkernel
def _take_strains(work: Workspace, vectors: Vectors, forms: Floats, strains: Floats) -> None:
    """The products of the vectors with the forms. An index past the forms stands for the number one."""
    one = work.spare[2]
    assign(one, (1.0, 1.0))
    for v in range(len(vectors.start) - 1):
        total, other = work.spare[0], work.spare[1]
        assign(total, (0.0, 0.0))
        for a in range(vectors.start[v], vectors.start[v + 1]):
            item = vectors.items[a]
            add_multiple(other, total, _exact(item), forms[item.index] if item.index < len(forms) else one, work.mixed)
            total, other = other, total
        condense(strains[v], total, work.keep + 1)


@subkernel
def _solve(e: Eliminating) -> bool:
    """The factors and the strains over the node, unless they are there from the last call. False if a pivot fails."""
    work, node, n = e.work, e.node, len(e.adjoint)
    known = e.counts[SUCCEEDED] >= 0
    for k in range(len(node.lo)):
        known &= e.box[0, k] == node.lo[k] and e.box[1, k] == node.hi[k]
        e.box[0, k], e.box[1, k] = node.lo[k], node.hi[k]
    if not known:
        load_parameters(e.parameters, e.box, e.tied)
        work.symbol[0] = 2 * len(e.parameters) + 1
        run_tape(work, e.tape, e.curves, e.parameters, e.steps)
        assemble(work, e.recipe, e.parameters, e.steps)
        e.counts[SUCCEEDED] = eliminate(work, int(np.int64(0)), n)
        e.counts[LAST_SYMBOL] = work.symbol[0]
        for j in range(n if e.counts[SUCCEEDED] else 0):
            condense(e.adjoint[j], work.entries[j, n], work.keep + 1)  # x, in rows that follow each other
        if e.counts[SUCCEEDED]:
            _take_strains(work, e.model.right, e.adjoint, e.strains)
    return bool(e.counts[SUCCEEDED])


@subkernel
def _weighted_quantile(turns: Floats, count: int, weight: float) -> float:
    """The least of these points up to which the weights add up to `weight`; zero if none. It overwrites them."""
    found = 0.0
    while count:
        pivot, below, left = turns[count // 2, 0], 0.0, 0
        for t in range(count):
            below += turns[t, 1] if turns[t, 0] <= pivot else 0.0
        is_enough = below >= weight
        found, weight = (pivot, weight) if is_enough else (found, weight - below)
        for t in range(count):
            if turns[t, 0] < pivot if is_enough else turns[t, 0] > pivot:
                turns[left, 0], turns[left, 1] = turns[t, 0], turns[t, 1]
                left += 1
        count = left
    return found


@subkernel
def _multiplier(z: Form, side: float, x: Form, sense: float, best: float, turns: Floats) -> float:
    """About the mu >= 0 for which the least value of side z + mu (sense x - best) is greatest.

    That value is concave in mu. Its slope falls wherever the coefficient of a symbol passes through zero.
    """
    slope, count, i = sense * x[CENTRE] - x[ERROR] - best, 0, FIRST
    for j in range(FIRST, int(x[END]), 2):
        while i < z[END] and z[i] < x[j]:
            i += 2
        a, b = side * z[i + 1] if i < z[END] and z[i] == x[j] else 0.0, sense * x[j + 1]
        opposed = a * b < 0.0
        slope += abs(b) if opposed else -abs(b)
        if opposed:
            turns[count, 0], turns[count, 1] = -a / b, 2.0 * abs(b)
            count += 1
    return _weighted_quantile(turns, count, slope) if slope > 0.0 else 0.0


@subkernel
def _least(e: Eliminating, z: Form, side: float, f: Objective, best: float) -> float:
    """A lower bound on side z where f <= best. There, side z >= side z + mu (f - best) for any mu >= 0."""
    least, x, total = z[LO] if side > 0.0 else -z[HI], e.strains[f.place], e.work.spare[0]
    mu = _multiplier(z, side, x, f.sense, best, e.turns)
    if not 0.0 < mu < INF:
        return least
    combine(total, z, x, (side, mu * f.sense, (mul_down(-mu, best), mul_up(-mu, best)), (-INF, INF)))
    return max(least, total[LO])


@subkernel
def _narrow(e: Eliminating, count: int, f: Objective, best: float) -> None:
    """Narrow the node's first strains by their forms, and by the witness."""
    node = e.node
    for u in range(count):
        node.least[u] = max(node.least[u], _least(e, e.strains[u], 1.0, f, best))
        node.most[u] = min(node.most[u], -_least(e, e.strains[u], -1.0, f, best))


@subkernel
def _take_derivatives(e: Eliminating, sense: float) -> None:
    """Enclose -sense * sum c eta xi over the node, for each atom but the fixed parameters."""
    model, work, node, first = e.model, e.work, e.node, len(e.model.right.start) - 1
    for t in range(len(e.derivatives)):
        e.derivatives[t, 0], e.derivatives[t, 1] = -INF, INF
        if t < len(node.lo) and node.lo[t] == node.hi[t]:
            continue
        total, other, product = work.spare[0], work.spare[1], work.spare[2]
        assign(total, (0.0, 0.0))
        for p in range(model.start[t], model.start[t + 1]):
            piece = model.pieces[p]
            eta, xi = e.strains[first + piece.left], e.strains[piece.right]
            apply(product, eta, xi, linearise_product(eta, xi, work.scratch), work.mixed)
            add_multiple(other, total, _exact(piece), product, work.mixed)
            total, other = other, total
        e.derivatives[t, 0], e.derivatives[t, 1] = (-total[HI], -total[LO]) if sense > 0.0 else (total[LO], total[HI])


@subkernel
def _widths(node: Node, first: int) -> float:
    """The total width of the strains times that of the adjoint strains. Infinite if one of them is empty."""
    primal = adjoint = 0.0
    for u in range(len(node.sign)):
        width = node.most[u] - node.least[u]
        if not width >= 0.0:
            return INF
        primal, adjoint = (primal + width, adjoint) if u < first else (primal, adjoint + width)
    return primal * adjoint


@subkernel
def _splits_to_wait(e: Eliminating) -> int:
    """So many splits take the search about five times as long as the last elimination has taken.

    A product costs about 60 ns for each symbol of its factors. A split costs about 100 ns for each number of the
    centre's table of strains by left vectors, and as much again for each piece.
    """
    a, n, symbols = e.work.entries, len(e.adjoint), 0.0
    for k in range(n):
        uses = 3  # for x, y and the derivatives
        for i in range(k + 1, n):
            uses += not is_zero(a[i, k])
        for j in range(k, n + 1):
            symbols += 0.0 if is_zero(a[k, j]) else uses * 0.5 * a[k, j, END]
    table = len(e.model.left.start) * len(e.model.right.start) + len(e.model.pieces)
    return 1 + int(5 * 60 * symbols / (100 * table))


def narrow_by_elimination(pointer: Any, place: int, sense: int, splits: int) -> None:
    """Narrow the node's strains for this objective. If the node `splits`, enclose the derivatives too.

    With a negative place there is no objective, and the strains that it finds hold over the whole node.
    """
    e = state_at(pointer)
    if e.counts[WAIT] > 0 and (splits or not e.counts[SUCCEEDED]):
        e.counts[WAIT] -= 1
        return
    first, f = len(e.model.right.start) - 1, Objective(max(place, 0), float(sense))
    before, is_solved = _widths(e.node, first), _solve(e)
    if is_solved and place < 0:
        _narrow(e, first, f, INF)
        return
    if is_solved:
        e.work.symbol[0] = e.counts[LAST_SYMBOL]
        solve_transposed(e.work, place, e.adjoint)
        _take_strains(e.work, e.model.left, e.adjoint, e.strains[first:])
        _narrow(e, len(e.strains), f, among(f, e.node.least, e.node.most)[1])
        if splits:
            _take_derivatives(e, f.sense)
    if e.is_thrifty and not _widths(e.node, first) < _PAID * before:
        e.counts[WAIT] = _splits_to_wait(e)
