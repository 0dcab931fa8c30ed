"""Nodes on their way out of a forest and into another."""

from affine.kernels.compiler import lean_kernel
from gauss.exact.family import Floats
from pps.strategies.parameters.kernels.heap import pop, pop_open, push_open
from pps.strategies.parameters.kernels.state import NONE, Forest


@lean_kernel
def take_rows(forest: Forest, heap: int, below: float, out: Floats) -> tuple[int, int]:
    """Move a heap's nodes that are under `below` into `out`, least first. Returns the heap and their count."""
    count = 0
    while heap >= 0 and count < len(out) and forest.rows[heap, 0] < below:
        heap = pop(forest, heap, out[count])
        count += 1
    return heap, count


@lean_kernel
def take_open(forest: Forest, b: int, below: float, out: Floats) -> int:
    """The same for bound b's open nodes: those of its stack, from the top, or else those of its heap."""
    bound, count = forest.bounds[b], 0
    if bound.stack == NONE:
        bound.heap, count = take_rows(forest, bound.heap, below, out)
    while bound.stack != NONE and count < len(out):
        pop_open(forest, b, out[count])
        count += 1
    return count


@lean_kernel
def put_rows(forest: Forest, rows: Floats) -> None:
    """The forest must have room. The first row goes in last, so that it is the top of a stack again."""
    for r in range(len(rows) - 1, -1, -1):
        push_open(forest, rows[r])
