"""The nodes of one bound as a binary heap, and the visits that need no Python, so that threads run side by side.

A node is a row of floats: the fields below, then the lower and the upper corner of its box. The heap is the first
`count` rows of `table`, with the least (LOWER, ORDER) on top.
"""

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.rounding import INF
from gauss.exact.family import Floats
from pps.strategies.solutions.kernels.layout import Program
from pps.strategies.solutions.kernels.node import examine

LOWER = 0  # a lower bound on the objective in the box
ORDER = 1  # less for a younger node
DEPTH = 2
IDLE = 3  # splits for which the relaxation gave no reason
BOX = 4


@subkernel
def _precedes(a: Floats, b: Floats) -> bool:
    return bool(a[LOWER] < b[LOWER] or (a[LOWER] == b[LOWER] and a[ORDER] < b[ORDER]))


@subkernel
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@subkernel
def _push(table: Floats, count: int, node: Floats) -> int:
    hole = count
    while hole > 0 and _precedes(node, table[(hole - 1) // 2]):
        _copy(table[(hole - 1) // 2], table[hole])
        hole = (hole - 1) // 2
    _copy(node, table[hole])
    return count + 1


@subkernel
def _pop(table: Floats, count: int, node: Floats) -> int:
    _copy(table[0], node)
    last, hole = count - 1, 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        if child + 1 < last and _precedes(table[child + 1], table[child]):
            child += 1
        if not _precedes(table[child], table[last]):
            break
        _copy(table[child], table[hole])
        hole = child
    _copy(table[last], table[hole])
    return last


@lean_kernel
def push_all(table: Floats, count: int, nodes: Floats) -> int:
    """Returns the new count. The table must have room."""
    for i in range(len(nodes)):
        count = _push(table, count, nodes[i])
    return count


@lean_kernel
def pop_below(table: Floats, count: int, nodes: Floats, target: float) -> int:
    """Fill `nodes` from the top, while that is below the target. Returns the new count."""
    for i in range(len(nodes)):
        if count > 0 and table[0, LOWER] < target:
            count = _pop(table, count, nodes[i])
    return count


@lean_kernel
def push_halves(program: Program, table: Floats, count: int, node: Floats, j: int, sharp: bool) -> int:
    """Split side j, if `sharp` at a kink. Returns the new count."""
    low, high = BOX + j, BOX + len(program.z) + j
    lo, hi = node[low], node[high]
    cut = 0.0 if sharp and lo < 0.0 < hi and program.variables[j].kinked else lo / 2 + hi / 2
    node[DEPTH] += 1
    node[high] = cut
    count = _push(table, count, node)
    node[ORDER] += 1
    node[low], node[high] = cut, hi
    return _push(table, count, node)


@lean_kernel
def visit_plain(
    program: Program,
    table: Floats,
    count: int,
    node: Floats,
    box: Floats,
    whole: Floats,
    objective: tuple[int, float, float, float],
    visits: tuple[int, int, int],
    sharp: bool,
) -> tuple[int, int, int, int, float]:
    """Examine and split the nodes below the target, until one is due for a witness or names no variable to split.

    `box` is a view of the box of `node`. `objective` is (k, sign, cutoff, target): see `examine`. `visits` is (how many
    nodes have survived so far, at which of those a witness is due, the most to examine now). The table must have room
    for one more node a survivor. Returns the new count, the nodes examined, the survivors so far, the variable to
    split, and a lower bound. If that is finite, `node` is out of the heap, with its old LOWER, for the caller.
    """
    k, sign, cutoff, target = objective
    survivors, due, most = visits
    examined = 0
    while examined < most and count > 0 and table[0, LOWER] < target:
        count = _pop(table, count, node)
        examined += 1
        lower, j = examine(program, box, whole, k, sign, cutoff, sharp)
        if lower == INF:
            continue
        survivors += 1
        node[ORDER] = -2.0 * survivors
        if survivors >= due or j < 0:
            return count, examined, survivors, j, lower
        node[LOWER] = max(node[LOWER], lower)
        if node[LOWER] >= target:
            count = _push(table, count, node)
        else:
            count = push_halves(program, table, count, node, j, sharp)
    return count, examined, survivors, -1, INF
