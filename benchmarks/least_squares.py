"""Least squares on tall data: an intercept and 5 uniform predictors, each entry uncertain by a share of its column's
range, or of its standard deviation. `fits` is the time in calls of `numpy.linalg.lstsq` on the midpoints. The
tolerance is 1e-4, with one core for 25 s. Then the examples of Shary and Moradi beside SCIP, with a minute for each.
"""

import tracemalloc
from typing import Any

import numpy as np

import pps
from benchmarks import published
from benchmarks.measure import problem_files, timed
from gauss import System

_TALL = (
    (10_000, 0.005, "range"),
    (100_000, 0.005, "range"),
    (10_000, 0.015, "range"),
    (10_000, 0.05, "range"),
    (10_000, 0.015, "deviation"),
    (10_000, 0.05, "deviation"),
)
_SPREADS: dict[str, Any] = {"range": np.ptp, "deviation": np.std}
_PUBLISHED = ("lsq_gay", "lsq_rohn", "lsq_bentbib", "lsq_toft")
_LIMIT = 25.0


def _tall(rows: int, share: float, spread: str) -> dict:
    random = np.random.default_rng(0)
    A = np.column_stack([np.ones(rows), random.random((rows, 5))])
    b = A @ random.normal(size=6) + 0.1 * random.normal(size=rows)
    R, r = (share * _SPREADS[spread](values, axis=0) for values in (A, b))
    system = System.from_bounds(A - R, A + R, b - r, b + r)
    seconds, result = timed(lambda: pps.lstsq(system, tol=1e-4, time_limit=_LIMIT, workers=1), budget=3.0)
    row = {"problem": f"{rows:,} rows ± {share:.1%} of the {spread}", "status": result.status, "nodes": result.nodes}
    row |= {"tiehull, ms": seconds * 1e3, "gap": max(unknown.gap for unknown in result.unknowns)}
    row["fits"] = seconds / timed(lambda: np.linalg.lstsq(A, b, rcond=None))[0]
    if seconds < _LIMIT / 4:
        tracemalloc.start()
        pps.lstsq(system, tol=1e-4, time_limit=_LIMIT, workers=1)
        row["peak MB"] = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
    return row


def run() -> list[dict]:
    tall = [_tall(*case) for case in _TALL]
    return tall + [published.beside_scip(path) for path in problem_files() if path.stem in _PUBLISHED]
