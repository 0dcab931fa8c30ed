"""Large sparse structures at ±5 %: one unknown, each model in a process of its own, with one worker."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.families import truss
from benchmarks.measure import peak_megabytes, shared_script, timed
from gauss import System
from gauss.exact.system import sparse_family_of
from gauss.rounded.springs.build import springs_of
from gauss.rounded.springs.roots import approx_factors
from pps import hull


def _solved(model: str, system: System, reading: float, unknown: str, further: bool) -> dict:
    seconds, result = timed(lambda: hull(system, unknowns=unknown, tol=0.03, time_limit=600, workers=1))
    row = {"model": model, "unknowns": system.shape[1], "reading, s": reading, "gap": result[0].gap, "seconds": seconds}
    last = hull(system, unknowns=unknown, tol=1e-4, time_limit=60, workers=1) if further else None
    peak = peak_megabytes(os.getpid())
    springs = springs_of(sparse_family_of(system), system.shape[1])
    matrix = springs.approx_matrix(np.ones(len(springs.sign))).tocsc()
    row |= {"calls of `splu`": seconds / timed(lambda: approx_factors(matrix))[0], "peak MB": peak}
    if last:
        row |= {"last gap": last[0].gap, "after, s": last.seconds, "ended by": last.stopped or "1e-4"}
    return row


def _from_file(family: str, side: int) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        with path.open("w") as file:
            subprocess.run([sys.executable, shared_script(), family, str(side), "5"], stdout=file, check=True)
        reading, system = timed(lambda: System.load(path), 0)
    unknown = system.unknowns[len(system.unknowns) // 2 - 1 if family == "grid" else -2]
    return _solved(f"{family} {side}", system, reading, unknown, further=True)


def _from_python(family: str, side: int) -> dict:
    node = np.arange(side * side).reshape(side, side)
    pairs = np.c_[np.r_[node[:, :-1].ravel(), node[:-1].ravel()], np.r_[node[:, 1:].ravel(), node[1:].ravel()]]
    b = np.eye(1, side * side, side * side - 1)[0]
    reading, system = timed(lambda: System.from_elements(pairs, [[1, -1], [-1, 1]], b, factors="1 ± 5%", fixed=[0]), 0)
    return _solved(f"{family} {side}, from Python", system, reading, f"x{side * side // 2}", further=False)


def _tower(family: str, storeys: int) -> dict:
    reading, system = timed(lambda: truss(storeys), 0)
    return _solved(f"{family} of {storeys} storeys", system, reading, system.unknowns[-2], further=False)


def run() -> list[dict]:
    cases = (
        (_from_file, "grid", 100),
        (_from_file, "lattice", 40),
        (_from_file, "lattice", 71),
        (_from_file, "grid", 316),
        (_from_python, "grid", 1000),
        (_tower, "truss", 250),
    )
    rows = []
    for case in cases:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
            rows.append(executor.submit(*case).result())
    return rows
