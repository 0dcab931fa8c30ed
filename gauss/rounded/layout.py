"""The arrays that the preconditioned kernels read.

With q the values of the atoms, and a sum over the pieces e of each atom t,

    [A | -b](q) = constant + sum_t q_t sum_e c_e l_e u_e'.

The u are the *right vectors*: the n + 1 unit vectors, then any others, such as the direction of a bar. The l are the
*left vectors*: the n unit vectors, then any others. A *strain* is xi_u = u'(x, 1), so the first n strains are x.

Every stored number, and every approximation that the kernels choose, is zero or between SMALL and HUGE in magnitude.
So no product of up to four of them underflows, and what later products lose to underflow is far below TINY.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gauss.exact.family import Floats, Indices

SMALL = 2.0**-240
HUGE = 2.0**240
TINY = 2.0**-500
ZERO_EXPONENT = -(2**40)  # stands for log2 of zero

# The exact number lies within `error` of `value`. An error is zero or at least SMALL * 2^-53.
ITEM = np.dtype([("index", np.int64), ("value", np.float64), ("error", np.float64)], align=True)
PIECE = np.dtype([("left", np.int64), ("right", np.int64), ("value", np.float64), ("error", np.float64)], align=True)
Records = NDArray[Any]


class Vectors(NamedTuple):
    """Sparse vectors: vector v has the items from start[v] up to start[v + 1]."""

    start: Indices
    items: Records


class Model(NamedTuple):
    constant: Floats  # 3 by n by n + 1: each exact number is within constant[2] of constant[0] + constant[1]
    start: Indices  # atom t has the pieces from start[t] up to start[t + 1]
    pieces: Records
    left: Vectors
    right: Vectors


PARAMETER = np.dtype(
    [
        ("lo", np.float64),  # the range, rounded outward
        ("hi", np.float64),
        ("inner_lo", np.float64),  # and inward
        ("inner_hi", np.float64),
        ("two_ends", np.int64),  # whether [A | b] is affine in a monotone function of it, with a slope of rank one
        ("linear", np.int64),  # whether it shows in no monomial
        ("row", np.int64),  # the place of a skew pair that is all that it shows in; else -1
        ("column", np.int64),
    ]
)
