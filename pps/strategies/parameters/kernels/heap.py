"""Skew heaps of nodes, least lower bound first."""

from affine.kernels.compiler import subkernel
from gauss.exact.family import Floats
from gauss.methods.preconditioned.boxes import copy
from pps.strategies.parameters.kernels.state import FREE, FRESH, LIVE, NONE, Forest


@subkernel
def _merge(forest: Forest, a: int, b: int) -> int:
    """On a tie the first heap's top stays on top."""
    rows, links = forest.rows, forest.links
    top = parent = NONE
    while a >= 0 and b >= 0:
        if rows[b, 0] < rows[a, 0]:
            a, b = b, a
        if parent >= 0:
            links[parent, 0] = a
        else:
            top = a
        parent, a = a, links[a, 1]
        links[parent, 1] = links[parent, 0]
    rest = max(a, b, NONE)
    if parent < 0:
        return rest
    links[parent, 0] = rest
    return top


@subkernel
def push(forest: Forest, heap: int, row: Floats) -> int:
    """The heap with a copy of the row in it. The forest must have room."""
    counts = forest.counts
    place = counts[FREE]
    if place >= 0:
        counts[FREE] = forest.links[place, 0]
    else:
        place = counts[FRESH]
        counts[FRESH] += 1
    counts[LIVE] += 1
    copy(forest.rows[place], row)
    forest.links[place, 0], forest.links[place, 1] = NONE, NONE
    return _merge(forest, place, heap)


@subkernel
def pop(forest: Forest, heap: int, row: Floats) -> int:
    """The heap without its top, which is copied into the row."""
    copy(row, forest.rows[heap])
    rest = _merge(forest, forest.links[heap, 0], forest.links[heap, 1])
    forest.links[heap, 0], forest.counts[FREE] = forest.counts[FREE], heap
    forest.counts[LIVE] -= 1
    return rest


@subkernel
def push_open(forest: Forest, row: Floats) -> None:
    """Put a copy of the row among the open nodes of its bound."""
    bound = forest.bounds[int(row[1])]
    bound.heap = push(forest, bound.heap, row)
