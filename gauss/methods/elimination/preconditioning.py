"""From A x = b to C A (x - x0) = C (b - A x0), in the arithmetic of the elimination, so that ties carry over."""

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.forms import Form, assign, condense
from gauss.exact.family import Floats
from gauss.methods.elimination.workspace import Workspace, add_multiple, is_zero, share


@subkernel
def _dot(work: Workspace, z: Form, weights: Floats, forms: Floats) -> None:
    """z = the sum of weights[r] * forms[r]. Symbols are merged only at the end, when they have cancelled."""
    total, other = work.spare[0], work.spare[1]
    assign(total, (0.0, 0.0))
    for r in range(len(weights)):
        if weights[r] != 0.0 and not is_zero(forms[r]):
            add_multiple(other, total, (weights[r], weights[r]), forms[r], work.mixed)
            total, other = other, total
    condense(z, total, work.keep)


@lean_kernel
def precondition(work: Workspace, c: Floats, shift: Floats, column: Floats, first: int, last: int) -> None:
    """Multiplies these columns of A by C, and with the last of them b. `shift` is (-x0, 1); `column` is spare room."""
    a, n = work.entries, len(work.entries)
    if first == 0:
        for i in range(n):
            for j in range(n):
                share(a[i, j], work.symbol, work.keep)
            _dot(work, a[i, n], shift, a[i])
            share(a[i, n], work.symbol, work.keep)
    for j in range(first, last + (last == n)):
        for i in range(n):
            condense(column[i], a[i, j], work.keep + 1)
        for i in range(n):
            _dot(work, a[i, j], c[i], column)
