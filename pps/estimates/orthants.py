"""The points that satisfy all equations of a system with no ties, as polygons in the plane of two unknowns.

In each orthant they are a polyhedron (Oettli and Prager), whose shadow linear programs trace.
"""

import itertools
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import linprog

from affine.interval import Interval
from gauss.exact.family import Box, Family, Floats, whole_box
from gauss.methods.classical.entries import Entries

_MOST_ORTHANTS = 64
_FLAT = 1e-3  # of the view: a corner that stands out less is left out


def approx_polygons(family: Family, outer: Sequence[Interval], axes: tuple[int, int], view: Box) -> list[Floats]:
    """The corners of one convex polygon, cut to the view, for each of the first orthants that `outer` meets."""
    entries = Entries(family)
    ends = entries.scaled(whole_box(family))
    if ends is None:
        return []
    to_view = (np.eye(len(outer)) * 2.0**entries.shifts)[list(axes)] / (view.hi - view.lo)[:, None]
    origin = view.lo / (view.hi - view.lo)
    choices = [[1] if side.lo >= 0 else [-1] if side.hi <= 0 else [1, -1] for side in outer]
    polygons = []
    for signs in map(np.array, itertools.islice(itertools.product(*choices), _MOST_ORTHANTS)):
        least, most = (np.where(signs > 0, a[:, :-1], b[:, :-1]) for a, b in (ends, ends[::-1]))
        rows = np.vstack([least, -most, -np.diag(signs), to_view, -to_view])
        limits = np.concatenate([ends.hi[:, -1], -ends.lo[:, -1], np.zeros(len(signs)), origin + 1, -origin])

        def furthest(direction: Floats, rows: Floats = rows, limits: Floats = limits) -> Floats | None:
            x = linprog(-direction @ to_view, rows, limits, bounds=(None, None)).x
            return None if x is None else to_view @ x

        if corners := _trace(furthest):
            polygons.append(np.array(corners) * (view.hi - view.lo))
    return polygons


def _trace(furthest: Callable[[Floats], Floats | None]) -> list[Floats]:
    """Push each edge outward, until none moves."""
    found = (furthest(np.array(direction)) for direction in ([1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]))
    corners, i = [corner for corner in found if corner is not None], 0
    while i < len(corners):
        dx, dy = corners[(i + 1) % len(corners)] - corners[i]
        normal = np.array([dy, -dx]) / max(np.hypot(dx, dy), _FLAT)
        corner = furthest(normal)
        if corner is not None and normal @ (corner - corners[i]) > _FLAT:
            corners.insert(i + 1, corner)
        else:
            i += 1
    return corners
