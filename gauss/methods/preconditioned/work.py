"""The storage of the preconditioned kernels. Matrices are stored transposed, so that inner loops run along rows."""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats
from gauss.methods.preconditioned.dense import Library, new_library
from gauss.rounded.layout import Model


class Centre(NamedTuple):
    """The system at some values q0 of the atoms. P is the preconditioner: about V A^-1, V the right vectors."""

    q0: Floats
    radius: Floats  # |q - q0| <= radius
    A: Floats  # A[j, i] is near entry (i, j) at q0
    A_error: Floats  # bounds that error, and the one of a product with A
    C: Floats  # an approximate inverse of A
    G: Floats  # G[l] is near P l
    H: Floats  # H[l] >= |P l|
    xi0: Floats  # approximate strains
    noise: Floats  # what rounding adds to the strains' radii; all zero only if xi0 is exact
    sums: Floats  # for each left vector: the residual, a scratch number, and a bound on the residual's error
    grow: float  # makes any computed sum of products without cancellation an upper bound


class Spread(NamedTuple):
    """How far the strains can move from the centre: |xi - xi0| <= rhs + M'|xi - xi0|, hence <= rho."""

    W: Floats  # M = W H, but for the preconditioner's defect
    M: Floats
    Q: Floats  # an approximate inverse of I - M, or NaN in its corner until one is needed
    rhs: Floats
    rho: Floats
    scratch: Floats  # three vectors, as long as the right and the left vectors are many


class Work(NamedTuple):
    centre: Centre
    spread: Spread
    library: Library


def work_bytes(model: Model) -> int:
    n, left, right = model.constant.shape[1], len(model.left.start) - 1, len(model.right.start) - 1
    return 8 * (3 * n * n + 3 * left * right + 2 * right * right)


def new_work(model: Model) -> Work:
    n, atoms = model.constant.shape[1], len(model.start) - 1
    left, right = len(model.left.start) - 1, len(model.right.start) - 1
    grow = 1.0 + (len(model.pieces) + len(model.left.items) + len(model.right.items) + 16) * 2.0**-51
    centre = Centre(
        q0=np.empty(atoms),
        radius=np.empty(atoms),
        A=np.empty((n, n)),
        A_error=np.empty((n, n)),
        C=np.empty((n, n)),
        G=np.empty((left, right)),
        H=np.empty((left, right)),
        xi0=np.empty(right),
        noise=np.empty(right),
        sums=np.empty((3, left)),
        grow=grow,
    )
    spread = Spread(
        W=np.empty((right, left)),
        M=np.empty((right, right)),
        Q=np.empty((right, right)),
        rhs=np.empty(right),
        rho=np.empty(right),
        scratch=np.empty((3, max(left, right))),
    )
    return Work(centre, spread, new_library(n, right))
