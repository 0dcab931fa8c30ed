"""The whole hull of each published problem, beside SCIP. Both have a minute for it, and one core."""

from pathlib import Path

import pps
from benchmarks import scip
from benchmarks.measure import PEER_LIMIT, problem_files, timed, with_mean
from gauss import System
from gauss.exact.system import family_of


def beside_scip(path: Path) -> dict:
    system, least_squares = System.load(path), path.name.startswith("lsq_")
    seconds, result = timed(lambda: (pps.lstsq if least_squares else pps.hull)(system, workers=1))
    row = {"problem": path.stem, "status": result.status, "nodes": result.nodes, "tiehull, ms": seconds * 1e3}
    reach = 10 * max(max(-side.lo, side.hi) for side in result.outer)
    answer = scip.solve(family_of(system), reach, PEER_LIMIT, least_squares)
    if isinstance(answer, str):
        return row | {"SCIP, ms": answer}
    ends = [(side.lo, side.hi)[k] for side in result.outer for k in (0, 1)]
    distance = max(abs(ours - theirs) for ours, theirs in zip(ends, answer[1], strict=True)) / (reach / 10)
    return row | {"SCIP, ms": answer[0] * 1e3, "times as fast": answer[0] / seconds, "SCIP differs by": distance}


def run() -> list[dict]:
    return with_mean([beside_scip(path) for path in problem_files()], "problem", "times as fast")


def plot(rows: list[dict], path: Path) -> None:
    from matplotlib.figure import Figure

    rows = sorted((row for row in rows if "status" in row), key=lambda row: row["tiehull, ms"])
    figure = Figure(figsize=(7, 8), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel="seconds for the whole hull")
    axes.plot([row["tiehull, ms"] / 1e3 for row in rows], range(len(rows)), "o", label="tiehull")
    closed = {k: row["SCIP, ms"] / 1e3 for k, row in enumerate(rows) if "times as fast" in row}
    unclosed = [k for k in range(len(rows)) if k not in closed]
    axes.plot(list(closed.values()), list(closed), "s", color="C1", label="SCIP")
    axes.plot([PEER_LIMIT] * len(unclosed), unclosed, ">", color="C1", fillstyle="none", label="SCIP, not closed")
    axes.set_yticks(range(len(rows)), [row["problem"] for row in rows], fontsize=7)
    axes.set_ylim(len(rows), -1)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=3)
    figure.savefig(path, dpi=110)
