"""The least value of many affine forms at once, each of which has interval slopes.

A form is a column g of the table, which has a row for each *outer* vector. With z the *inner* strains, it is

    sum_t d_t s_t,    d_t = q_t - q0_t,    s_t = -sum_e c_e g[outer_e] z[inner_e],

over the atoms t and their pieces e. For the strains, the outer vectors are the left ones and z is xi. For the adjoint
strains the sides change places, and z is eta. The form's *loss* is the sum of the least value of each term, over the
node's ranges of q and z. Nothing here is rounded outward: `reach` measures the rounding errors.
"""

from typing import Any

from affine.kernels.compiler import subkernel, summing_subkernel
from gauss.exact.family import Floats
from gauss.methods.preconditioned.centre import size
from gauss.methods.preconditioned.dense import fill
from gauss.rounded.layout import HUGE, TINY, Model
from pps.strategies.parameters.kernels.state import Cut, Searcher


@subkernel
def _term(piece: Any, cut: Cut, adjoint: bool) -> tuple[int, float, float]:
    """A piece's outer vector, and the middle and the radius of -c z."""
    inner, outer = (piece.left, piece.right) if adjoint else (piece.right, piece.left)
    return outer, -piece.value * cut.middle[inner], abs(piece.value) * cut.radius[inner]


@subkernel
def _least(below: float, above: float, middle: float, radius: float) -> float:
    """The least product of a number from `below` to `above` and one within `radius` of `middle`."""
    first = below * middle - abs(below) * radius
    second = above * middle - abs(above) * radius
    return first if first < second else second


@subkernel
def list_atoms(model: Model, s: Searcher) -> tuple[int, int]:
    """List the atoms that are not at the centre: first those whose pieces can be bounded one by one, at no loss.

    Returns how many those are, and how many in all.
    """
    c, atoms, listed = s.work.centre, s.atoms, s.scratch.cut.atoms
    count, untied = 0, 0
    for t in range(len(c.q0)):
        if c.radius[t] != 0.0:
            listed[count] = t
            if model.start[t + 1] - model.start[t] == 1 or atoms.lo[t] == atoms.hi[t]:
                listed[count] = listed[untied]
                listed[untied] = t
                untied += 1
            count += 1
    return untied, count


@subkernel
def take_reach(model: Model, s: Searcher, count: int, adjoint: bool) -> bool:
    """For each outer vector, about sum_e |d_t c_e z| over its pieces. False if a loss may overflow.

    A loss is a sum of such products, each times its g. So it is computed to within (grow - 1) sum |g| reach + TINY.
    """
    c, cut, total = s.work.centre, s.scratch.cut, 0.0
    fill(cut.reach, 0.0)
    for t in cut.atoms[:count]:
        for e in range(model.start[t], model.start[t + 1]):
            piece = model.pieces[e]
            inner, outer = (piece.left, piece.right) if adjoint else (piece.right, piece.left)
            reach = c.radius[t] * size(piece.value, piece.error) * (abs(cut.middle[inner]) + cut.radius[inner] + TINY)
            cut.reach[outer] += reach
            total += reach
    return total <= HUGE


@summing_subkernel
def _add_untied(loss: Floats, g: Floats, middle: float, radius: float) -> None:
    for j in range(len(loss)):
        loss[j] += middle * g[j] - radius * abs(g[j])


@summing_subkernel
def _add_pair(loss: Floats, table: Floats, first: Any, second: Any, below: float, above: float) -> None:
    """An atom of two pieces, such as a symmetric pair, in one pass."""
    g, h = table[first[0]], table[second[0]]
    for j in range(len(loss)):
        middle = first[1] * g[j] + second[1] * h[j]
        radius = first[2] * abs(g[j]) + second[2] * abs(h[j])
        loss[j] += _least(below, above, middle, radius)


@summing_subkernel
def _add_piece(middles: Floats, radii: Floats, g: Floats, middle: float, radius: float) -> None:
    for j in range(len(middles)):
        middles[j] += middle * g[j]
        radii[j] += radius * abs(g[j])


@subkernel
def _take_untied(model: Model, s: Searcher, untied: int, adjoint: bool, loss: Floats) -> None:
    """The terms -d c z of one outer vector add up to one interval, which all columns share."""
    c, atoms, cut = s.work.centre, s.atoms, s.scratch.cut
    least, most = cut.sums[0], cut.sums[1]
    fill(least, 0.0)
    fill(most, 0.0)
    for t in cut.atoms[:untied]:
        below, above = atoms.lo[t] - c.q0[t], atoms.hi[t] - c.q0[t]
        for e in range(model.start[t], model.start[t + 1]):
            outer, middle, radius = _term(model.pieces[e], cut, adjoint)
            least[outer] += _least(below, above, middle, radius)
            most[outer] -= _least(below, above, -middle, radius)
    fill(loss, 0.0)
    for outer in range(len(least)):
        if cut.reach[outer] != 0.0:
            middle, radius = 0.5 * (least[outer] + most[outer]), 0.5 * (most[outer] - least[outer])
            _add_untied(loss, cut.table[outer], middle, radius)


@subkernel
def take_losses(model: Model, s: Searcher, counts: tuple[int, int], adjoint: bool, loss: Floats) -> None:
    """The loss of each of the table's first columns. `counts` are those of `list_atoms`."""
    c, atoms, cut = s.work.centre, s.atoms, s.scratch.cut
    middles, radii = cut.slopes[0, : len(loss)], cut.slopes[1, : len(loss)]
    _take_untied(model, s, counts[0], adjoint, loss)
    for t in cut.atoms[counts[0] : counts[1]]:
        below, above = atoms.lo[t] - c.q0[t], atoms.hi[t] - c.q0[t]
        first, last = model.start[t], model.start[t + 1]
        if last - first == 2:
            one, other = _term(model.pieces[first], cut, adjoint), _term(model.pieces[first + 1], cut, adjoint)
            _add_pair(loss, cut.table, one, other, below, above)
            continue
        fill(middles, 0.0)
        fill(radii, 0.0)
        for e in range(first, last):
            outer, middle, radius = _term(model.pieces[e], cut, adjoint)
            _add_piece(middles, radii, cut.table[outer], middle, radius)
        for j in range(len(loss)):
            loss[j] += _least(below, above, middles[j], radii[j])
