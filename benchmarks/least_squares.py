"""Least squares on tall data: an intercept and 5 uniform predictors, each entry uncertain by a share of its column's
range, or of its standard deviation. `fits` is the time in calls of `numpy.linalg.lstsq` on the midpoints. The
tolerance is 1e-4, with one core for 25 s. For a fit from CSV, `times as long` is beside a tenth of the rows.
Then the examples of Shary and Moradi beside SCIP, with a minute for each.
"""

import statistics
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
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
_THREADED = ((100_000, 0.01, "range"), (10_000, 0.05, "range"))
_SPREADS: dict[str, Any] = {"range": np.ptp, "deviation": np.std}
_PUBLISHED = ("lsq_gay", "lsq_rohn", "lsq_bentbib", "lsq_toft")
_OPTIONS: dict[str, Any] = {"tol": 1e-4, "time_limit": 25.0, "workers": 1}


def _data(rows: int, share: float, spread: str) -> tuple[np.ndarray, np.ndarray]:
    """[A | b], and the radius of each column."""
    random = np.random.default_rng(0)
    A = np.column_stack([np.ones(rows), random.random((rows, 5))])
    table = np.column_stack([A, A @ random.normal(size=6) + 0.1 * random.normal(size=rows)])
    return table, share * _SPREADS[spread](table, axis=0)


def _measured(problem: str, table: np.ndarray, work: Callable[[], pps.Hull]) -> dict:
    seconds, result = timed(work, budget=3.0)
    A, b = table[:, :-1].copy(), table[:, -1].copy()
    row = {"problem": problem, "status": result.status, "nodes": result.nodes, "tiehull, ms": seconds * 1e3}
    row["gap"] = max(unknown.gap for unknown in result.unknowns)
    row["fits"] = seconds / timed(lambda: np.linalg.lstsq(A, b, rcond=None))[0]
    if len(table) > 100_000 or seconds < _OPTIONS["time_limit"] / 5:
        tracemalloc.start()
        work()
        row["peak MB"] = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
    return row


def _work(table: np.ndarray, radii: np.ndarray) -> Callable[[], pps.Hull]:
    lo, hi = table - radii, table + radii
    return partial(pps.lstsq, System.from_bounds(lo[:, :-1], hi[:, :-1], lo[:, -1], hi[:, -1]), **_OPTIONS)


def _name(rows: int, share: float, spread: str) -> str:
    return f"{rows:,} rows ± {share:.1%} of the {spread}"


def _summary(ratios: list[float]) -> str:
    spread = f" ({min(ratios):.1f} to {max(ratios):.1f})" * (len(ratios) > 1)
    return f"{statistics.median(ratios):.1f}{spread}"


def _tall(rows: int, share: float, spread: str) -> dict:
    table, radii = _data(rows, share, spread)
    return _measured(_name(rows, share, spread), table, _work(table, radii))


def _workers(rows: int, share: float, spread: str) -> dict:
    """One worker and two take turns."""
    work = _work(*_data(rows, share, spread))
    ratios = [timed(work, 0)[0] / timed(partial(work, workers=2), 0)[0] for _ in range(3)]
    return {"problem": f"{_name(rows, share, spread)}, one worker over two", "times as long": _summary(ratios)}


def _from_file(rows: int, folder: str) -> tuple[np.ndarray, Callable[[], pps.Hull]]:
    (table, radii), names = _data(rows, *_TALL[0][1:]), [*"abcde", "y"]
    error = {name: f"{radius:.6f}" for name, radius in zip(names, radii[1:], strict=True)}
    np.savetxt(path := f"{folder}/{rows}.csv", table[:, 1:], "%.6f", ",", header=",".join(names), comments="")
    return table, partial(pps.fit, path, error=error, **_OPTIONS | {"time_limit": 60.0})


def _from_files() -> list[dict]:
    """For the growth, two sizes take turns, since the speed of a machine drifts."""
    with tempfile.TemporaryDirectory() as folder:
        fits = {rows: _from_file(rows, folder) for rows in (10_000, 100_000, 1_000_000)}
        found = [_measured(f"`fit` from CSV, {rows:,} rows ± 0.5% of the range", *fits[rows]) for rows in fits]
        for row, rows, turns in zip(found[1:], (100_000, 1_000_000), (7, 1), strict=True):
            small, large = fits[rows // 10][1], fits[rows][1]
            row["times as long"] = _summary([timed(large, 0)[0] / timed(small, rows / 2e5)[0] for _ in range(turns)])
    return found


def run() -> list[dict]:
    tall = [*(_tall(*case) for case in _TALL), *_from_files(), *(_workers(*case) for case in _THREADED)]
    return tall + [published.beside_scip(path) for path in problem_files() if path.stem in _PUBLISHED]
