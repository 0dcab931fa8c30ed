"""The hull of a polytope in the cube |t| <= 1. HiGHS proposes multipliers, and the bounds are proved from those."""

import highspy
import numpy as np

from gauss.exact.family import Box, Floats
from gauss.methods.classical.products import TINY, down, gamma, magnitude, product, up

_PENALTY = 1e6  # on the one slack of all rows. It keeps each program feasible, so that an empty set has duals too.
_VIOLATED = 1e-7
_DEVEX = 1  # pricing that needs no fresh weights after rows come and go
_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_dual_edge_weight_strategy": _DEVEX,
}


def new_program(lo: Floats, hi: Floats) -> highspy.Highs:
    """Variables between these bounds. Without presolve, each run starts from the basis of the one before."""
    program = highspy.Highs()
    for option, value in _OPTIONS.items():
        program.setOptionValue(option, value)
    program.addVars(len(lo), lo, hi)
    return program


def add_rows(program: highspy.Highs, columns: np.ndarray, values: Floats, limits: Floats) -> None:
    """Row k says that the sum of values[k] times the variables columns[k] is at most limits[k]."""
    starts = np.arange(len(values), dtype=np.int32) * values.shape[1]
    floor, indices = np.full(len(values), -np.inf), np.broadcast_to(columns, values.shape).astype(np.int32)
    program.addRows(len(values), floor, limits, values.size, starts, indices.ravel(), values.ravel())


def set_costs(program: highspy.Highs, costs: Floats) -> None:
    program.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)


def _normalised(rows: Floats) -> Floats:
    """The rows that cut the cube, each scaled by a power of two. TINY covers what underflows in that."""
    reach = np.abs(rows[:, :-1]).sum(axis=1)
    cuts = rows[:, -1] < reach
    rows = np.ldexp(rows[cuts], -np.frexp(np.maximum(reach, -rows[:, -1])[cuts])[1][:, None])
    rows[:, -1] = up(rows[:, -1] + TINY)
    return rows


def _approx_optima(rows: Floats, costs: Floats) -> tuple[Floats, Floats]:
    """For each cost, a minimiser and a multiplier for each row.

    The program stays small: a row enters once it is violated, and leaves after an optimum that did not need it.
    """
    n = costs.shape[1]
    program = new_program(np.append(np.full(n, -1.0), 0.0), np.append(np.ones(n), np.inf))
    points, multipliers, used = np.zeros_like(costs), np.zeros((len(costs), len(rows))), np.arange(0)
    for cost, point, y in zip(costs, points, multipliers, strict=True):
        set_costs(program, np.append(cost, _PENALTY))
        while True:
            program.run()
            solution = program.getSolution()
            point[:] = solution.col_value[:n] if solution.value_valid else 0.0
            excess = rows[:, :n] @ point - rows[:, n]
            if not len(worst := np.setdiff1d(np.flatnonzero(excess > _VIOLATED), used, assume_unique=True)):
                break
            worst = worst[np.argsort(-excess[worst])[: 2 * n]]
            values = np.column_stack([rows[worst, :n], np.full(len(worst), -1.0)])
            add_rows(program, np.arange(n + 1), values, rows[worst, n])
            used = np.append(used, worst)
        y[used] = -np.array(solution.row_dual) if solution.dual_valid else 0.0
        idle = np.flatnonzero(excess[used] < -_VIOLATED)
        program.deleteRows(len(idle), idle.astype(np.int32))
        used = np.delete(used, idle)
    return np.nan_to_num(points), np.clip(np.nan_to_num(multipliers), 0.0, _PENALTY)


def polytope_hull(rows: Floats) -> tuple[Box, Floats]:
    """Bounds on the t in the cube with g't <= h for each row [g | h], and points near which they are reached.

    Bounds that cross prove that there is no such t.
    """
    rows, n = _normalised(rows), rows.shape[1] - 1
    costs = np.vstack([np.eye(n), -np.eye(n)])
    points, y = _approx_optima(rows, costs)
    used = y.any(axis=0)
    # For any y >= 0, c't >= c't + y'(G t - h) >= -|c + G'y|_1 - y'h.
    sums = product(y[:, used], Box(rows[used], rows[used]))
    norms = magnitude(Box(costs + sums.lo[:, :n], costs + sums.hi[:, :n])).sum(axis=1) * (1 + gamma(n))
    least = down(-norms - sums.hi[:, n])
    return Box(least[:n], -least[n:]), points
