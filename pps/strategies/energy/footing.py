"""What the energy bound needs to know of the whole box, proved once. The letters are those of `Springs`."""

from typing import NamedTuple

import numpy as np

from gauss.common.budget import check
from gauss.exact.family import Floats
from gauss.rounded.springs.model import Springs
from gauss.rounded.springs.roots import approx_factors
from gauss.rounded.springs.rounding import LARGEST, gamma, length, up
from pps.strategies.energy.definite import approx_mode, least_eigenvalue

# The share of the stiffness that is kept back for rounding errors, and how many times over it must cover F.
# The first costs about 2 % of the gap. The second doubles the gap, and is for matrices near the limit of binary64.
_RESERVES = ((1 / 64, 100.0), (1 / 2, 1.1))
_MOST_SOLVES = 200  # uncertain loads that get one each; thirty cost about as much as a factorisation


class Footing(NamedTuple):
    """K(base) >= sigma I, with sigma above the norm of F, and base < k all over the box. So every member is regular.

    `softest` is at or below the eigenvalues of every K(k). Unless there are too many uncertain loads, `reach` is at or
    above sqrt(g' K(k)^-1 g) for each column g of G.
    """

    base: Floats
    sigma: float
    softest: float
    reach: Floats | None


def footing_of(springs: Springs) -> Footing | None:
    """None if the matrices are not proved positive definite."""
    lo, hi = springs.ranges(*springs.outer)
    stiff = springs.by_atom(np.ones(len(springs.owner))) > 0
    for find_margin in (_margin_to_zero, _margin_by_widths):
        if (margin := find_margin(springs, lo, hi, stiff)) is None:
            continue
        for reserve, safety in _RESERVES:
            check()
            base = np.nextafter(lo - np.maximum((1 - reserve) * np.where(stiff, margin, 1.0), 1 / LARGEST), -np.inf)
            sigma = _least(springs, base)
            if sigma > safety * springs.F_norm:
                return _with_loads(springs, lo, base, sigma)
            if not sigma and springs.C.nnz == 0:
                break  # K(base) would only be scaled
    return None


def _least(springs: Springs, k: Floats) -> float:
    return max(least_eigenvalue(springs.approx_matrix(k)) - springs.matrix_error(k), 0.0) * (1 - gamma(4))


def _margin_to_zero(springs: Springs, lo: Floats, hi: Floats, stiff: np.ndarray) -> Floats | None:
    """How far each k can fall below its range while K stays definite, if C is semidefinite."""
    return lo if (lo[stiff] > 0).all() else None


def _margin_by_widths(springs: Springs, lo: Floats, hi: Floats, stiff: np.ndarray) -> Floats | None:
    """An estimate of the same, in proportion to the widths, for ranges such as those of deviations from a nominal K."""
    factors = approx_factors(springs.approx_matrix(lo)) if springs.C.nnz else None
    if factors is None:
        return None
    _, growth = approx_mode(factors, springs.approx_matrix(hi - lo) - springs.C, 20)
    return 0.9 * (hi - lo) / growth if 1 / LARGEST < growth < np.inf else None


def _with_loads(springs: Springs, lo: Floats, base: Floats, sigma: float) -> Footing:
    """K(k) >= K(lo), so the loads reach furthest there."""
    loads = np.unique(springs.G.indices[springs.G.data != 0])
    reach = np.zeros(len(lo))
    if not len(loads):
        return Footing(base, sigma, sigma, reach)
    if len(loads) > _MOST_SOLVES or (factors := approx_factors(springs.approx_matrix(lo))) is None:
        return Footing(base, sigma, max(_least(springs, lo), sigma), None)
    for atom in loads.tolist():
        check()
        g = springs.G[:, [atom]].toarray().ravel()
        v = factors.solve(g)
        r = length(springs.residual(lo, g, v, springs.strains(v)))
        # With r = g - K v:  g' K^-1 g = g'v + r'v + r' K^-1 r.
        reach[atom] = up(np.sqrt(up(np.abs(g) @ np.abs(v), len(g)) + r * length(v) + r * r / sigma))
    return Footing(base, sigma, sigma, reach)
