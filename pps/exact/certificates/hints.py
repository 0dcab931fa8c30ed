"""Guesses in floating point. A poor one makes a proof longer, never wrong."""

import math

import numpy as np

from gauss.exact.family import Floats
from pps.exact.certificates.formulas import Rejected
from pps.exact.certificates.inequalities import Form, Solution

_DOUBLINGS = 12
_MARGIN = 1e-3  # share of each weight that is left to absorb rounding


def _contraction(solution: Solution) -> Floats:
    return np.array([[_ratio(m, solution.d) for m in row] for row in solution.M])


def _ratio(a: int, b: int) -> float:
    return a / b if a.bit_length() - b.bit_length() < 1000 else math.inf


def enclosed(solution: Solution) -> tuple[list[int], list[Form]] | None:
    """Weights that the checker accepts, near the best ones (I - M / d)^-1 w, and the forms that they give."""
    top = max(solution.w)
    w = np.array([value / top if top else 1.0 for value in solution.w])
    w += 1e-9 * w[w > 0].min()
    with np.errstate(all="ignore"):
        # A series of terms that are not negative keeps each entry accurate, however the unknowns are scaled.
        power, series = _contraction(solution), np.eye(len(w))
        for _ in range(_DOUBLINGS):
            series += power @ series
            power = power @ power
            if not 1e-9 < power.trace() < 1e9 and not (power @ w > 1e-6 * w).any():
                break
        v = series @ (w + _MARGIN * (series @ w))
        v *= 10 / _MARGIN / v.min()
    if not np.isfinite(v).all():
        return None
    weights = [round(value) for value in v.tolist()]
    try:
        return weights, solution.enclose(weights)
    except Rejected:
        return None


def blame(solution: Solution) -> list[float]:
    """For each t_k, its share in the spectral radius of M."""
    unit = max((abs(v) for entries in solution.terms for _, _, v in entries), default=1)
    with np.errstate(all="ignore"):
        M = np.nan_to_num(_contraction(solution), posinf=1e300)
        R = np.array([[_ratio(abs(r) * unit, solution.d) for r in row] for row in solution.R])
        left = right = np.ones(len(M))
        for _ in range(20):
            left, right = left + left @ M, right + M @ right
            left, right = left / left.max(), right / right.max()
        rows, columns = (left @ R).tolist(), [*right.tolist(), 0.0]
    shares = [sum(rows[i] * _ratio(abs(v), unit) * columns[j] for i, j, v in entries) for entries in solution.terms]
    return np.nan_to_num(shares).tolist()
