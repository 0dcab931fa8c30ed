"""Nodes on their way out of a forest and into another."""

from affine.kernels.compiler import lean_kernel
from gauss.exact.family import Floats
from pps.strategies.parameters.kernels.heap import pop, push_open
from pps.strategies.parameters.kernels.state import Forest


@lean_kernel
def take_rows(forest: Forest, heap: int, below: float, out: Floats) -> tuple[int, int]:
    """Move a heap's nodes that are under `below` into `out`, least first. Returns the heap and their count."""
    count = 0
    while heap >= 0 and count < len(out) and forest.rows[heap, 0] < below:
        heap = pop(forest, heap, out[count])
        count += 1
    return heap, count


@lean_kernel
def put_rows(forest: Forest, rows: Floats) -> None:
    """The forest must have room."""
    for r in range(len(rows)):
        push_open(forest, rows[r])
