"""Wide ranges, with the default options and all cores. Each large case has a process of its own."""

import multiprocessing
import os
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

from benchmarks.families import truss
from benchmarks.measure import peak_megabytes, shared_family, timed
from gauss import System
from pps import hull

WIDE = {"unknowns": "x1", "tol": 1e-4}
SEEDS = (1, 2, 3)
_LARGE = {"none": 48, "symmetric": 24, "skew": 10, "toeplitz": 16}
_SMALL = {"none": (8, 16), "symmetric": (6, 10), "skew": (4, 6), "toeplitz": (6, 10)}
_OTHERS = ({"basic": "parametric"}, {"basic": "interval-affine"}, {"method": "pss"})
_OTHERS_LIMIT = 5.0  # seconds


def _seeds(work: str, family: tuple, seeds: Any, options: dict) -> dict:
    solved = (hull(shared_family(*family, seed), **options) for seed in seeds)  # no more than two are kept at once
    statuses, nodes, seconds = zip(*((each.status, each.nodes, each.seconds) for each in solved), strict=True)
    closed = [time for status, time in zip(statuses, seconds, strict=True) if status == "optimal"]
    row = {"work": work, "closed": f"{len(closed)} of {len(statuses)}"}
    row["median nodes"] = int(statistics.median(nodes))
    row["median seconds"] = statistics.median(seconds)
    row["longest that closed"] = max(closed, default=None)
    return row | {"peak MB": peak_megabytes(os.getpid())}


def _over_the_best(system: System, options: dict) -> float:
    """The default's time over that of the fastest other choice that closes."""
    others = [timed(partial(hull, system, time_limit=_OTHERS_LIMIT, **options, **other), 0.2) for other in _OTHERS]
    best = min(seconds for seconds, result in others if result.status == "optimal")
    return timed(partial(hull, system, **options), 0.2)[0] / best


def _cliffs() -> list[dict]:
    rows = []
    for ties, sizes in _SMALL.items():
        ratios = [_over_the_best(shared_family("wide", n, ties, 0.7, seed), WIDE) for n in sizes for seed in SEEDS]
        rows.append({"work": f"wide, {ties}, n = {sizes[0]} and {sizes[1]}", "over the best choice": max(ratios)})
    ratios = [_over_the_best(shared_family("dominant", 10, seed), {}) for seed in SEEDS]
    rows.append({"work": "dominant, n = 10", "over the best choice": max(ratios)})
    return [*rows, {"work": "truss of 20 storeys", "over the best choice": _over_the_best(truss(20), {})}]


def run() -> list[dict]:
    cases = [(f"wide, {ties}, n = {n}", ("wide", n, ties, 0.7), range(1, 11), WIDE) for ties, n in _LARGE.items()]
    cases += [(f"dominant, n = {n}", ("dominant", n), range(11, 21), {}) for n in (100, 200)]
    rows = []
    for case in cases:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
            rows.append(executor.submit(_seeds, *case).result())
    return rows + _cliffs()
