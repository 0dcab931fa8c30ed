"""Eigenvalues and determinants, at `tol` 1e-4. Rohn's bound is each eigenvalue of the middle ± the radii's 2-norm."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.measure import shared_family, timed
from gauss import System
from gauss.exact.system import family_of
from pps import Hull, determinant, eigenvalues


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


def _row(work: str, search: Callable[..., Hull]) -> dict:
    seconds, result = timed(partial(search, tol=1e-4))
    widths = [side.width for side in result.outer]
    text = " to ".join(dict.fromkeys(f"{width:.3g}" for width in (min(widths), max(widths))))
    return {"work": work, "status": result.status, "nodes": result.nodes, "seconds": seconds, "widths": text}


def run() -> list[dict]:
    lowest = ["lambda1", "lambda2", "lambda3"]
    rows = [_row("chain of 100, lowest three", partial(eigenvalues, chain(100), unknowns=lowest))]
    for seed in (1, 2, 3):
        system = shared_family("dominant", 10, seed)
        row = _row(f"`dominant 10 {seed}`, all eigenvalues", partial(eigenvalues, system))
        rows.append(row | {"Rohn's width": rohn_width(system)})
    for n, seed in ((8, 1), (8, 2), (10, 1)):
        system = shared_family("wide", n, "none", 0.7, seed)
        rows.append(_row(f"`wide {n} none 0.7 {seed}`, determinant", partial(determinant, system)))
    return rows
