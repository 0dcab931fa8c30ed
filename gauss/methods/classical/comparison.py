"""Bounds on the inverse of an M-matrix, on which the proof of every textbook enclosure rests."""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Box, Floats
from gauss.methods.classical.products import approx_inverse, down, magnitude, product, up


class InverseBounds(NamedTuple):
    solution: Floats  # at or above M^-1 c
    diagonal: Box  # holds the diagonal of M^-1


def comparison_matrix(A: Box) -> Floats:
    """The least magnitude on the diagonal, and minus the greatest elsewhere. No rounding is involved."""
    M = -magnitude(A)
    np.fill_diagonal(M, np.maximum(np.maximum(A.lo.diagonal(), -A.hi.diagonal()), 0.0))
    return M


def inverse_bounds(M: Floats, c: Floats) -> InverseBounds | None:
    """For M with nothing positive off its diagonal. Success proves M^-1 >= 0. None proves nothing."""
    n, B = len(M), approx_inverse(M)
    if B is None:
        return None
    v = np.abs(B).sum(axis=1)
    guesses = np.column_stack([B, B @ c, v])
    images = product(M, Box(guesses, guesses))
    # M v >= w > 0 with v >= 0 makes M an M-matrix, and then M^-1 w <= v.
    w = images.lo[:, -1:]
    if not (w > 0).all():
        return None
    targets = np.column_stack([np.eye(n), c])
    residuals = up(np.maximum(images.hi[:, :-1] - targets, targets - images.lo[:, :-1]))
    # A residual of at most t w means an error of at most t v.
    t = up((residuals / w).max(axis=0))
    solution, error = up(guesses[:, n] + up(t[n] * v)), up(t[:n] * v)
    diagonal = Box(down(B.diagonal() - error), up(B.diagonal() + error))
    return InverseBounds(solution, diagonal) if np.isfinite([solution, *diagonal]).all() else None
