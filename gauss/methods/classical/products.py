"""Products of a matrix of floats with a matrix of intervals, through BLAS, with an a priori bound on rounding."""

import numpy as np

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


def product(C: Floats, X: Box) -> Box:
    """Holds C X for every X in the box. After an overflow it is not finite, and proves nothing."""
    middle, radius = middle_and_radius(X)
    g = gamma(C.shape[-1])
    # In any order of summation, |fl(C m) - C m| <= g |C| |m| + TINY.
    centre, spread = C @ middle, np.abs(C) @ (radius + g * np.abs(middle) + TINY) * (1 + g) + TINY
    return Box(down(centre - spread), up(centre + spread))


def approx_inverse(A: Floats) -> Floats | None:
    try:
        return np.asarray(np.linalg.inv(A), dtype=np.float64)
    except np.linalg.LinAlgError:
        return None


def finite(box: Box) -> Box | None:
    return box if np.isfinite(box.lo).all() and np.isfinite(box.hi).all() else None
