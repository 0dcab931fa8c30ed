"""The elimination itself (Akhmerov, Reliable Computing 11, 2005), with multipliers a_ik / a_kk and row pivoting."""

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.forms import END, HI, LO, Form, assign, condense
from affine.kernels.intervals import add, multiply
from affine.kernels.products import linearise_product, linearise_quotient
from affine.kernels.rounding import INF
from gauss.exact.family import Floats
from gauss.methods.elimination.workspace import Workspace, add_multiple, apply, is_zero, share


@subkernel
def _subtract_product(work: Workspace, z: Form, x: Form, y: Form) -> None:
    """z -= x y."""
    apply(work.spare[0], x, y, linearise_product(x, y, work.scratch), work.mixed)
    add_multiple(work.spare[1], z, (-1.0, -1.0), work.spare[0], work.mixed)
    condense(z, work.spare[1], work.keep)


@subkernel
def _divide(work: Workspace, z: Form, y: Form) -> None:
    """z /= y, ready for more than one use."""
    apply(work.spare[0], z, y, linearise_quotient(z, y, work.scratch), work.mixed)
    condense(z, work.spare[0], work.keep)
    share(z, work.symbol, work.keep)


@subkernel
def _swap(x: Form, y: Form) -> None:
    for t in range(int(max(x[END], y[END]))):
        x[t], y[t] = y[t], x[t]


@subkernel
def _pivot(work: Workspace, k: int) -> bool:
    """Brings up the row whose entry in column k is farthest from zero. False if all of them may be zero."""
    a, best, farthest = work.entries, k, 0.0
    for i in range(k, len(a)):
        distance = max(a[i, k, LO], -a[i, k, HI])
        if distance > farthest:
            best, farthest = i, distance
    work.pivots[k] = best
    if best != k:
        for j in range(k, len(a) + 1):
            _swap(a[k, j], a[best, j])
    return farthest > 0.0


@lean_kernel
def eliminate(work: Workspace, first: int, last: int) -> bool:
    """Clears these columns below the diagonal, and after the last one of A turns b into x. False if a pivot fails.

    Pivots that exclude zero prove every matrix regular.
    """
    a, n = work.entries, len(work.entries)
    for k in range(first, last):
        if not _pivot(work, k):
            return False
        for j in range(k, n + 1):
            share(a[k, j], work.symbol, work.keep)
        for i in range(k + 1, n):
            if not is_zero(a[i, k]):
                _divide(work, a[i, k], a[k, k])
                for j in range(k + 1, n + 1):
                    if not is_zero(a[k, j]):
                        _subtract_product(work, a[i, j], a[i, k], a[k, j])
    if last == n:
        for i in range(n - 1, -1, -1):
            for j in range(i + 1, n):
                if not is_zero(a[i, j]):
                    _subtract_product(work, a[i, n], a[i, j], a[j, n])
            _divide(work, a[i, n], a[i, i])
    return True


@subkernel
def solve_transposed(work: Workspace, i: int, y: Floats) -> None:
    """The forms of y with A'y = e_i, from the factors that `eliminate` has left.

    Step k swapped two rows, P_k, and subtracted multiples of row k, M_k. So U = ... M_1 P_1 M_0 P_0 A, and
    y = P_0 M_0' P_1 M_1' ... z, where U'z = e_i. Later swaps have not moved the multipliers.
    """
    a, n = work.entries, len(work.entries)
    for j in range(n):
        assign(y[j], (1.0, 1.0) if j == i else (0.0, 0.0))
        for k in range(i, j):
            if not (is_zero(a[k, j]) or is_zero(y[k])):
                _subtract_product(work, y[j], a[k, j], y[k])
        if not is_zero(y[j]):
            _divide(work, y[j], a[j, j])
    for k in range(n - 1, -1, -1):
        for j in range(k + 1, n):
            if not (is_zero(a[j, k]) or is_zero(y[j])):
                _subtract_product(work, y[k], a[j, k], y[j])
        share(y[k], work.symbol, work.keep)
        _swap(y[k], y[work.pivots[k]])


@lean_kernel
def read_solution(entries: Floats, origin: Floats, scale: Floats, box: Floats) -> bool:
    """box = (origin + the last column) * scale. False if it is not bounded."""
    n, bounded = len(entries), True
    for i in range(n):
        x = add((origin[i], origin[i]), (entries[i, n, LO], entries[i, n, HI]))
        lo, hi = multiply(x, (scale[i], scale[i]))
        box[0, i], box[1, i] = lo + 0.0, hi + 0.0
        bounded &= -INF < lo <= hi < INF
    return bounded
