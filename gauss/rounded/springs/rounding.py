"""A priori bounds on the rounding errors of sparse arithmetic. They hold for any order of summation."""

from typing import Any

import numpy as np

from gauss.exact.family import Floats

Sparse = Any  # a SciPy array in compressed rows

LARGEST = 1e40  # of the data. It keeps all that underflow can lose far below TINY.
TINY = 2.0**-400


def gamma(count: Any) -> Any:
    """Covers, as a share of the sum of its terms' magnitudes, a result that has passed up to 1e13 roundings."""
    return count * (1.01 * 2.0**-53)


def up(values: Any, count: Any = 0) -> Any:
    """At or above the exact value of a short formula in nonnegative numbers, which has `count` more roundings."""
    return values * (1 + gamma(count + 32)) + TINY


def length(values: Floats) -> float:
    """At or above the Euclidean length."""
    return float(up(np.sqrt(values @ values), len(values)))


def row_counts(matrix: Sparse) -> Floats:
    return np.diff(matrix.indptr).astype(np.float64)


def times(sizes: Sparse, values: Floats) -> Floats:
    """At or above the product of a nonnegative matrix and a nonnegative vector."""
    return up(sizes @ values, sizes.shape[1])


def norm(sizes: Sparse) -> float:
    """At or above the spectral norm of a nonnegative matrix: the greatest sum of a row or of a column."""
    return float(up(max(sizes.sum(axis=0).max(), sizes.sum(axis=1).max()), max(sizes.shape)))
