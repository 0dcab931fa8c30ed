"""The papers' random systems, each as the lower and upper ends of A, then those of b."""

import numpy as np

from gauss.exact.family import Floats

Bounds = tuple[Floats, Floats, Floats, Floats]


def akhmerov_bounds(random: np.random.Generator, n: int, r: float) -> Bounds:
    """His Example 7.3: symmetric, with each end up to r from a point of [-1e4, 1e4]."""
    centre = random.uniform(-1e4, 1e4, (n, n + 1))
    lo, hi = centre - random.uniform(0, r, centre.shape), centre + random.uniform(0, r, centre.shape)
    A_lo, A_hi = (np.triu(end[:, :n]) + np.triu(end[:, :n], 1).T for end in (lo, hi))
    return A_lo, A_hi, lo[:, n], hi[:, n]


def hladik_bounds(n: int, R: float = 0.1, seed: int = 0) -> Bounds:
    """His Example 3: symmetric and nearly diagonally dominant. Radii come from [0, R], where he prints [-R, R]."""
    random = np.random.default_rng([seed, n])
    middle, radius = random.uniform(-10, 10, (n, n)), random.uniform(0, R, (n, n))
    middle, radius = middle + middle.T + 20 * n * np.eye(n), radius + radius.T
    b, b_radius = random.uniform(-10 * n, 10 * n, n), random.uniform(0, R, n)
    return middle - radius, middle + radius, b - b_radius, b + b_radius
