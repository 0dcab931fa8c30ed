"""The largest wide system whose x1 closes to 1e-4 within a minute on two seeds of three, beside SCIP's."""

from collections.abc import Callable

from benchmarks import scip
from benchmarks.measure import PEER_LIMIT, shared_family
from benchmarks.wide import SEEDS, WIDE
from gauss import System, enclose
from gauss.exact.system import family_of
from pps import hull

_SIZES = (4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96)


def _closed_by_tiehull(system: System) -> bool:
    return hull(system, time_limit=PEER_LIMIT, **WIDE).status == "optimal"


def _closed_by_scip(system: System) -> bool:
    reach = 10 * max(max(-side.lo, side.hi) for side in enclose(system).outer)
    return not isinstance(scip.solve(family_of(system), reach, PEER_LIMIT, False, 1, WIDE["tol"]), str)


def closes(solver: Callable[[System], bool], n: int, ties: str) -> bool:
    """On two seeds of three. The third is tried only if it decides."""
    first, second = (solver(shared_family("wide", n, ties, 0.7, seed)) for seed in SEEDS[:2])
    return first if first == second else solver(shared_family("wide", n, ties, 0.7, SEEDS[2]))


def largest(solver: Callable[[System], bool], ties: str) -> int | None:
    """The last of the sizes before the first that does not close."""
    reached = None
    for n in _SIZES:
        if not closes(solver, n, ties):
            break
        reached = n
    return reached


def run() -> list[dict]:
    return [
        {"ties": ties, "tiehull": largest(_closed_by_tiehull, ties), "SCIP": largest(_closed_by_scip, ties)}
        for ties in ("none", "symmetric", "skew", "toeplitz")
    ]
