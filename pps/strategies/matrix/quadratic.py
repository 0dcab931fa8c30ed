"""A lower bound on a quadratic function over the cube |x_k| <= 1."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from gauss.exact.family import Floats
from gauss.rounded.balls import Ball, above

_RIDGE = 1e-10  # the share of the function's size that makes its convex part strictly convex


class Minorant(NamedTuple):
    """The function is at least `least` + sum_k (|slopes_k| + slopes_k x_k). It is low at `point`."""

    least: float
    slopes: Floats
    point: Floats


def minorant(form: Ball) -> Minorant:
    """Of (1, x)' F (1, x), for every F in a symmetric ball.

    A variable whose derivative has a sign goes to an end, which lowers the function by at least the least magnitude of
    that derivative, times the distance. That is repeated with the others.
    """
    point = np.zeros(len(form.mid))
    point[0] = 1.0
    slopes = np.zeros(len(point))
    if not np.isfinite(form.size).all():
        return Minorant(-np.inf, slopes[1:], point[1:])
    while True:
        free = np.flatnonzero(point == 0)
        at_point = form @ point
        halves = at_point[free].widened(above(form.size[free][:, free].sum(axis=1), len(free)))
        signed = 2 * (np.maximum(halves.lo, 0.0) + np.minimum(halves.hi, 0.0))
        if not signed.any():
            break
        slopes[free], point[free] = signed, -np.sign(signed)
    least = at_point @ point
    if len(free):
        rest, slopes[free], point[free] = _by_convex_part(at_point[free] * 2.0, form[free][:, free])
        least = least + rest
    return Minorant(float(least.lo), slopes[1:], point[1:])


def _by_convex_part(g: Ball, H: Ball) -> tuple[Ball, Floats, Floats]:
    """The parts of a minorant of g'x + x'Hx.

    With H = L L' + N, and for any z: |L'x|^2 >= 2 z'L'x - z'z. The best z is L'x at the minimum of g'x + |L'x|^2.
    """
    n = len(g.mid)
    unit = np.abs(g.mid).max() + np.abs(H.mid).max() + 1e-100
    values, vectors = np.linalg.eigh(H.mid / unit)
    roots = np.sqrt(np.maximum(values, 0.0) + _RIDGE)
    target = -(g.mid / unit) @ vectors / (2 * roots)
    x = lsq_linear((vectors * roots).T, target, (-1, 1), method="bvls", max_iter=2 * n + 10).x
    L = vectors * roots * np.sqrt(unit)
    z = x @ L
    N = H - Ball(L) @ L.T
    losses = np.where(np.eye(n, dtype=bool), np.maximum(-N.lo, 0.0), N.size)  # x'Nx is at least minus their sum
    slopes = g + Ball(L) @ (2 * z)
    return -(Ball(z) @ z + above(losses.sum() + slopes.size.sum(), n * n + n)), slopes.mid, np.clip(x, -1, 1)
