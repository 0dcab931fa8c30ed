"""The rules that fix parameters.

The minimiser is a point of least objective, in a family proved regular, that also has these properties.

- Two ends. Each parameter of rank one is at an end: the objective is monotone in it, so it can be moved there.
- Cycles. The skew parameters inside their ranges form no cycle of rows: along a cycle they can move together without
  moving x, until one of them reaches an end.
- Signs. Each strain and adjoint strain has a sign that it does not contradict. A linear parameter is at an end if the
  signs of the two strains of each of its pieces point there. docs/explanation/search.md has the proof.

Like every point of least objective, it has a parameter at its lower end if the derivative there is positive. At a
kink that must hold on both sides, even if one of them lies outside the node.
"""

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import add_down, add_up, div_up
from gauss.exact.family import Floats, Indices
from gauss.rounded.layout import Model, Records
from pps.strategies.parameters.kernels.state import Node, Problem


@subkernel
def take_signs(node: Node) -> bool:
    """Record the signs that the enclosures prove. False if an enclosure is empty, so the minimiser is not here."""
    for u in range(len(node.sign)):
        if node.least[u] > node.most[u]:
            return False
        if node.least[u] > 0.0 or node.most[u] < 0.0:
            node.sign[u] = 1.0 if node.least[u] > 0.0 else -1.0
    return True


@subkernel
def _common_sign(model: Model, node: Node, k: int) -> float:
    """The sign that c eta xi has for every piece of parameter k, by the node's signs; else zero."""
    strains, common = len(model.right.start) - 1, 0.0
    for e in range(model.start[k], model.start[k + 1]):
        piece = model.pieces[e]
        product = piece.value * node.sign[strains + piece.left] * node.sign[piece.right]
        sign = 1.0 if product > 0.0 else -1.0
        if product == 0.0 or sign == -common:
            return 0.0
        common = sign
    return common


@subkernel
def fix(problem: Problem, node: Node, derivatives: Floats, sense: float) -> bool:
    """Move each parameter whose derivative has a sign to its end. False if the node lacks that end."""
    for k in range(len(node.lo)):
        parameter, direction = problem.parameters[k], 0.0
        if node.lo[k] < node.hi[k]:
            direction = 1.0 if derivatives[k, 0] > 0.0 else -1.0 if derivatives[k, 1] < 0.0 else 0.0
        if direction == 0.0 and parameter.linear:
            direction = -sense * _common_sign(problem.model, node, k)
        if direction != 0.0:
            end = parameter.lo if direction > 0.0 else parameter.hi
            if not node.lo[k] <= end <= node.hi[k]:
                return False
            node.lo[k], node.hi[k] = end, end
    return True


@subkernel
def trim(problem: Problem, node: Node, slopes: Floats, spare: float) -> None:
    """Shorten ranges by the slopes of a form of f, whose lower bound is within `spare` of the best witness.

    A slope of at least s > 0 puts f at least s (p - lo) above that bound, so the minimiser has p - lo <= spare / s.
    Nodes that are kept for exact algebra keep their ranges, since it gains from faces and not from slivers.
    """
    for k in range(len(node.lo)):
        lo, hi, two_ends = node.lo[k], node.hi[k], problem.parameters[k].two_ends
        if lo == hi or (problem.keep and not two_ends):
            continue
        if slopes[k, 0] * (hi - lo) > spare:
            end = add_up(lo, div_up(spare, slopes[k, 0]))
            node.hi[k] = hi if end >= hi else lo if two_ends else end
        elif -slopes[k, 1] * (hi - lo) > spare:
            end = add_down(hi, -div_up(spare, -slopes[k, 1]))
            node.lo[k] = lo if end <= lo else hi if two_ends else end


@subkernel
def closes_cycle(parameters: Records, node: Node, k: int, groups: Indices) -> bool:
    """Whether other skew parameters, whose ranges in the node hold neither end, join the two rows of parameter k."""
    for i in range(len(groups)):
        groups[i] = i
    for j in range(len(parameters)):
        other = parameters[j]
        if j != k and other.row >= 0 and other.lo < node.lo[j] and node.hi[j] < other.hi:
            old, new = groups[other.row], groups[other.column]
            for i in range(len(groups)):
                groups[i] = new if groups[i] == old else groups[i]
    return groups[parameters[k].row] == groups[parameters[k].column]
