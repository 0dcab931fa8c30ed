"""Sparse elimination in rationals. SymPy's takes the columns in order and clears above each pivot, so it fills in."""

from typing import Any

Sparse = dict[int, Any]  # the entries that are not zero, by column


def solve_rational(equations: list[Sparse]) -> list[Sparse] | None:
    """For n rows whose columns from n on are right-hand sides: each unknown, by those columns. None if singular."""
    n, rows = len(equations), {i: dict(row) for i, row in enumerate(equations)}
    holders: dict[int, set[int]] = {j: set() for j in range(n)}
    for i, row in rows.items():
        for j in row.keys() & holders.keys():
            holders[j].add(i)
    pivots: list[tuple[int, Sparse]] = []
    while holders:
        k = min(holders, key=lambda j: len(holders[j]))
        if not holders[k]:
            return None
        best = min(holders[k], key=lambda i: len(rows[i]))
        others, pivot = holders.pop(k) - {best}, rows[best].pop(k)
        pivot_row = {j: value / pivot for j, value in rows.pop(best).items()}
        pivots.append((k, pivot_row))
        for i in others:
            subtract(rows[i], rows[i].pop(k), pivot_row)
        for j in pivot_row.keys() & holders.keys():
            holders[j] = {i for i in (holders[j] | others) - {best} if j in rows[i]}
    x: list[Sparse] = [{} for _ in range(n)]
    for k, row in reversed(pivots):
        x[k] = {j: value for j, value in row.items() if j >= n}
        for j in row.keys() - x[k].keys():
            subtract(x[k], row[j], x[j])
    return x


def subtract(row: Sparse, multiplier: Any, other: Sparse) -> None:
    """Take a multiple of the other row from this one, in place."""
    for j, value in other.items():
        row[j] = row.get(j, 0) - multiplier * value
        if not row[j]:
            del row[j]
