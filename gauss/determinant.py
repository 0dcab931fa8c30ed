"""The exact sign of a determinant."""

from collections.abc import Sequence
from fractions import Fraction

from affine.kernels.watch import now
from gauss.expressions.evaluate import instance_bounds
from gauss.expressions.ranges import NoBoundError
from gauss.family import Family

_GRACE = 0.25  # seconds that any elimination gets, however near the deadline


def exact_sign(family: Family, values: Sequence[Fraction], deadline: float) -> int | None:
    """The sign of det A at these values. None if an entry is irrational or huge there, or past the deadline."""
    deadline = max(deadline, now() + _GRACE)
    try:
        matrix, upper = instance_bounds(family, values)
    except NoBoundError:
        return None
    if matrix is not upper and (matrix[:, :-1] != upper[:, :-1]).any():
        return None
    rows = [{j: value for j, value in enumerate(row[:-1]) if value} for row in matrix]
    sign = 1
    for k in range(len(rows)):
        holders = [i for i in range(k, len(rows)) if k in rows[i]]
        if not holders:
            return 0
        best = min(holders, key=lambda i: len(rows[i]))
        pivot_row = rows[best]
        pivot = pivot_row.pop(k)
        for i in holders:
            if now() > deadline:
                return None
            if i != best:
                row, multiplier = rows[i], rows[i].pop(k) / pivot
                for j, value in pivot_row.items():
                    row[j] = row.get(j, 0) - multiplier * value
                    if not row[j]:
                        del row[j]
        rows[k], rows[best] = rows[best], rows[k]
        sign *= (1 if pivot > 0 else -1) * (1 if best == k else -1)
    return sign
