"""A lower bound on the eigenvalues of N all over the box, which proves full rank."""

from collections.abc import Callable

import numpy as np

from gauss.exact.family import Floats
from pps.strategies.rows.narrowing import images
from pps.strategies.rows.patch import Patch
from pps.strategies.rows.rounding import gamma, least_eigenvalue, perron_root, up

_LEAST = 1e-10  # below which nothing useful would follow
_BATCH = 400_000  # cells times rows
_SHARE = 0.4  # of the least value seen, which is to be proved


def by_norms(patch: Patch) -> float:
    """The least singular value falls by no more than the norm of the deviations. Zero proves nothing."""
    n = len(patch.z) - 1
    deviations = (block.deviation[:-1] + patch.rows.fuzz[:-1, None] for block in patch.blocks())
    squares = up(sum(deviation @ deviation.T for deviation in deviations), patch.z.size)
    middle = least_eigenvalue(patch.gram[:n, :n], patch.rows.noise[:n, :n])
    if not middle > 0:
        return 0.0
    # Fixed rows do not deviate, and `middle` has their error.
    value = np.sqrt(middle) * (1 - gamma(0)) - up(np.sqrt(perron_root(squares, squares)[1]))
    return float(value * value * (1 - gamma(0))) if value > np.sqrt(_LEAST) else 0.0


def _least_squares(patch: Patch, centres: Floats, radii: Floats) -> Floats:
    """For each box of v, at or below |A v|^2 / |v|^2."""
    seen = images(patch, centres, radii)
    clear = np.maximum(np.abs(seen.value) - up(seen.radius, 2 * len(patch.z)), 0.0)
    total = (clear * clear).sum(axis=1) * (1 - gamma(patch.z.size))
    size, fixed = np.abs(centres) + radii, patch.fixed.gram
    # The fixed rows' sum is convex in v, and so above its tangent.
    doubt = 2 * (np.abs(centres @ fixed) * radii).sum(axis=1) + 4 * (size @ patch.rows.noise * size).sum(axis=1)
    total += np.maximum((centres @ fixed * centres).sum(axis=1) - up(doubt, fixed.size), 0.0)
    return total / up((size * size).sum(axis=1), len(fixed))


def by_directions(patch: Patch, goes_on: Callable[[], bool]) -> tuple[float, Floats | None, int]:
    """Split the faces v_j = 1 of the unit cube until each part keeps |A v| from zero.

    Returns the bound, or else zero and a direction in which A may be singular; and the number of parts.
    """
    n, nodes, seen, proved = len(patch.z) - 1, 0, np.inf, np.inf
    centres, radii = np.eye(n, n + 1), 1.0 - np.eye(n, n + 1)
    radii[:, n] = 0.0
    waiting, batch = [(centres, radii)], max(1, _BATCH // (patch.z.size + patch.slope.size))
    while waiting:
        if not goes_on():
            return 0.0, None, nodes
        centres, radii = waiting.pop()
        if len(centres) > batch:
            waiting.append((centres[batch:], radii[batch:]))
            centres, radii = centres[:batch], radii[:batch]
        middles, bounds = (_least_squares(patch, centres, sizes) for sizes in (0 * radii, radii))
        nodes, seen = nodes + len(centres), min(seen, middles.min())
        if not seen > _LEAST:
            return 0.0, centres[middles.argmin(), :n], nodes
        done = bounds >= _SHARE * seen
        proved, centres, radii = min(proved, bounds[done].min(initial=np.inf)), centres[~done], radii[~done]
        if len(centres):
            step = np.eye(n + 1)[radii.argmax(axis=1)] * radii / 2  # exact: all are short binary fractions
            if step.max(axis=1).min() < 2.0**-45:
                return 0.0, centres[0, :n], nodes
            waiting.append((np.concatenate([centres - step, centres + step]), np.tile(radii - step, (2, 1))))
    return float(proved), None, nodes
