"""Large and hard hulls, each in a process of its own, with one worker unless said."""

import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from benchmarks.families import neumaier, truss
from benchmarks.measure import peak_megabytes, timed
from gauss import System, enclose
from pps import hull
from pps.strategies.parameters.warm import load_kernels
from tiehull.reproduce.families import hladik_bounds


def _solved(work: str, system: System, budget: float = 5, **options: Any) -> tuple[dict, Any]:
    seconds, result = timed(lambda: hull(system, **{"workers": 1, **options}), budget)
    gap = max(unknown.gap for unknown in result.unknowns)
    row = {"work": work, "status": result.status, "gap": gap, "nodes": result.nodes, "seconds": seconds}
    return row | {"peak MB": peak_megabytes(os.getpid())}, result


def _symmetric(n: int) -> list[dict]:
    bounds = hladik_bounds(n)
    row, _ = _solved(f"Hladík, symmetric, n = {n}", System.from_bounds(*bounds, ties="symmetric"))
    solves = row["seconds"] / timed(lambda: np.linalg.solve(bounds[0], bounds[2]))[0]
    return [row | {"note": f"{float(f'{solves:.2g}'):,.0f} calls of `numpy.linalg.solve`"}]


def _truss(storeys: int) -> list[dict]:
    system = truss(storeys)
    top = system.unknowns[-2]
    row, result = _solved(f"top sway of {storeys} storeys", system, unknowns=top)
    seconds, box = timed(lambda: enclose(system))
    return [row | {"note": f"`enclose`: {box[top].width / result[top].inner.width - 1:.1%} wider, in {seconds:.2g} s"}]


def _workers(n: int, method: str = "pps") -> list[dict]:
    """One worker and two take turns, since the speed of a machine drifts. Each row is the median of five."""
    rows = []
    for size, unknowns in ((n, None), (n + 3, "x1")):
        work, system = f"Neumaier, n = {size}, {unknowns or 'all unknowns'}", neumaier(size, (3 * size + 1) // 2)
        work += ", PSS" * (method == "pss")
        options = {"unknowns": unknowns, "method": method}
        turns = [[_solved(work, system, 0, workers=k, **options)[0] for k in (1, 2)] for _ in range(5)]
        one, two = (sorted(runs, key=lambda row: row["seconds"])[2] for runs in zip(*turns, strict=True))
        note = f"{one['seconds'] / two['seconds']:.2f} times as fast"
        rows += [one, two | {"work": f"{work}, two workers", "note": note}]
    return rows


def _pss_workers(n: int) -> list[dict]:
    return _workers(n, "pss")


def _dask(n: int) -> list[dict]:
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, silence_logs=50) as cluster, Client(cluster) as client:
        pids, ended = client.run(os.getpid), []

        def end_a_busy_worker(_: object) -> None:
            for address, tasks in client.processing().items():
                if tasks and not ended:
                    os.kill(pids[address], signal.SIGKILL)
                    ended.append(address)

        result = hull(neumaier(n, 3 * n // 2), executor=client, progress=end_a_busy_worker)
    row = {"work": f"Neumaier, n = {n}, two Dask workers", "status": result.status, "nodes": result.nodes}
    gap = max(unknown.gap for unknown in result.unknowns)
    return [row | {"gap": gap, "seconds": result.seconds, "note": f"{len(ended)} killed in mid-search"}]


def run() -> list[dict]:
    load_kernels()
    cases = (
        (_symmetric, 25),
        (_symmetric, 100),
        (_symmetric, 200),
        (_truss, 250),
        (_workers, 10),
        (_pss_workers, 12),
        (_dask, 10),
    )
    rows = []
    for case, size in cases:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
            rows += executor.submit(case, size).result()
    return rows
