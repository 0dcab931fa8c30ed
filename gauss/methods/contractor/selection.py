"""The rules S1 to S5, which choose among the exponentially many inequalities. No proof depends on them.

Each gives rows s = p - q for the paper's vectors p and q.
"""

import numpy as np

from gauss.exact.family import Floats
from gauss.methods.contractor.inequalities import Data
from gauss.methods.contractor.programs import add_rows, new_program, set_costs


def blind_signs(rules: frozenset[str], n: int, random: np.random.Generator) -> Floats:
    """S1, each pair of equations; S2, each equation against all others; S3, a random choice."""
    unit, (k, l), count = np.eye(n), np.triu_indices(n, 1), n * n // 4 + 2 * n
    chosen = {
        "S1": unit[k] - unit[l],
        "S2": 2 * unit - 1,
        "S3": 1.0 * (random.random((count, n)) < 3 / 7) - (random.random((count, n)) < 1 / 2),
    }
    return np.vstack([unit[:0], *(signs for rule, signs in chosen.items() if rule in rules)])


def _linear_costs(data: Data, x: Floats, radius: Floats) -> tuple[Floats, Floats]:
    """d and f of the paper's (11), for each point."""
    gain = x * (data.b - x @ data.A.T)
    return radius * np.abs(x) - gain, radius * np.abs(x) + gain


def greedy_signs(data: Data, x: Floats) -> Floats:
    """S4: for each point, the p and q that minimise the linear part of (11)."""
    d, f = _linear_costs(data, x, data.b_radius)
    return 1.0 * (d < 0) - (f < 0)


class BestSigns:
    """S5: for each point, the p and q that minimise (11). The variables are p, q and r_ij >= |p_i - q_j|."""

    def __init__(self, data: Data) -> None:
        n = len(data.b)
        self._data, (self._i, self._j) = data, np.nonzero(data.tied & (data.A_radius > 0))
        count = len(self._i)
        self._program = new_program(np.zeros(2 * n + count), np.ones(2 * n + count))
        columns = np.column_stack([self._i, n + self._j, 2 * n + np.arange(count)])
        for sign in (1.0, -1.0):
            add_rows(self._program, columns, np.tile([sign, -sign, -1.0], (count, 1)), np.zeros(count))

    def __call__(self, x: Floats) -> Floats:
        data, i, j, n = self._data, self._i, self._j, x.shape[1]
        d, f = _linear_costs(data, x, data.b_radius + np.abs(x) @ np.where(data.tied, 0.0, data.A_radius).T)
        signs = np.zeros_like(x)
        for s, costs in zip(signs, np.hstack([d, f, data.A_radius[i, j] * np.abs(x[:, i] * x[:, j])]), strict=True):
            set_costs(self._program, costs / (np.abs(costs).max() or 1.0))
            self._program.run()
            solution = self._program.getSolution()
            if solution.value_valid:
                chosen = np.array(solution.col_value[: 2 * n]) > 0.5
                s[:] = 1.0 * chosen[:n] - chosen[n:]
        return signs
