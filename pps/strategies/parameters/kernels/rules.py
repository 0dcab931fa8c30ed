"""The rules that fix parameters and split nodes.

The minimiser is a point of least objective, in a family proved regular, that also has these properties.

- Two ends. Each parameter of rank one is at an end: the objective is monotone in it, so it can be moved there.
- Cycles. The skew parameters inside their ranges form no cycle of rows: along a cycle they can move together without
  moving x, until one of them reaches an end.
- Signs, if all parameters are linear and of rank one (Rohn). Each strain and adjoint strain has a sign that it does not
  contradict, and each parameter is at the end that the signs of its two strains point to. That is so at any minimising
  vertex once b and the objective are perturbed so that no strain is zero at a vertex, and so it is in the limit.

Like every point of least objective, it has a parameter at its lower end if the derivative there is positive. At a
kink that must hold on both sides, even if one of them lies outside the node.
"""

from typing import Any

from affine.kernels.compiler import subkernel
from gauss.exact.family import Floats, Indices
from gauss.methods.preconditioned.boxes import middle
from gauss.rounded.layout import Model, Records
from pps.strategies.parameters.kernels.heap import push_open
from pps.strategies.parameters.kernels.state import Forest, Node, Problem, Scratch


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
def _inside(parameter: Any, lo: float, hi: float) -> bool:
    """Whether this is a part of a skew parameter's range. Its ends have their own nodes, so it stands for neither."""
    return parameter.row >= 0 and lo < hi and (lo > parameter.lo or hi < parameter.hi)


@subkernel
def fix(problem: Problem, node: Node, derivatives: Floats, sense: float) -> bool:
    """Move each parameter whose derivative has a proved sign to its end. False if the node lacks that end."""
    model, strains = problem.model, len(problem.model.right.start) - 1
    for k in range(len(node.lo)):
        direction = 0.0
        if node.lo[k] < node.hi[k]:
            direction = 1.0 if derivatives[k, 0] > 0.0 else -1.0 if derivatives[k, 1] < 0.0 else 0.0
        if problem.sign_branching and model.start[k] < model.start[k + 1]:
            piece = model.pieces[model.start[k]]
            direction = -sense * piece.value * node.sign[strains + piece.left] * node.sign[piece.right]
        if direction != 0.0:
            parameter = problem.parameters[k]
            end = parameter.lo if direction > 0.0 else parameter.hi
            if not node.lo[k] <= end <= node.hi[k] or _inside(parameter, node.lo[k], node.hi[k]):
                return False
            node.lo[k], node.hi[k] = end, end
    return True


@subkernel
def _choose_strain(model: Model, node: Node, k: int, scratch: Scratch) -> int:
    """A strain of parameter k whose sign is open and settles more than k alone; else -1."""
    strains, own = len(model.right.start) - 1, model.pieces[model.start[k]]
    by_right, by_left = 0.0, 0.0
    for j in range(len(node.lo)):
        if node.lo[j] < node.hi[j] and model.start[j] < model.start[j + 1]:
            piece = model.pieces[model.start[j]]
            by_right += scratch.score[j] if piece.right == own.right and node.sign[own.right] == 0.0 else 0.0
            by_left += scratch.score[j] if piece.left == own.left and node.sign[strains + own.left] == 0.0 else 0.0
    if max(by_right, by_left) <= scratch.score[k] and node.sign[own.right] == node.sign[strains + own.left] == 0.0:
        return -1
    return own.right if by_right > by_left else strains + own.left if by_left > 0.0 else -1


@subkernel
def _closes_cycle(parameters: Records, node: Node, k: int, groups: Indices) -> bool:
    """Whether skew parameters that lie inside their ranges join the two rows of parameter k."""
    for i in range(len(groups)):
        groups[i] = i
    for j in range(len(parameters)):
        other = parameters[j]
        if _inside(other, node.lo[j], node.hi[j]):
            old, new = groups[other.row], groups[other.column]
            for i in range(len(groups)):
                groups[i] = new if groups[i] == old else groups[i]
    return groups[parameters[k].row] == groups[parameters[k].column]


@subkernel
def _push_part(forest: Forest, node: Node, k: int, lo: float, hi: float) -> None:
    node.lo[k], node.hi[k] = lo, hi
    push_open(forest, node.row)


@subkernel
def split(problem: Problem, forest: Forest, node: Node, k: int, scratch: Scratch) -> None:
    """Push the children, four at most. Leaves the node as the last of them."""
    u = _choose_strain(problem.model, node, k, scratch) if problem.sign_branching else -1
    if u >= 0:
        least, most = node.least[u], node.most[u]
        node.sign[u], node.most[u] = -1.0, 0.0
        push_open(forest, node.row)
        node.sign[u], node.least[u], node.most[u] = 1.0, max(least, 0.0), most
        push_open(forest, node.row)
        return
    lo, hi, parameter = node.lo[k], node.hi[k], problem.parameters[k]
    whole_skew = parameter.row >= 0 and lo == parameter.lo and hi == parameter.hi
    if not (parameter.two_ends or (whole_skew and _closes_cycle(problem.parameters, node, k, scratch.groups))):
        _push_part(forest, node, k, lo, middle(lo, hi))
        _push_part(forest, node, k, middle(lo, hi), hi)
    if parameter.two_ends or whole_skew:
        _push_part(forest, node, k, lo, lo)
        _push_part(forest, node, k, hi, hi)
