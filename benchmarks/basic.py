"""The search with each compiled basic method, on one core: its nodes and its milliseconds of processor time."""

import math
import statistics
import time

import pps
from benchmarks.families import banded, wide
from benchmarks.measure import problem_files
from gauss import System

BASIC = ("parametric", "interval-affine", "auto")
LIMIT = 5.0  # seconds
SMALL, MEDIUM = 10, 25  # unknowns


def _families() -> dict[str, System]:
    lower, upper = dict.fromkeys(range(-20, 0), "[-0.5, 1]"), dict.fromkeys(range(1, 20), "[0, 2]")
    chain = {0: "[2, 6]", 1: "[-1, 0.5]", -1: "[-1, 0.5]"}
    return {
        "wide symmetric, 12": wide(12, "symmetric", 0.7),
        "wide skew, 6": wide(6, "skew", 0.7),
        "wide Toeplitz, 8": wide(8, "toeplitz", 0.7),
        "wider symmetric, 6": wide(6, "symmetric", 1.1),
        "wider Toeplitz, 8": wide(8, "toeplitz", 1.2),
        "bidiagonal, 40": banded(40, {0: "[1, 3]", -1: "[-1, 2]"}),
        "triangular Toeplitz, 16": banded(16, {0: "[1, 3]"} | lower, "toeplitz"),
        "three lower diagonals, 20": banded(20, dict.fromkeys((0, -1, -2), "[0.9, 1.1]")),
        "tridiagonal symmetric, 12": banded(12, chain, "symmetric"),
        "tridiagonal symmetric, 30": banded(30, chain, "symmetric"),
        "Hessenberg, 10": banded(10, {0: "[1, 3]", -1: "[-2, -0.5]"} | upper),
    }


def _measure(system: System, **options: object) -> dict:
    """For each method, the best of up to three runs."""
    row: dict = {}
    for basic in BASIC:
        seconds = math.inf
        for _ in range(3):
            start = time.process_time()
            result = pps.hull(system, method="pps", basic=basic, workers=1, time_limit=LIMIT, **options)
            seconds = min(seconds, time.process_time() - start)
            if result.status != "optimal" or result.seconds > LIMIT / 10:
                break
        is_closed = result.status == "optimal"
        row[f"{basic}, nodes"] = result.nodes if is_closed else None
        row[f"{basic}, ms"] = seconds * 1e3 if is_closed else "open"
    return row


def _mean(label: str, systems: list[System]) -> dict:
    rows = [_measure(system) for system in systems]
    closed = [row for row in rows if "open" not in row.values()]
    means = {column: statistics.geometric_mean(row[column] for row in closed) for column in rows[0]}
    return {"family, n": f"{len(closed)} of {len(rows)} published, {label}"} | means


def run() -> list[dict]:
    """The published problems have their whole hull, as geometric means. The others have the last unknown, to 1e-4."""
    pps.hull(banded(2, {0: "[1, 2]"}), basic="interval-affine")  # compiles
    square = [system for system in map(System.load, problem_files()) if system.shape[0] == system.shape[1]]
    groups = {
        f"up to {SMALL}": [system for system in square if system.shape[1] <= SMALL],
        f"{SMALL + 1} to {MEDIUM}": [system for system in square if SMALL < system.shape[1] <= MEDIUM],
    }
    rows = [_mean(label, systems) for label, systems in groups.items() if systems]
    for name, system in _families().items():
        rows.append({"family, n": name} | _measure(system, tol=1e-4, unknowns=f"x{system.shape[1]}"))
    return rows
