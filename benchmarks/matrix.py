"""Eigenvalues and determinants, at `tol` 1e-4. Rohn's bound is each eigenvalue of the middle ± the radii's 2-norm."""

import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.measure import shared_family
from gauss import System
from gauss.exact.system import family_of
from pps import Hull, determinant, eigenvalues

_LIMIT = 20.0  # seconds


def chain(n: int) -> System:
    """Springs and masses in a row, each 1 ± 5 %, with the first spring on a wall."""
    springs = [[(i, sign) for i, sign in ((e, -1), (e + 1, 1)) if i] for e in range(n)]
    A = [{"row": i, "column": j, "value": f"{s * t}*k{e}"} for e, u in enumerate(springs) for i, s in u for j, t in u]
    M = [{"row": i + 1, "column": i + 1, "value": "1 ± 5%"} for i in range(n)]
    return System(A, M=M, shape=(n, n), parameters={f"k{e}": "1 ± 5%" for e in range(n)})


def rohn_width(system: System) -> float:
    family = family_of(system)
    atom, row, column, coefficient = family.terms
    radii = np.zeros(family.constant.shape)
    np.add.at(radii, (row, column), np.abs(coefficient * (family.hi - family.lo)[atom] / 2).astype(float))
    return float(2 * np.linalg.norm(radii[:, :-1], 2))


def _row(work: str, search: Callable[..., Hull], systems: list[System]) -> dict:
    """The widths are those of the first system."""
    seconds, results = [], []
    for system in systems:
        start = time.process_time()
        results.append(search(system, tol=1e-4, time_limit=_LIMIT, workers=1))
        seconds.append(time.process_time() - start)
    widths = [side.width for side in results[0].outer]
    return {
        "work": work,
        "closed": f"{sum(result.status == 'optimal' for result in results)} of {len(results)}",
        "nodes": statistics.median_low(result.nodes for result in results),
        "seconds": statistics.median(seconds),
        "worst gap": max(unknown.gap for result in results for unknown in result.unknowns),
        "widths": " to ".join(dict.fromkeys(f"{width:.3g}" for width in (min(widths), max(widths)))),
    }


def run() -> list[dict]:
    eigenvalues([[1]])  # loads the libraries
    lowest = partial(eigenvalues, unknowns=["lambda1", "lambda2", "lambda3"])
    rows = [_row("chain of 100, lowest three", lowest, [chain(100)])]
    dominant = [shared_family("dominant", 10, seed) for seed in range(1, 11)]
    wide = [shared_family("wide", 8, "none", 0.7, seed) for seed in range(1, 11)]
    for work, systems in (
        ("`dominant 10 1`", dominant[:1]),
        ("`dominant 10`, ten seeds", dominant),
        ("`wide 6 symmetric 0.7 1`", [shared_family("wide", 6, "symmetric", 0.7, 1)]),
    ):
        rows.append(_row(f"{work}, all eigenvalues", eigenvalues, systems) | {"Rohn's width": rohn_width(systems[0])})
    for work, systems in (("`wide 8 none 0.7 1`", wide[:1]), ("`wide 8 none 0.7`, ten seeds", wide)):
        rows.append(_row(f"{work}, determinant", determinant, systems))
    return rows
