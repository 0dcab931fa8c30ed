"""A part of the box, with the rows linearised on it. Rows that no longer vary are kept only as a sum."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from gauss.exact.family import Floats, Indices
from pps.strategies.rows.blocks import joined, slices
from pps.strategies.rows.rounding import gamma, norm, spectral_norm, up
from pps.strategies.rows.rows import Rows

T = TypeVar("T")

_PACKED_FROM = 200_000  # rows, from which the witnesses' memory counts for more than the time to pack them


class _Cached(Generic[T]):
    """As `functools.cached_property`, whose one lock for all instances makes threads take turns before Python 3.12."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute

    def __get__(self, instance: Any, owner: type) -> T:
        value = vars(instance)[self._compute.__name__] = self._compute(instance)
        return value


class Fixed(NamedTuple):
    """The rows that no longer vary: their sum of z z', and a chain that holds their offsets."""

    gram: Floats
    places: Indices
    offsets: Floats  # as bytes, if each is at an end: its sign
    earlier: "Fixed | None"


def combine(directions: Floats, weights: Floats) -> Floats:
    """For each row, the sum over its slots of a vector times a weight. The vectors may be common to all rows."""
    if directions.shape[2] == 1:
        return directions[:, :, 0].T @ weights
    return np.einsum("lci,li->ci", directions, weights)


def approx_inverse(gram: Floats) -> Floats:
    """Of N, from the sum of z z'."""
    return np.asarray(np.linalg.inv(gram[:-1, :-1]), dtype=np.float64)


def _expand(rows: Rows, index: Indices, offsets: Floats) -> tuple[Floats, Floats]:
    """The rows at these offsets, and their Taylor coefficients there."""
    z, taylor = rows.centre.take(index, axis=1), rows.taylor
    if taylor.shape[3] > 1 or len(taylor) > 1:
        taylor = taylor.take(index, axis=3)
    slope = taylor[0]
    for first in range(len(taylor) - 1 + (len(taylor) > 1)):  # Horner's scheme, repeated
        for d in range(len(taylor) - 2, max(first - 2, -1), -1):
            taylor[d] += offsets[:, None] * taylor[d + 1]
        if first == 0:
            slope = taylor[0].copy()
    return z + combine(slope, offsets), taylor


def _gram(rows: Rows, index: Indices, offsets: Floats) -> Floats:
    """The sum of z z' over these rows, at these offsets."""
    blocks = (_expand(rows, index[block], offsets[:, block])[0] for block in slices(len(index)))
    return sum((z @ z.T for z in blocks), np.zeros_like(rows.noise))


def _packed(rows: Rows, index: Indices, offsets: Floats) -> Floats:
    """In an eighth of the memory, if that loses nothing. Every witness keeps a chain of them."""
    if rows.reach.shape[1] < _PACKED_FROM:
        return offsets
    if all((np.abs(offsets[:, block]) == rows.reach.take(index[block], axis=1)).all() for block in slices(len(index))):
        return joined(lambda block: [np.sign(offsets[:, block]).astype(np.int8)], len(index))[0]
    return offsets


class Patch:
    """Row index[i] has lo[:, i] <= u <= hi[:, i].

    It is z[:, i] at the middle, and its derivative by the u of slot l stays within slope_radius[l] of slope[l].
    """

    def __init__(self, rows: Rows, index: Indices, lo: Floats, hi: Floats, fixed: Fixed) -> None:
        moving = (lo < hi).any(axis=0)
        if not moving.all():
            done, rest = np.flatnonzero(~moving), np.flatnonzero(moving)
            places, offsets = index[done], lo.take(done, axis=1)
            fixed = Fixed(fixed.gram + _gram(rows, places, offsets), places, _packed(rows, places, offsets), fixed)
            index, lo, hi = index[rest], lo.take(rest, axis=1), hi.take(rest, axis=1)
        self.rows, self.index, self.lo, self.hi, self.fixed = rows, index, lo, hi, fixed
        self.middle = 0.5 * (lo + hi)
        self.radius = 0.5 * (hi - lo)  # the rounding of these two is within the fuzz
        if rows.taylor.shape[0] == rows.taylor.shape[3] == 1:  # the same directions for all rows, everywhere
            (self.z,) = joined(lambda block: _expand(rows, index[block], self.middle[:, block])[:1], len(index))
            taylor = rows.taylor
        else:
            self.z, taylor = _expand(rows, index, self.middle)
        self.slope, self.slope_radius = taylor[0], rows.slope_error
        self.curve = taylor[1:, 0] if rows.is_polynomial else np.empty((0, 0, 0))
        if len(taylor) > 1:
            bend = np.zeros_like(self.slope)
            for d in range(len(taylor), 1, -1):
                bend = (bend + d * np.abs(taylor[d - 1])) * self.radius[:, None]
            self.slope_radius = up(self.slope_radius + bend, 2 * len(taylor))

    def __getstate__(self) -> dict[str, Any]:
        """For a worker: without what it can work out again, or has no use for."""
        state = {name: value for name, value in vars(self).copy().items() if name not in vars(Patch)}
        return {**state, "rows": self.rows.bare}

    @staticmethod
    def whole(rows: Rows) -> "Patch":
        index = np.arange(rows.reach.shape[1])
        nothing = Fixed(np.zeros_like(rows.noise), index[:0], rows.reach[:, :0], None)
        patch = Patch(rows, index, -rows.reach, rows.reach, nothing)
        if len(patch.index) == len(index):  # the same numbers, without the memory
            patch.z, patch.radius, patch.middle = rows.centre, rows.reach, np.zeros(rows.reach.shape)
        return patch

    def _block(self, part: slice) -> "Patch":
        """Some of the rows that vary, for what is worked out row by row. It has no sums of its own."""
        block = Patch.__new__(Patch)
        block.rows = self.rows
        for name in ("index", "lo", "hi", "middle", "radius", "z", "slope", "slope_radius"):
            values = getattr(self, name)
            setattr(block, name, values if values.shape[-1] == 1 else values[..., part])
        return block

    def blocks(self) -> Iterator["Patch"]:
        """Each keeps what it has worked out, but for the arrays that are as large as the rows."""
        if not self._blocks:
            yield self
        for block in self._blocks:
            yield block
            vars(block).pop("magnitude", None)
            vars(block).pop("deviation", None)

    @_Cached
    def _blocks(self) -> list["Patch"]:
        parts = slices(len(self.index))
        return list(map(self._block, parts)) if len(parts) > 1 else []

    def within(self, lo: Floats, hi: Floats) -> "Patch":
        return Patch(self.rows, self.index, lo, hi, self.fixed)

    def halves(self, slot: int, i: int) -> tuple["Patch", "Patch"]:
        lo, hi = self.lo.copy(), self.hi.copy()
        lo[slot, i] = hi[slot, i] = self.middle[slot, i]
        return self.within(self.lo, hi), self.within(lo, self.hi)

    def point(self, shares: Floats) -> Floats:
        """The offsets middle + shares * radius, with the ends exact."""

        def offsets(block: slice) -> list[Floats]:
            weight, lo, hi = 0.5 + 0.5 * shares[:, block], self.lo[:, block], self.hi[:, block]
            return [np.minimum(np.maximum(weight * hi + (1 - weight) * lo, lo), hi)]

        return joined(offsets, len(self.index))[0]

    def gram_at(self, offsets: Floats) -> Floats:
        """The sum of z z' over all rows, at a point of the patch."""
        return self.fixed.gram + _gram(self.rows, self.index, offsets)

    @_Cached
    def gram(self) -> Floats:
        return self.fixed.gram + self.z @ self.z.T

    @_Cached
    def inverse(self) -> Floats:
        """About that of N at the middle."""
        return approx_inverse(self.gram)

    @_Cached
    def magnitude(self) -> Floats:
        return np.abs(self.z)

    @_Cached
    def deviation(self) -> Floats:
        """How far each coordinate of each row gets from z."""
        return combine(np.abs(self.slope) + self.slope_radius, self.radius)

    @_Cached
    def diagonal(self) -> Floats:
        """The most that each diagonal entry of N reaches, but for the rounding of this sum."""
        size = self.magnitude + self.deviation
        return (self.fixed.gram.diagonal() + np.einsum("ci,ci->c", size, size) + self.rows.noise.diagonal())[:-1]

    @_Cached
    def lengths(self) -> Floats:
        """Of each a. This and the next three are upper bounds, and leave out the last coordinate."""
        return norm(self.z[:-1].T)

    @_Cached
    def slope_lengths(self) -> Floats:
        return norm(self.slope[:, :-1].swapaxes(1, 2))

    @_Cached
    def deviation_lengths(self) -> Floats:
        """Of any sum of a row's slopes, each times at most its radius."""
        if self.slope.shape[2] != 1:
            return up((self.slope_lengths * self.radius).sum(axis=0), len(self.radius))
        slope, lengths = self.slope[:, :-1, 0], self.slope_lengths
        products = np.abs(slope @ slope.T) + gamma(len(self.z)) * (lengths @ lengths.T)
        return up(np.sqrt((products @ self.radius * self.radius).sum(axis=0)), 2 * len(self.radius))

    @_Cached
    def matrix_norm(self) -> float:
        """Of the rows that vary, as a matrix."""
        gram = self.z[:-1] @ self.z[:-1].T
        return float(up(np.sqrt(spectral_norm(gram) + gamma(self.z.size) * gram.trace())))

    @_Cached
    def noise(self) -> Floats:
        """That of the rows, and what is lost where a curved row is taken to be linear in its u."""
        if len(self.rows.taylor) == 1 or self.rows.is_polynomial:
            return self.rows.noise
        cross = combine(self.slope_radius, self.radius / 2) @ (self.magnitude + self.deviation).T
        return up(self.rows.noise + cross + cross.T, self.z.size)

    @property
    def nbytes(self) -> int:
        return (
            4 * self.lo.nbytes
            + 2 * self.z.nbytes
            + (2 + 2 * len(self.curve)) * self.slope.nbytes
            + self.fixed.offsets.nbytes
            + 4000
        )


def all_offsets(rows: Rows, last: Fixed) -> Floats:
    """The offsets of all rows, from a chain that holds each of them."""
    offsets = np.empty_like(rows.reach)
    link: Fixed | None = last
    while link is not None:
        offsets[:, link.places] = link.offsets * (rows.reach[:, link.places] if link.offsets.dtype == np.int8 else 1.0)
        link = link.earlier
    return offsets
