"""What the two iterations share: the sum along a row, and the loop."""

from collections.abc import Callable

import numpy as np

from affine.kernels.compiler import subkernel
from affine.kernels.intervals import Pair, multiply, subtract
from gauss.exact.family import Box, Floats

_MOST_SWEEPS = 1000
_LEAST_GAIN = 1e-12  # share of a side's width

# Narrows x, two rows of ends, by the system between two matrices. False if it holds no solution.
Sweep = Callable[[Floats, Floats, Floats], bool]


@subkernel
def rest_of_row(lo: Floats, hi: Floats, x: Floats, i: int) -> Pair:
    """b_i minus the sum of a_ij x_j over j other than i."""
    n = x.shape[1]
    total = (lo[i, n], hi[i, n])
    for j in range(n):
        if j != i:
            total = subtract(total, multiply((lo[i, j], hi[i, j]), (x[0, j], x[1, j])))
    return total


def iterate(sweep: Sweep, system: Box, start: Box) -> Box | None:
    """A box that holds those solutions which lie in `start`. None proves that there are none."""
    x = np.array(start)
    for _ in range(_MOST_SWEEPS):
        before = x.copy()
        if not sweep(system.lo, system.hi, x):
            return None
        width = x[1] - x[0]
        if not (np.abs(x - before) > np.where(width < np.inf, _LEAST_GAIN * width, 0.0)).any():
            break
    return Box(*x)
