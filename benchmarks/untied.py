"""The whole hull of untied systems, beside intvalpy's PPS. Both have a minute for it, and one core."""

import signal
from collections.abc import Iterator

import numpy as np

from benchmarks.measure import PEER_LIMIT, problem_files, timed, with_mean
from gauss import System
from gauss.exact.system import family_of
from pps import hull
from tiehull.reproduce.families import hladik_bounds


def _published() -> Iterator[tuple[str, System, tuple[np.ndarray, ...]]]:
    for path in problem_files():
        system = System.load(path)
        family = family_of(system)
        atoms = family.terms.atom.tolist()
        if system.shape[0] == system.shape[1] and len(set(atoms)) == len(atoms) and not family.monomials:
            ends = np.array([family.constant] * 2, dtype=float)
            for atom, i, j, c in zip(*family.terms, strict=True):
                ends[:, i, j] += sorted([float(c * family.lo[atom]), float(c * family.hi[atom])])
            yield path.stem, system, (*ends[:, :, :-1], *ends[:, :, -1])


def _out_of_time(*_: object) -> None:
    raise TimeoutError


def _row(name: str, system: System, bounds: tuple[np.ndarray, ...]) -> dict:
    import intvalpy

    seconds, result = timed(lambda: hull(system, workers=1))
    row = {"problem": name, "status": result.status, "tiehull, ms": seconds * 1e3}
    A, b = intvalpy.Interval(*bounds[:2]), intvalpy.Interval(*bounds[2:])
    signal.signal(signal.SIGALRM, _out_of_time)
    signal.alarm(int(PEER_LIMIT))
    try:
        theirs, box = timed(lambda: intvalpy.linear.PPS(A, b, tol=1e-6))
    except TimeoutError:
        return row | {"intvalpy, ms": "open"}
    except Exception:  # it asserts, or divides by zero, where its own enclosures fail
        return row | {"intvalpy, ms": "fails"}
    finally:
        signal.alarm(0)
    ours = np.array([(side.lo, side.hi) for side in result.outer])
    if not np.abs(np.array([box.a, box.b], dtype=float).T - ours).max() <= 1e-4 * np.abs(ours).max():
        return row | {"intvalpy, ms": "another box"}
    return row | {"intvalpy, ms": theirs * 1e3, "times as fast": theirs / seconds}


def run() -> list[dict]:
    random = [(f"Hladík, n = {n}", System.from_bounds(*hladik_bounds(n)), hladik_bounds(n)) for n in (10, 25)]
    return with_mean([_row(*case) for case in (*_published(), *random)], "problem", "times as fast")
