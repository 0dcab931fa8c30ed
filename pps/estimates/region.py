"""The solution set of two unknowns as pixels, grown from inside.

The set is the image of the parameter box. It is painted with the images of triangles in the box, each halved until
its edges' images are straight. A triangle joins a point whose image lies on the border so far to two corners of the
box that the derivatives there show to lie further out.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from gauss.exact.family import Box, Floats
from gauss.exact.objectives import Objective
from pps.estimates.members import Members

_PIXELS, _CELL = 900, 18  # each way, in the view and in one of the cells from which starts are taken
_WORK = 2e8  # numbers that the members may take in all, which is a few seconds
_ROUNDS, _SEEDS, _DIRECTIONS, _DEPTH = 12, 40, 24, 9
# A triangle's corners and the middles of its edges, in order round it, and its quarters among these.
_RIM = np.array([[2, 0, 0], [1, 1, 0], [0, 2, 0], [0, 1, 1], [0, 0, 2], [1, 0, 1]]) / 2
_QUARTERS = np.array([[0, 1, 5], [1, 2, 3], [3, 4, 5], [1, 3, 5]])


def approx_region(members: Members, axes: Sequence[Objective], view: Box, seeds: Sequence[Floats]) -> Floats:
    """A square array over the view, rows along the second axis: 1 where solutions were found, else 0.

    `seeds` are positions to start from besides the middle, such as the witnesses of the hull.
    """
    painter = _Painter(members, axes, view)
    starts, whole_turn = np.array([np.zeros(members.count), *seeds]), True
    areas = [0] * 3
    for _ in range(_ROUNDS):
        starts, whole_turn = painter.grow(starts, whole_turn), False
        areas.append(int(np.count_nonzero(painter.depth)))
        if not len(starts) or painter.allowance <= 0 or areas[-1] <= 1.002 * areas[-4]:
            break
    return np.asarray(painter.image, dtype=float)


class _Painter:
    def __init__(self, members: Members, axes: Sequence[Objective], view: Box) -> None:
        self.members, self.axes, self.origin, self.scale = members, list(axes), view.lo, _PIXELS / (view.hi - view.lo)
        self.image, self.random = Image.new("L", (_PIXELS, _PIXELS)), np.random.default_rng(0)
        self.depth = np.zeros((_PIXELS, _PIXELS))  # the distance from each painted pixel to the border
        self.allowance = min(max(_WORK / members.size, 4000), 600_000)  # members that may still be solved
        self.seeds = int(np.clip(self.allowance / 2000, 2, _SEEDS))
        self.border: dict[float, tuple[Floats, Floats, Floats]] = {}  # by cell: a pixel, its weights, and their fan
        self.tries: Counter[float] = Counter()

    def grow(self, starts: Floats, whole_turn: bool) -> Floats:
        """Paint the triangles about each start, and return positions on the new border, spread along it."""
        fans = [(fan, *self._paint(fan)) for fan in self._fans(starts, whole_turn)]
        self.depth = ndimage.distance_transform_cdt(np.pad(np.asarray(self.image), 1))[1:-1, 1:-1]
        old = self.border
        self.border = {cell: old[cell] for cell in old if self._on_border(old[cell][0])}
        for fan, weights, pixels in fans:
            near = np.flatnonzero(self._on_border(pixels))
            cells, first = np.unique(pixels[near] // _CELL @ [1, _PIXELS], return_index=True)
            self.border |= {cell: (pixels[i], weights[i], fan) for cell, i in zip(cells, near[first], strict=True)}
        chosen = sorted(self.random.permutation(list(self.border)), key=self.tries.__getitem__)[: self.seeds]
        self.tries.update(chosen)
        return np.array([np.matmul(*self.border[cell][1:]) for cell in chosen])

    def _on_border(self, pixels: Floats) -> Any:
        depth = self._depth_at(pixels)
        return (depth > 0) & (depth <= 2)

    def _fans(self, starts: Floats, whole_turn: bool) -> list[Floats]:
        """For each start, itself and then the corners that are furthest out in a run of directions, to first order."""
        slopes = np.stack([self.members.slopes_of(starts, axis) for axis in self.axes], axis=1) * self.scale[:, None]
        fans = []
        for start, J, pixel in zip(starts, slopes, self._pixels(starts), strict=True):
            turn = np.linspace(-1, 1, _DIRECTIONS + 1) if whole_turn else np.linspace(-0.5, 0.5, 9) ** 3 * 4
            angles = self._outward(pixel) + math.pi * turn + self.random.normal(0, 0.1)
            pull = np.column_stack([np.cos(angles), np.sin(angles)]) @ J
            corners = np.where(pull, np.sign(pull), self.random.choice([-1.0, 1.0], len(start)))
            distinct = np.append(True, (corners[1:] != corners[:-1]).any(axis=1))
            fans.append(np.vstack([start, corners[distinct], corners[-1]]))
        return fans

    def _outward(self, pixel: Floats) -> float:
        """The angle that points away from the painted pixels nearby."""
        column, row = np.clip(np.nan_to_num(pixel), 0, _PIXELS - 1).astype(int)
        top, left = max(row - 6, 0), max(column - 6, 0)
        rows, columns = np.nonzero(self.depth[top : row + 7, left : column + 7])
        return math.atan2((row - top - rows).sum(), (column - left - columns).sum())

    def _paint(self, fan: Floats) -> tuple[Floats, Floats]:
        """Paint a fan. Returns the points that were painted, as weights of the fan's positions and as pixels."""
        count, draw = len(fan), ImageDraw.Draw(self.image)
        triangles = np.eye(count)[[[0, i, i + 1] for i in range(1, count - 1)]]
        weights, pixels = [], []
        for _ in range(_DEPTH):
            rims = _RIM @ triangles
            flat = rims.reshape(-1, count)
            parts = np.array_split(flat, math.ceil(len(flat) / self.members.batch))
            images = np.concatenate([self._pixels(part @ fan) for part in parts]).reshape(-1, 6, 2)
            self.allowance -= len(flat)
            with np.errstate(all="ignore"):
                size = np.ptp(images, axis=1).max(axis=1)
                straight = (_bend(images) < 0.75) & (size < 100 * _PIXELS)
            unseen = ((images.max(axis=1) < 0) | (images.min(axis=1) > _PIXELS)).any(axis=1)
            wanted = ~unseen & ~(self._depth_at(images).min(axis=1) > size / 3)
            for outline in images[wanted & straight].reshape(-1, 12).tolist():
                draw.polygon(outline, fill=1, outline=1)
            weights.append(rims[straight].reshape(-1, count))
            pixels.append(images[straight].reshape(-1, 2))
            # Where the allowance is short, it goes to the triangles that come nearest to the view.
            bent = np.flatnonzero(wanted & ~straight)
            distance = np.abs(images[bent] - _PIXELS / 2).max(axis=2).min(axis=1)
            bent = bent[np.argsort(distance)[: 4 + int(self.allowance / 5000) ** 2]]
            triangles = rims[bent][:, _QUARTERS].reshape(-1, 3, count)
            if not len(triangles) or self.allowance <= 0:
                break
        return np.concatenate(weights), np.concatenate(pixels)

    def _pixels(self, positions: Floats) -> Floats:
        return (self.members.values(positions, self.axes) - self.origin) * self.scale

    def _depth_at(self, pixels: Floats) -> Floats:
        seen: Any = ((pixels >= 0) & (pixels < _PIXELS)).all(axis=-1)
        places = np.where(seen[..., None], pixels, 0).astype(int)
        return self.depth[places[..., 1], places[..., 0]] * seen


def _bend(rims: Floats) -> Floats:
    """For each triangle, the greatest distance from the image of an edge's middle to the inner part of its chord."""
    start = rims[:, ::2]
    chord, middle = np.roll(start, -1, axis=1) - start, rims[:, 1::2] - start
    along = np.clip((chord * middle).sum(axis=2) / ((chord**2).sum(axis=2) + 1e-9), 0.1, 0.9)
    return np.linalg.norm(middle - along[..., None] * chord, axis=2).max(axis=1)
