"""Arrays of exact numbers, each known to within a radius of a float, in NumPy's arithmetic.

The bounds on rounding errors are a priori, and hold for any order of summation. They are meant for data near magnitude
one. An overflow gives an infinite or NaN radius, which `lo` and `hi` turn into the whole line.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from gauss.exact.family import Floats
from gauss.rounded.layout import TINY

UNIT = 2.0**-53


def above(values: Any, roundings: int = 0) -> Any:
    """At or above the exact value of sums and products of nonnegative numbers, with so many roundings, and 8 more."""
    return values * (1 + (roundings + 12) * 2 * UNIT) + TINY


class Ball:
    """Each exact number lies within `rad` of `mid`. The result of an operation holds that on the exact numbers."""

    __slots__ = ("mid", "rad")
    __array_ufunc__ = None  # so that an array on the left leaves the operation to this class

    def __init__(self, mid: Any, rad: Any = None) -> None:
        self.mid = np.asarray(mid, dtype=np.float64)
        self.rad = np.zeros(self.mid.shape) if rad is None else rad

    @staticmethod
    def between(lo: Floats, hi: Floats) -> "Ball":
        """Its radius is zero where the ends are equal."""
        mid = np.where(lo == hi, lo, lo / 2 + hi / 2)
        return Ball(mid, np.where(lo == hi, 0.0, above(np.maximum(hi - mid, mid - lo))))

    @staticmethod
    def rounded(values: Floats) -> "Ball":
        """From the results of one correctly rounded operation."""
        return Ball(values, above(UNIT * np.abs(values)))

    @staticmethod
    def joined(balls: "list[Ball]", axis: int = 0) -> "Ball":
        return Ball(np.concatenate([b.mid for b in balls], axis), np.concatenate([b.rad for b in balls], axis))

    @property
    def lo(self) -> Floats:
        return np.fmax(np.nextafter(self.mid - self.rad, -np.inf) - 0 * self.mid, -np.inf)

    @property
    def hi(self) -> Floats:
        return -(-self).lo

    @property
    def size(self) -> Floats:
        """At or above the magnitude."""
        return above(np.abs(self.mid) + self.rad)

    @property
    def T(self) -> "Ball":
        """With the last two axes swapped."""
        return Ball(self.mid.swapaxes(-1, -2), self.rad.swapaxes(-1, -2))

    def reshape(self, *shape: int) -> "Ball":
        return Ball(self.mid.reshape(shape), self.rad.reshape(shape))

    def widened(self, radius: Any) -> "Ball":
        return Ball(self.mid, above(self.rad + radius))

    def sum(self) -> "Ball":
        """Along the last axis."""
        return (self @ np.ones((self.mid.shape[-1], 1)))[..., 0]

    def __getitem__(self, index: Any) -> "Ball":
        return Ball(self.mid[index], self.rad[index])

    def __neg__(self) -> "Ball":
        return Ball(-self.mid, self.rad)

    def __add__(self, other: Any) -> "Ball":
        other = _ball(other)
        mid = self.mid + other.mid
        return Ball(mid, above(self.rad + other.rad + UNIT * np.abs(mid)))

    def __sub__(self, other: Any) -> "Ball":
        return self + -other

    def __mul__(self, other: Any) -> "Ball":
        other = _ball(other)
        mid = self.mid * other.mid
        spread = np.abs(self.mid) * other.rad + self.rad * (np.abs(other.mid) + other.rad)
        return Ball(mid, above(spread + UNIT * np.abs(mid)))

    def __matmul__(self, other: Any) -> "Ball":
        """A sum of n products errs by at most (n + 1) UNIT times the sum of their magnitudes, for n < 10^7."""
        n, size = self.mid.shape[-1], np.abs(self.mid)
        doubt = (n + 1) * UNIT * size + self.rad
        if not isinstance(other, Ball):
            return Ball(self.mid @ other, above(doubt @ np.abs(other), n))
        return Ball(self.mid @ other.mid, above(doubt @ np.abs(other.mid) + (size + self.rad) @ other.rad, n))

    def __rmatmul__(self, other: Floats) -> "Ball":
        n = other.shape[-1]
        return Ball(other @ self.mid, above(np.abs(other) @ ((n + 1) * UNIT * np.abs(self.mid) + self.rad), n))


def _ball(value: Any) -> Ball:
    return value if isinstance(value, Ball) else Ball(value)


class SparseMap:
    """An exact sparse matrix, from its entries by row and column."""

    def __init__(self, entries: Mapping[tuple[int, int], Fraction], shape: tuple[int, int]) -> None:
        places = tuple(np.array(list(entries), dtype=np.int64).reshape(-1, 2).T)
        values = np.array([float(value) for value in entries.values()])
        self.values = csr_array((values, places), shape=shape)
        self.sizes = csr_array((np.abs(values) + TINY, places), shape=shape)  # rounding errs by UNIT times these
        self._longest = int(np.diff(self.sizes.indptr).max(initial=0))

    def of_rows(self, vectors: Ball) -> Ball:
        """The image of each row."""
        doubt = (self._longest + 2) * UNIT * np.abs(vectors.mid) + vectors.rad
        return Ball((self.values @ vectors.mid.T).T, self.size_of_rows(doubt))

    def size_of_rows(self, sizes: Floats) -> Floats:
        """At or above the magnitude of the image of each row, whose own magnitudes are given."""
        return above((self.sizes @ sizes.T).T, self._longest)


def diagonal_below(matrix: Ball) -> Floats:
    """Numbers c for which S - diag(c) is positive semidefinite, for each symmetric S in the ball (Gershgorin)."""
    n = len(matrix.mid)
    others = above((matrix.size * (1 - np.eye(n))).sum(axis=1), n)
    return matrix[np.arange(n), np.arange(n)].widened(others).lo
