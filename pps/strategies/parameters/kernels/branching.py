"""Where to split a node: across a parameter, or by the sign of a strain."""

from affine.kernels.compiler import subkernel
from gauss.methods.preconditioned.boxes import split_point, take_scores
from gauss.methods.preconditioned.dense import fill
from gauss.rounded.layout import Model
from pps.strategies.parameters.kernels.heap import push_open
from pps.strategies.parameters.kernels.rules import closes_cycle
from pps.strategies.parameters.kernels.state import Forest, Node, Problem, Scratch

# These were measured on wide random systems of 8 to 48 unknowns, with each kind of tie.
_WHOLE_SLOPE = 0.01  # what a derivative's size counts for, beside its doubt
_SIGN_WORTH = 0.7  # the share of a strain's blame that branching on its sign is taken to remove
# The signs of the strains come before those of the adjoint strains. Once one side is narrow the cut narrows the other,
# whereas taking both in turns costs ten to fifty times the nodes on symmetric systems.
_ADJOINT_WORTH = 0.1


@subkernel
def score_parameters(problem: Problem, node: Node, scratch: Scratch, narrowed: bool) -> None:
    """From the derivatives in the scratch.

    Where the node is `narrowed` around its best centre, a parameter costs only by how far its derivative crosses zero.
    """
    score, slopes = scratch.score, scratch.slopes
    take_scores(problem.parameters, node.lo, node.hi, slopes, score)
    for k in range(len(score)):
        width = node.hi[k] - node.lo[k]
        doubt = width * max(min(-slopes[k, 0], slopes[k, 1]), 0.0)
        if problem.widest_first:
            score[k] = width
        elif narrowed and width > 0.0 and doubt <= score[k]:
            score[k] = doubt + _WHOLE_SLOPE * score[k]


@subkernel
def choose_strain(model: Model, node: Node, k: int, scratch: Scratch) -> int:
    """A strain of open sign that is to blame for more than parameter k; else -1. All strains must be bounded.

    Each parameter's score is shared out among its strains, by what their widths add to that of its derivative.
    """
    blame, strains = scratch.blame, len(model.right.start) - 1
    fill(blame, 0.0)
    for j in range(len(node.lo)):
        for e in range(model.start[j], model.start[j + 1] if scratch.score[j] > 0.0 else 0):
            piece = model.pieces[e]
            u, l = piece.right, strains + piece.left
            weight = scratch.score[j] * abs(piece.value) / (scratch.slopes[j, 1] - scratch.slopes[j, 0])
            blame[u] += weight * (node.most[u] - node.least[u]) * max(-node.least[l], node.most[l])
            blame[l] += weight * (node.most[l] - node.least[l]) * max(-node.least[u], node.most[u])
    chosen, most = -1, 0.0
    for u in range(len(blame)):
        worth = blame[u] if u < strains else _ADJOINT_WORTH * blame[u]
        if node.sign[u] == 0.0 and _SIGN_WORTH * blame[u] > scratch.score[k] and worth > most:
            chosen, most = u, worth
    return chosen


@subkernel
def split_sign(forest: Forest, node: Node, u: int) -> None:
    """Push a child for each sign of strain u, whose enclosure holds zero."""
    most = node.most[u]
    node.sign[u], node.most[u] = -1.0, 0.0
    push_open(forest, node.row)
    node.sign[u], node.least[u], node.most[u] = 1.0, 0.0, most
    push_open(forest, node.row)


@subkernel
def _push_part(forest: Forest, node: Node, k: int, lo: float, hi: float) -> None:
    node.lo[k], node.hi[k] = lo, hi
    push_open(forest, node.row)


@subkernel
def split_parameter(problem: Problem, forest: Forest, node: Node, k: int, scratch: Scratch) -> None:
    """Push the two halves of parameter k, or only those ends of its range that a rule leaves."""
    lo, hi, parameter = node.lo[k], node.hi[k], problem.parameters[k]
    if not (parameter.two_ends or (parameter.row >= 0 and closes_cycle(problem.parameters, node, k, scratch.groups))):
        _push_part(forest, node, k, lo, split_point(lo, hi))
        _push_part(forest, node, k, split_point(lo, hi), hi)
        return
    if lo == parameter.lo:
        _push_part(forest, node, k, lo, lo)
    if hi == parameter.hi:
        _push_part(forest, node, k, hi, hi)
