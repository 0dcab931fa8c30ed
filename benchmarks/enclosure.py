"""`enclose` on Hladík's random family, untied, beside python-flint's `arb_mat.solve` at 53 bits."""

import numpy as np

from benchmarks.measure import timed
from gauss import System, enclose
from tiehull.reproduce.families import hladik_bounds


def _row(n: int) -> dict:
    from flint import arb, arb_mat

    def balls(lo: np.ndarray, hi: np.ndarray) -> arb_mat:
        return arb_mat(
            [[arb((a + b) / 2, (b - a) / 2) for a, b in zip(*row, strict=True)] for row in zip(lo, hi, strict=True)]
        )

    A_lo, A_hi, b_lo, b_hi = bounds = hladik_bounds(n)
    system, A, b = System.from_bounds(*bounds), balls(A_lo, A_hi), balls(b_lo[:, None], b_hi[:, None])
    (ours, box), (theirs, x) = timed(lambda: enclose(system)), timed(lambda: A.solve(b), budget=5)
    widest = max(side.width / float(2 * x[i, 0].rad()) for i, side in enumerate(box.outer))
    times = {"tiehull, ms": ours * 1e3, "python-flint, ms": theirs * 1e3, "times as fast": theirs / ours}
    return {"n": n, **times, "width over theirs, worst": f"{widest:.5f}"}


def run() -> list[dict]:
    return [_row(n) for n in (10, 100, 300)]
