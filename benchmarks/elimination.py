"""The interval-affine elimination on random symmetric systems: its cost in n, and what merging symbols loses."""

import math
import time

import numpy as np

from gauss import System
from gauss.exact.family import Box
from gauss.exact.system import family_of
from gauss.methods.elimination.solver import Elimination, symbol_budget
from tiehull.reproduce.families import akhmerov_bounds

SIZES = (4, 10, 20, 35, 50, 100)
MERGED_SIZE, MERGED_KEEPS = 20, (200, 32, 8)


def _bounds(n: int) -> tuple[np.ndarray, ...]:
    """Akhmerov's family (his Example 7.3), with radii that shrink as n grows, so that it stays regular."""
    return akhmerov_bounds(np.random.default_rng(n), n, 2000 / n**2.5)


def _measure(n: int, precondition: bool, keep: int) -> tuple[float, float]:
    """Seconds for one call, and the mean width of the box, which is infinite on failure."""
    family = family_of(System.from_bounds(*_bounds(n), "symmetric"))
    solver, seconds = Elimination(family, precondition, keep), math.inf
    for _ in range(max(1, 8000 // n**3)):
        start = time.perf_counter()
        x = solver(Box(family.lo, family.hi))
        seconds = min(seconds, time.perf_counter() - start)
    return seconds, math.inf if x is None else float(np.mean(x.hi - x.lo))


def run() -> list[dict]:
    """Widths are relative to the preconditioned run of the same size with the default number of symbols."""
    cases = [(n, symbol_budget(n)) for n in SIZES] + [(MERGED_SIZE, keep) for keep in MERGED_KEEPS]
    rows, reference = [], {}
    for n, keep in cases:
        (seconds, width), (other_seconds, other_width) = _measure(n, False, keep), _measure(n, True, keep)
        reference.setdefault(n, other_width)
        rows.append(
            {
                "n": n,
                "symbols for each entry": keep if keep < 2 * n * (n + 2) else "all",
                "seconds": seconds,
                "width": width / reference[n] if width < math.inf else "fails",
                "preconditioned, seconds": other_seconds,
                "preconditioned, width": other_width / reference[n] if other_width < math.inf else "fails",
            }
        )
    return rows
