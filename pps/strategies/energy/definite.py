"""A proved lower bound on the eigenvalues of a sparse matrix. Nothing that the factorisation returns is trusted."""

from typing import Any

import numpy as np
from scipy import sparse

from gauss.common.budget import check
from gauss.exact.family import Floats
from gauss.rounded.springs.roots import approx_factors
from gauss.rounded.springs.rounding import Sparse, gamma, row_counts, times, up

_ROWS = 2_000  # of L D L' that are formed at once
_SHIFTS = (0.7, 0.1)  # shares of the estimated eigenvalue that are tried


def approx_mode(factors: Any, mass: Sparse, steps: int) -> tuple[Floats, float]:
    """The v with the greatest m in (mass) v = m (matrix) v, and that m, by the power method."""
    v, growth = np.random.default_rng(0).uniform(0.0, 1.0, mass.shape[0]), 0.0
    for _ in range(steps):
        v = factors.solve(mass @ v)
        growth = float(np.linalg.norm(v))
        v /= growth
    return v, growth


def least_eigenvalue(matrix: Sparse) -> float:
    """At or below v' M v for every unit vector v. Zero proves nothing."""
    S = sparse.csr_array((matrix + matrix.T) / 2)  # in error by one rounding
    factors = approx_factors(S)
    if factors is None:
        return 0.0
    identity = sparse.csr_array(sparse.identity(S.shape[0]))
    mode, growth = approx_mode(factors, identity, 5)
    if not 0 < growth < np.inf:
        return 0.0
    least = _by_dominance(S, np.abs(mode))
    del factors
    for share in _SHIFTS:
        if not least > _SHIFTS[-1] / growth:
            shift = share / growth
            least = max(shift - _distance_from_definite(S - shift * identity), least)
    # One rounding in S, and one in the diagonal of its shifted copy.
    error = up(gamma(2) * (times(abs(S), np.ones(S.shape[0])).max() + 1 / growth))
    least = (least * (1 - gamma(4)) - error) * (1 - gamma(4))
    return float(least) if least > 0 else 0.0


def _by_dominance(S: Sparse, v: Floats) -> float:
    """Gershgorin's discs of diag(v)^-1 S diag(v), for v > 0. They are sharp for meshes of resistors."""
    if not (v > 1e-100).all():
        return 0.0
    sizes = abs(S) @ v
    lowest = (2 * S.diagonal().clip(0.0) * v - sizes - up(gamma(row_counts(S) + 4) * sizes, len(v))) / v
    return max(float(lowest.min()) * (1 - gamma(4)), 0.0)


def _distance_from_definite(S: Sparse) -> float:
    """At or above the norm of S - L D L', reordered, for some L and some D > 0. So S + that much is semidefinite."""
    factors = approx_factors(S)
    if factors is None or not ((pivots := factors.U.diagonal()) > 0).all():
        return np.inf
    order = np.argsort(factors.perm_c)
    L = sparse.csr_array(factors.L)
    del factors
    S = S[order][:, order]
    n = len(order)
    right = sparse.csr_array(L.multiply(pivots[None, :]).T)
    # The difference is symmetric, so its norm is at most its greatest row sum.
    sums = gamma(row_counts(L) + 1) * times(abs(L), times(abs(right), np.ones(n)))
    for start in range(0, n, _ROWS):
        check()
        rows = slice(start, start + _ROWS)
        sums[rows] += abs(S[rows] - L[rows] @ right).sum(axis=1)
    return float(up(sums.max(), n)) if np.isfinite(sums).all() else np.inf
