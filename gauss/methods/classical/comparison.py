"""Bounds on the inverse of an M-matrix, on which the proof of every textbook enclosure rests."""

import math
from typing import NamedTuple

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel
from gauss.exact.family import Box, Floats
from gauss.methods.classical.products import approx_inverse, magnitude, product


class InverseBounds(NamedTuple):
    solution: Floats  # at or above M^-1 c
    diagonal: Box  # holds the diagonal of M^-1


def comparison_matrix(A: Box) -> Floats:
    """The least magnitude on the diagonal, and minus the greatest elsewhere. No rounding is involved."""
    M = -magnitude(A)
    M.flat[:: len(M) + 1] = np.maximum(np.maximum(A.lo.diagonal(), -A.hi.diagonal()), 0.0)
    return M


@subkernel
def _up(x: float) -> float:
    return math.nextafter(x, math.inf)


@lean_kernel
def _bound_errors(guesses: Floats, images: Box, c: Floats, bounds: Floats) -> bool:
    """The columns of `guesses` are near those of M^-1, then near M^-1 c, and last v >= 0. `images` holds M times them.

    On success the rows of `bounds` are finite: at or above M^-1 c, then below and above the diagonal of M^-1.
    """
    n, (lo, hi) = len(c), images
    for j in range(n + 1):
        t = 0.0
        for i in range(n):
            # M v >= w > 0 with v >= 0 makes M an M-matrix, and then M^-1 w <= v.
            w = lo[i, n + 1]
            target = c[i] if j == n else 1.0 if i == j else 0.0
            share = _up(np.maximum(hi[i, j] - target, target - lo[i, j])) / w
            if not (w > 0.0 and share < math.inf):
                return False
            t = max(t, _up(share))
        # A residual of at most t w means an error of at most t v.
        if j < n:
            error = _up(t * guesses[j, n + 1])
            bounds[1, j], bounds[2, j] = -_up(error - guesses[j, j]), _up(guesses[j, j] + error)
        else:
            for i in range(n):
                bounds[0, i] = _up(guesses[i, n] + _up(t * guesses[i, n + 1]))
    finite = True
    for i in range(n):
        finite &= math.isfinite(bounds[0, i]) and math.isfinite(bounds[1, i]) and math.isfinite(bounds[2, i])
    return finite


def inverse_bounds(M: Floats, c: Floats) -> InverseBounds | None:
    """For M with nothing positive off its diagonal. Success proves M^-1 >= 0. None proves nothing."""
    n, B = len(M), approx_inverse(M)
    if B is None:
        return None
    guesses, bounds = np.empty((n, n + 2)), np.empty((3, n))
    guesses[:, :n], guesses[:, n], guesses[:, n + 1] = B, B @ c, np.abs(B).sum(axis=1)
    if not _bound_errors(guesses, product(M, Box(guesses, guesses)), np.array(c), bounds):
        return None
    return InverseBounds(bounds[0], Box(bounds[1], bounds[2]))
