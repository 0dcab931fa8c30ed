"""Skew heaps of nodes, least lower bound first; and stacks, for searching depth first where memory is short.

A node in a heap links to its two children. One on a stack links to the next below it, and to the least from it down.
"""

from affine.kernels.compiler import subkernel
from gauss.exact.family import Floats
from gauss.methods.preconditioned.boxes import copy
from pps.strategies.parameters.kernels.state import CROWDED, FREE, FRESH, LIVE, NONE, Forest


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
def _store(forest: Forest, row: Floats) -> int:
    """The place of a new copy of the row. The forest must have room."""
    counts = forest.counts
    place = counts[FREE]
    if place >= 0:
        counts[FREE] = forest.links[place, 0]
    else:
        place = counts[FRESH]
        counts[FRESH] += 1
    counts[LIVE] += 1
    copy(forest.rows[place], row)
    return place


@subkernel
def _fetch(forest: Forest, place: int, row: Floats) -> None:
    """Copy a node into the row, and free its place."""
    copy(row, forest.rows[place])
    forest.links[place, 0] = forest.counts[FREE]
    forest.counts[FREE] = place
    forest.counts[LIVE] -= 1


@subkernel
def push(forest: Forest, heap: int, row: Floats) -> int:
    """The heap with a copy of the row in it."""
    place = _store(forest, row)
    forest.links[place, 0], forest.links[place, 1] = NONE, NONE
    return _merge(forest, place, heap)


@subkernel
def pop(forest: Forest, heap: int, row: Floats) -> int:
    """The heap without its top, which is copied into the row."""
    rest = _merge(forest, forest.links[heap, 0], forest.links[heap, 1])
    _fetch(forest, heap, row)
    return rest


@subkernel
def push_open(forest: Forest, row: Floats) -> None:
    """Put a copy of the row among the open nodes of its bound. A search that has gone depth first ends its subtree."""
    bound = forest.bounds[int(row[1])]
    if bound.stack == NONE and forest.counts[LIVE] < forest.counts[CROWDED]:
        bound.heap = push(forest, bound.heap, row)
        return
    place = _store(forest, row)
    least = place if bound.stack == NONE else forest.links[bound.stack, 1]
    forest.links[place, 0] = bound.stack
    forest.links[place, 1] = least if forest.rows[least, 0] < row[0] else place
    bound.stack = place


@subkernel
def pop_open(forest: Forest, b: int, row: Floats) -> None:
    """Move bound b's next open node into the row."""
    bound = forest.bounds[b]
    place = bound.stack
    if place == NONE:
        bound.heap = pop(forest, bound.heap, row)
    else:
        bound.stack = forest.links[place, 0]
        _fetch(forest, place, row)
