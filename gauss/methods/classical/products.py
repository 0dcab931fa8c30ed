"""Products of a matrix of floats with a matrix of intervals, through BLAS, with an a priori bound on rounding."""

import math

import numpy as np

from affine.kernels.compiler import lean_kernel
from gauss.exact.family import Box, Floats

TINY = 2.0**-400  # more than underflow can lose in one sum, and its square is still a normal number


def gamma(roundings: int) -> float:
    """Twice the relative error of so many roundings and four more. The half to spare covers the bound's own."""
    return (roundings + 4) * 2.0**-52


def up(values: Floats) -> Floats:
    """At or above the exact result of the one operation that gave the values."""
    return np.nextafter(values, np.inf)


def down(values: Floats) -> Floats:
    return np.nextafter(values, -np.inf)


def middle_and_radius(box: Box) -> tuple[Floats, Floats]:
    """Floats with box inside middle ± radius. The radius of a point is zero."""
    middle = np.where(box.lo == box.hi, box.lo, box.lo / 2 + box.hi / 2)
    radius = np.maximum(box.hi - middle, middle - box.lo)
    return middle, np.where(radius > 0, up(radius), radius)


def magnitude(box: Box) -> Floats:
    return np.maximum(-box.lo, box.hi)


@lean_kernel
def _weigh(lo: Floats, hi: Floats, g: float, middle: Floats, weight: Floats) -> None:
    """With each interval inside middle ± radius, the weight is radius + g |middle| + TINY."""
    for k in range(len(lo)):
        middle[k] = lo[k] if lo[k] == hi[k] else lo[k] / 2 + hi[k] / 2
        radius = np.maximum(hi[k] - middle[k], middle[k] - lo[k])
        weight[k] = (math.nextafter(radius, math.inf) if radius > 0.0 else radius) + g * abs(middle[k]) + TINY


@lean_kernel
def _widen(centre: Floats, spread: Floats, g: float, lo: Floats, hi: Floats) -> None:
    for k in range(len(lo)):
        radius = spread[k] * (1 + g) + TINY
        lo[k] = math.nextafter(centre[k] - radius, -math.inf)
        hi[k] = math.nextafter(centre[k] + radius, math.inf)


def product(C: Floats, X: Box) -> Box:
    """Holds C X for every X in the box. After an overflow it is not finite, and proves nothing."""
    g = gamma(C.shape[-1])
    middle, weight = np.empty(X.lo.shape), np.empty(X.lo.shape)
    _weigh(X.lo.ravel(), X.hi.ravel(), g, middle.ravel(), weight.ravel())
    # In any order of summation, |fl(C m) - C m| <= g |C| |m| + TINY.
    centre, spread = C @ middle, np.abs(C) @ weight
    lo, hi = np.empty(centre.shape), np.empty(centre.shape)
    _widen(centre.ravel(), spread.ravel(), g, lo.ravel(), hi.ravel())
    return Box(lo, hi)


def approx_inverse(A: Floats) -> Floats | None:
    try:
        return np.asarray(np.linalg.inv(A), dtype=np.float64)
    except np.linalg.LinAlgError:
        return None


def finite(box: Box) -> Box | None:
    ends = np.count_nonzero(np.isfinite(box.lo)) + np.count_nonzero(np.isfinite(box.hi))  # quicker than `all`
    return box if ends == 2 * box.lo.size else None
