"""Sparse elimination in rationals. SymPy's takes the columns in order and clears above each pivot, so it fills in."""

from typing import Any, NamedTuple

from gauss.common.budget import check

Sparse = dict[int, Any]  # the entries that are not zero, by column


class Step(NamedTuple):
    row: int
    column: int
    pivot: Any
    rest: Sparse  # of the pivot's row, over the pivot


def eliminate(equations: list[Sparse]) -> list[Step] | None:
    """Of the first n columns of n rows. None if they are singular."""
    rows = {i: dict(row) for i, row in enumerate(equations)}
    holders: dict[int, set[int]] = {j: set() for j in rows}
    for i, row in rows.items():
        for j in row.keys() & holders.keys():
            holders[j].add(i)
    steps = []
    while holders:
        check()
        k = min(holders, key=lambda j: len(holders[j]))
        if not holders[k]:
            return None
        best = min(holders[k], key=lambda i: len(rows[i]))
        others, pivot = holders.pop(k) - {best}, rows[best].pop(k)
        rest = {j: value / pivot for j, value in rows.pop(best).items()}
        steps.append(Step(best, k, pivot, rest))
        for i in others:
            subtract(rows[i], rows[i].pop(k), rest)
        for j in rest.keys() & holders.keys():
            holders[j] = {i for i in (holders[j] | others) - {best} if j in rows[i]}
    return steps


def solve_rational(equations: list[Sparse]) -> list[Sparse] | None:
    """For n rows whose columns from n on are right-hand sides: each unknown, by those columns. None if singular."""
    if (steps := eliminate(equations)) is None:
        return None
    x: list[Sparse] = [{} for _ in steps]
    for _, k, _, rest in reversed(steps):
        x[k] = {j: value for j, value in rest.items() if j >= len(x)}
        for j in rest.keys() - x[k].keys():
            subtract(x[k], rest[j], x[j])
    return x


def subtract(row: Sparse, multiplier: Any, other: Sparse) -> None:
    """Take a multiple of the other row from this one, in place."""
    for j, value in other.items():
        check()
        row[j] = row.get(j, 0) - multiplier * value
        if not row[j]:
            del row[j]
