"""When a node is no longer worth splitting."""

from affine.kernels.compiler import lean_kernel, subkernel
from gauss.rounded.layout import Records
from pps.strategies.parameters.kernels.heap import push
from pps.strategies.parameters.kernels.state import Forest, Node


@subkernel
def allowance(bounds: Records, b: int, tol: float) -> float:
    """A little under the gap at which the run counts a bound as closed."""
    width = -(bounds[b].best + bounds[b ^ 1].best)
    return 0.999 * (tol * bounds[b].share * max(width, 0.0) + bounds[b].floor)


@lean_kernel
def target(bounds: Records, b: int, tol: float) -> float:
    """A node whose lower bound reaches this is not worth splitting."""
    bound = bounds[b]
    return min(bound.best - max(allowance(bounds, b, tol), 4.0 * bound.blur), bound.settled, bound.goal)


@subkernel
def set_aside(forest: Forest, node: Node, keep: bool) -> None:
    """Split the node no further. Its lower bound stands."""
    bound = forest.bounds[int(node.row[1])]
    bound.settled = min(bound.settled, node.row[0])
    if keep and node.row[0] <= bound.best:
        bound.kept = push(forest, bound.kept, node.row)
